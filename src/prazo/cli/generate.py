"""The command that writes a paper's instances."""

from pathlib import Path
from typing import Annotated

from rich.progress import track
from typer import Argument, Option

from prazo.cli import options, values
from prazo.cli.console import screen_for
from prazo.language import Text

_Set = Annotated[str, Argument(metavar="SET", help="hordones, leite, jacob, pena or mundim.")]
_Folder = Annotated[str, Option("--out", metavar="DIR", help="The folder for the files. It is made if need be.")]
_Limit = Annotated[str | None, Option("--limit", metavar="N", help="Only a sample, spread over all factor levels.")]


def generate(
    name: _Set, out: _Folder, seed: options.Seed = "1", limit: _Limit = None, lang: options.Language = None
) -> None:
    """Write the random instances of a paper, one JSON file each."""
    with screen_for(lang) as screen:
        from prazo.study.generators import instances
        from prazo.study.generators.folder import other_problems, write_instances

        most = None if limit is None else values.whole("--limit", limit, 1)
        chosen, folder = instances(name, seed=values.whole("--seed", seed, 0), limit=most), Path(out)
        shown = screen.messages.is_interactive
        write_instances(track(chosen, name, console=screen.messages, transient=True, disable=not shown), folder)
        if others := other_problems(chosen, folder):
            screen.warn(Text("Other .json files were left in {path}: {count}", path=out, count=others))
        screen.say(Text("Instances saved in {path}: {count}", path=out, count=len(chosen)))
