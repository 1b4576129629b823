"""Showing a search as it runs: one live line in a terminal, and a few plain lines in a log."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.live import Live
from rich.text import Text as Styled

from prazo.cli.console import Screen
from prazo.language import Text
from prazo.model.result import Progress
from prazo.report.wording import format_number

_STAGES = {"searching": Text("Searching"), "proving": Text("Proving"), "breaking ties": Text("Breaking ties")}
_COMPILING = Text("First run on this kind of shop: compiling the search. It is done only once.")
_REDRAW_SECONDS = 0.1
_FIRST_LOGGED_SECOND = 0.5


class _Watcher:
    def __init__(self, screen: Screen, live: Live | None) -> None:
        self._screen, self._live = screen, live
        self._said_compiling = False
        self._began = self._next_redraw = time.monotonic()
        self._next_log = _FIRST_LOGGED_SECOND

    def __call__(self, progress: Progress) -> None:
        if progress.stage == "compiling":
            if not self._said_compiling:
                self._screen.warn(_COMPILING, "")
            self._said_compiling = True
            if self._live is not None:
                seconds = int(time.monotonic() - self._began)
                self._live.update(self._screen.word(Text("Compiling: {seconds} s", seconds=seconds)), refresh=True)
        elif self._live is None:
            # Ever further apart, so that an hour's search leaves a dozen lines.
            if progress.seconds >= self._next_log:
                self._next_log = 2 * progress.seconds
                self._screen.warn(self._line(progress), "")
        elif time.monotonic() >= self._next_redraw:
            self._next_redraw = time.monotonic() + _REDRAW_SECONDS
            hint = Styled(self._screen.word(Text("Ctrl-C stops and keeps it")), style="dim")
            self._live.update(Styled.assemble(self._screen.word(self._line(progress)), "  ", hint), refresh=True)

    def _line(self, progress: Progress) -> Text:
        language = self._screen.language
        return Text(
            "{stage}: {percent}%, {seconds} s, best so far {value}",
            stage=_STAGES[progress.stage],
            percent=min(int(progress.fraction * 100), 100),
            seconds=round(float(progress.seconds), 1),
            value=format_number(progress.value, language),
        )


@contextmanager
def watching(screen: Screen) -> Iterator[Callable[[Progress], None]]:
    """A progress callback for `solve`. The live line is gone when the block ends."""
    if not screen.messages.is_interactive:
        yield _Watcher(screen, None)
        return
    with Live(console=screen.messages, auto_refresh=False, transient=True, redirect_stdout=False) as live:
        yield _Watcher(screen, live)
