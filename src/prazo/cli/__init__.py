"""The command line: it parses options, calls the library and prints."""

import gc
import io
import os
import sys
import threading
from contextlib import suppress

_INTERRUPTED = 130


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A name that the console's encoding lacks must not cost the user the result.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # Numba loads a host of lasting objects. Searching them for garbage, now and again at exit, only wastes time.
    gc.set_threshold(200_000)
    # Importing NumPy would start a thread on every core, for linear algebra that Prazo never does.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        from prazo.cli.commands import app

        app(prog_name="prazo")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except SystemExit as ending:
        if ending.code == _INTERRUPTED and any(thread.daemon for thread in threading.enumerate()):
            _leave_at_once()
        raise
    finally:
        gc.freeze()


def _leave_at_once() -> None:
    """Ctrl-C can leave a thread inside the compiler, whose library an orderly exit would take down under it."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    os._exit(_INTERRUPTED)
