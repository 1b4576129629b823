"""The command that lists the methods."""

from rich.console import RenderableType
from rich.text import Text as Styled

from prazo.cli import options
from prazo.cli.console import Screen, screen_for
from prazo.language import Text
from prazo.report.terminal import section
from prazo.solving.method import Method


def methods(lang: options.Language = None) -> None:
    """List the methods that --method takes, with their parameters."""
    with screen_for(lang) as screen:
        from prazo.solving.front_methods import FRONT_METHODS
        from prazo.solving.methods import METHODS

        for command, table in (("prazo solve", METHODS), ("prazo front", FRONT_METHODS)):
            if table is not METHODS:
                screen.show("")
            screen.show(Styled(screen.word(Text("Methods for '{command}'", command=command)), style="bold underline"))
            for method in table.values():
                screen.show("")
                screen.show(_description(method, screen))


def _description(method: Method, screen: Screen) -> RenderableType:
    rows = [
        (screen.word(Text("What it does")), method.summary),
        (screen.word(Text("Shops")), method.shops),
        (screen.word(Text("Source")), Text("{source}", source=method.source or "Prazo")),
    ]
    for name, parameter in method.parameters.items():
        meaning = Text("{summary} ({allowed})", summary=parameter.summary, allowed=parameter.allowed)
        rows.append((f"--set {name}={parameter.default}", meaning))
    return section(method.name, [(label, screen.word(text)) for label, text in rows])
