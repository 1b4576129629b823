"""The largest input that Prazo takes."""

from prazo.language import Text
from prazo.model.errors import InputError

JOBS = 10_000
MACHINES = 500
OPERATIONS = 200_000
FAMILIES = 2_000
FILE_BYTES = 100_000_000
UNPACKED_BYTES = 500_000_000
# Leaves room in 64 bits for the sum or the difference of any two times.
TICKS = 2**61


def check_size(*, jobs: int = 0, machines: int = 0, operations: int = 0, families: int = 0) -> None:
    """Refuse a count past its limit. Readers call this on a header, before they read what it announces."""
    for count, limit, what in (
        (jobs, JOBS, Text("jobs")),
        (machines, MACHINES, Text("machines")),
        (operations, OPERATIONS, Text("operations")),
        (families, FAMILIES, Text("families in a setup table")),
    ):
        if count > limit:
            raise InputError(Text("{count} {what} is past the limit of {limit}", count=count, what=what, limit=limit))
