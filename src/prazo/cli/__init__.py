"""The command line: it parses options, calls the library and prints."""

import gc
import io
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A name that the console's encoding lacks must not cost the user the result.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # Numba loads a host of lasting objects. Searching them for garbage, now and again at exit, only wastes time.
    gc.set_threshold(200_000)
    try:
        from prazo.cli.commands import app

        app(prog_name="prazo")
    except KeyboardInterrupt:
        sys.exit(130)
    finally:
        gc.freeze()
