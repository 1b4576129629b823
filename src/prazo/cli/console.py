"""Where a command's words go, and how it ends."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

import typer
from rich.console import Console, RenderableType
from rich.live import Live
from rich.text import Text as Styled

from prazo.files import choose_language
from prazo.language import Text, system_language
from prazo.model.errors import InputError, faults_of
from prazo.report.wording import printable

_WIDTH_IN_A_FILE = 120


class Status(IntEnum):
    CHECK_FAILED = 1
    BAD_INPUT = 2
    OUR_FAULT = 70
    INTERRUPTED = 130


class Screen:
    """Results on standard output; progress, warnings and errors on standard error."""

    def __init__(self, language: str) -> None:
        self.language = language
        self.results, self.messages = Console(highlight=False), Console(highlight=False, stderr=True)
        if not self.results.is_terminal and "COLUMNS" not in os.environ:
            self.results.width = _WIDTH_IN_A_FILE

    def word(self, text: Text) -> str:
        return printable(text.render(self.language))

    def show(self, renderable: RenderableType) -> None:
        if self.results.is_terminal:
            self.results.print(renderable)
            return
        # Tables pad their lines with spaces, which a log or a diff would show.
        with self.results.capture() as captured:
            self.results.print(renderable)
        self.results.out("\n".join(line.rstrip() for line in captured.get().splitlines()))

    def say(self, text: Text) -> None:
        self.results.print(Styled(self.word(text)), soft_wrap=True)

    def warn(self, text: Text, style: str = "yellow") -> None:
        self.messages.print(Styled(self.word(text), style=style), soft_wrap=True)

    @contextmanager
    def busy(self, text: Text) -> Iterator[None]:
        """In a terminal, a line that says what is going on until the block ends."""
        if not self.messages.is_interactive:
            yield
            return
        with Live(Styled(self.word(text)), console=self.messages, auto_refresh=False, transient=True):
            yield

    def refuse(self, error: InputError) -> None:
        faults = faults_of(error)
        if len(faults) == 1:
            self.warn(Text("Error: {fault}", fault=faults[0]), "red")
            return
        self.warn(Text("Errors:"), "red")
        for fault in faults:
            self.warn(Text("- {fault}", fault=fault), "red")


@contextmanager
def screen_for(language: str | None) -> Iterator[Screen]:
    """Run a command's body, and turn whatever goes wrong into a message and an exit status."""
    screen = Screen(system_language())
    try:
        screen.language = choose_language(language)
        yield screen
    except InputError as error:
        screen.refuse(error)
        raise typer.Exit(Status.BAD_INPUT) from None
    except KeyboardInterrupt:
        screen.warn(Text("Interrupted."))
        raise typer.Exit(Status.INTERRUPTED) from None
    except (typer.Exit, BrokenPipeError):
        raise
    except Exception as error:
        report_our_fault(screen, error)
        raise typer.Exit(Status.OUR_FAULT) from None


def report_our_fault(screen: Screen, error: Exception) -> None:
    if os.environ.get("PRAZO_DEBUG"):
        screen.messages.print_exception()
    fault = f"{type(error).__name__}: {error}"
    screen.warn(Text("Prazo failed ({fault}). Run it again with PRAZO_DEBUG=1 for the details.", fault=fault), "red")


@contextmanager
def holding_ctrl_c() -> Iterator[threading.Event]:
    """Let the body outlive one Ctrl-C, which sets the event. The next one interrupts as usual."""
    pressed = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield pressed
        return

    def hold(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, hold)
    try:
        yield pressed
    finally:
        signal.signal(signal.SIGINT, before)
