"""What a reader is told, and what it tells back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from prazo.language import Text
from prazo.model.problem import Problem


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is given here overrides the file."""

    layout: str | None = None
    instance: int | str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """Roles by header."""
    start: date | str | None = None
    unit: str | None = None
    permutation: bool | None = None


@dataclass(frozen=True)
class ColumnRole:
    sheet: str
    header: str
    role: Text


@dataclass(frozen=True)
class Reading:
    """A problem, and how its file was understood."""

    problem: Problem
    layout: str
    columns: Sequence[ColumnRole] = ()
    notes: Sequence[Text] = ()
    """Each assumption that was made."""
    sources: Sequence[Path] = ()
    """The files that were read, which no output may replace."""
