"""The steps that commands share: reading the problem, and handing over what was made of it."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import typer

from prazo.cli import values
from prazo.cli.console import Screen, Status, holding_ctrl_c, report_our_fault
from prazo.files import PLAN_WRITERS, check_output
from prazo.formats.reading import Reading, ReadOptions, read_file
from prazo.language import Text
from prazo.model.errors import InputError
from prazo.model.problem import Problem
from prazo.model.result import Result
from prazo.report.facts import Report
from prazo.report.terminal import plan_summary, problem_summary
from prazo.saving import save


@dataclass(frozen=True)
class Source:
    """A file, and the options that say how to read it."""

    path: Path
    layout: str | None
    instance: str | None
    columns: Sequence[str] | None
    start: str | None
    unit: str | None
    permutation: Sequence[bool] | None
    pins: Sequence[str] | None

    def read(self, screen: Screen) -> tuple[Problem, Reading]:
        options = ReadOptions(
            layout=self.layout,
            instance=self.instance,
            columns=values.pairs("--column", "HEADER=ROLE", self.columns),
            start=None if self.start is None else values.date("--start", self.start, screen.language),
            unit=self.unit,
            permutation=values.either("--permutation", "--passing", self.permutation),
        )
        reading = read_file(self.path, options)
        return values.pinned(reading.problem, self.pins), reading


def outputs(names: Iterable[str] | None, endings: Iterable[str], inputs: Sequence[Path] = ()) -> list[Path]:
    """The paths of `--out`, each checked before any work is done."""
    paths = list(dict.fromkeys(Path(name) for name in names or ()))
    for path in paths:
        check_output(path, endings, inputs)
    return paths


def save_all(screen: Screen, paths: Iterable[Path], dump: Callable[[str], bytes]) -> tuple[list[Path], Status | None]:
    """Save what `dump` makes of each ending. One file's failure costs no other."""
    written, status = [], None
    for path in paths:
        try:
            with screen.busy(Text("Saving {path}", path=str(path))):
                saved = save(dump(path.suffix.lower()), path)
        except InputError as error:
            screen.refuse(error)
            status = Status.BAD_INPUT
        except Exception as error:
            report_our_fault(screen, error)
            status = Status.OUR_FAULT
        else:
            written.append(saved.path)
            if saved.warning:
                screen.warn(saved.warning)
    return written, status


def finish(screen: Screen, written: Sequence[Path], status: Status | None) -> None:
    if written:
        screen.show("")
    for path in written:
        screen.say(Text("Saved {path}", path=str(path)))
    if status:
        raise typer.Exit(status)


def hand_over(
    screen: Screen,
    source: Source,
    reading: Reading,
    result: Result,
    paths: Sequence[Path],
    *,
    interrupted: bool = False,
) -> None:
    """Save a plan and print its summary. Files come first, so that a closed pipe loses nothing."""
    report = Report(result, screen.language, name=source.path.resolve().stem, notes=reading.notes)
    with holding_ctrl_c() as pressed:
        written, status = save_all(screen, paths, lambda ending: PLAN_WRITERS[ending](report))
        screen.show(problem_summary(str(source.path), result.problem, reading, screen.language))
        screen.show(plan_summary(report))
    finish(screen, written, Status.INTERRUPTED if interrupted or pressed.is_set() else status)
