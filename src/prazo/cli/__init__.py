"""The command line: it parses options, calls the library and prints."""

import io
import sys


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A name that the console's encoding lacks must not cost the user the result.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        from prazo.cli.commands import app

        app(prog_name="prazo")
    except KeyboardInterrupt:
        sys.exit(130)
