"""Reading a problem from a file of any kind."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

from prazo.formats.options import ColumnRole, Reading, ReadOptions
from prazo.formats.problem_json import parse_problem
from prazo.formats.source import decode, inside, read_bytes
from prazo.formats.text.layouts import read_text

__all__ = ["ColumnRole", "ReadOptions", "Reading", "read_file"]


def read_file(path: str | PathLike[str], options: ReadOptions | None = None) -> Reading:
    path, options = Path(path), options or ReadOptions()
    with inside(str(path)):
        text = decode(read_bytes(path))
        if text.lstrip().startswith("{"):
            reading = Reading(parse_problem(text), "json")
        else:
            reading = read_text(text, options, ending=path.suffix)
        if options.permutation is not None:
            reading = replace(reading, problem=replace(reading.problem, permutation=options.permutation))
    return replace(reading, sources=[path])
