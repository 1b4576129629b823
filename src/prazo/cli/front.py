"""The command that shows the trade-offs between measures."""

from typing import Annotated

from typer import Option

from prazo.cli import options, steps, values
from prazo.cli.console import Status, holding_ctrl_c, screen_for
from prazo.cli.progress import watching
from prazo.files import read_result
from prazo.language import Text
from prazo.model.errors import InputError
from prazo.report.fronts import FRONT_WRITERS, front_summary
from prazo.report.terminal import problem_summary

_Objectives = Annotated[
    str,
    Option(
        "--objectives",
        metavar="A,B[,C]",
        help="Two or three measures, such as makespan,max-tardiness. 'prazo solve --help' lists them.",
    ),
]
_Outputs = Annotated[
    list[str] | None,
    Option("--out", metavar="PATH", help="Save every plan as .json, or a row for each as .csv. Repeatable."),
]


def front(
    file: options.File,
    objectives: _Objectives,
    out: _Outputs = None,
    time: options.Seconds = None,
    iterations: options.Iterations = None,
    seed: options.Seed = "1",
    workers: options.Workers = None,
    method: options.Method = "auto",
    settings: options.Settings = None,
    earlier: options.EarlierPlan = None,
    now: options.Now = None,
    pins: options.Pins = None,
    permutation: options.Permutation = None,
    layout: options.Layout = None,
    instance: options.Instance = None,
    columns: options.Columns = None,
    start: options.Start = None,
    unit: options.Unit = None,
    lang: options.Language = None,
) -> None:
    """Find the plans that trade two or three measures against each other."""
    with screen_for(lang) as screen:
        from prazo.solving.pareto import FrontInterrupted, pareto

        if now is not None and earlier is None:
            raise InputError(Text("--now needs --from, the earlier plan that says what had started by then"))
        paths = steps.outputs(out, FRONT_WRITERS, [file, earlier] if earlier else [file])
        problem, reading = steps.Source(file, layout, instance, columns, start, unit, permutation, pins).read(screen)
        interrupted = False
        try:
            with watching(screen) as progress:
                found = pareto(
                    problem,
                    objectives,
                    method=method,
                    parameters=values.parameters(settings),
                    time_limit=values.seconds("--time", time),
                    iterations=None if iterations is None else values.whole("--iterations", iterations, 0),
                    seed=values.whole("--seed", seed, 0),
                    workers=None if workers is None else values.whole("--workers", workers, 1),
                    start_from=None if earlier is None else read_result(earlier, problem),
                    now=None if now is None else values.time_or_date("--now", now, screen.language),
                    progress=progress,
                )
        except FrontInterrupted as interruption:
            found, interrupted = interruption.front, True
            screen.warn(Text("Interrupted. This is the front so far."))
        if found.cut_short and not interrupted:
            screen.warn(Text("The time ran out before {method} was through; give it more with --time.", method=method))
        # Files come first, so that a closed pipe loses nothing.
        with holding_ctrl_c() as pressed:
            written, status = steps.save_all(screen, paths, lambda end: FRONT_WRITERS[end](found, screen.language))
            screen.show(problem_summary(str(file), problem, reading, screen.language))
            screen.show(front_summary(found, screen.language))
        steps.finish(screen, written, Status.INTERRUPTED if interrupted or pressed.is_set() else status)
