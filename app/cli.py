"""The command line. Each command is the function `NAME` in the module `commands/NAME.py`.

Little is imported at the top of this file, since Ctrl-C gives a traceback until `main` has begun.
"""

import functools
import importlib
import io
import os
import pkgutil
import signal
import sys
from collections.abc import Callable
from types import TracebackType
from typing import TYPE_CHECKING, Annotated

from mspacbot import commands
from mspacbot.errors import MENDABLE, describe
from mspacbot.live.stop_signals import INTERRUPTED, Stop
from mspacbot.terminal import printable, printable_lines

if TYPE_CHECKING:
    import typer

FIRST_IN_HELP = ("demo", "play", "doctor", "cabinet", "record", "replay")
NOT_COMMANDS = {"common", "game_options"}


def command_names() -> list[str]:
    """The commands, in the order in which the help lists them."""
    found = {module.name for module in pkgutil.iter_modules(commands.__path__)} - NOT_COMMANDS
    return [name for name in FIRST_IN_HELP if name in found] + sorted(found - set(FIRST_IN_HELP))


def show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"mspacbot {version('mspacbot')}")
        sys.exit()


def showing_eof_errors(command: Callable[..., None]) -> Callable[..., None]:
    """Typer takes any `EOFError` for Ctrl-D at a prompt, and says only "Aborted!"."""

    @functools.wraps(command)
    def run(**options: object) -> None:
        try:
            command(**options)
        except EOFError as error:
            raise RuntimeError("A file or a pipe ended too early.") from error

    return run


def build() -> "typer.Typer":
    """The application, with every command in it."""
    import typer

    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    @app.callback()
    def mspacbot(
        version: Annotated[
            bool,
            typer.Option("--version", callback=show_version, help="Show the version."),
        ] = False,
    ) -> None:
        """A bot that plays Ms. Pac-Man from the screen, by pressing keys."""

    for name in command_names():
        command = getattr(importlib.import_module(f"{commands.__name__}.{name}"), name)
        app.command(name)(showing_eof_errors(command))
    return app


def allow_any_output() -> None:
    """Let no name fail to print. Windows gives a pipe or a file its legacy code page."""
    legacy = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = "utf-8" if legacy else stream.encoding
            as_given = stream.errors == "surrogateescape" and encoding == "utf-8" and not legacy
            stream.reconfigure(
                encoding=encoding, errors=stream.errors if as_given else "backslashreplace"
            )


def print_traceback(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    """As Python does, but a planner's message in it cannot steer the terminal.

    NumPy and its like print an interrupt that comes as they load, which is left out.
    """
    import traceback

    if kind is not KeyboardInterrupt:
        sys.stderr.write(printable_lines("".join(traceback.format_exception(kind, error, trace))))


def main() -> None:
    """Run a command. A failure that the user can mend ends in a message, not a traceback."""
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # It would spoil the JSON output.
    allow_any_output()
    sys.excepthook = print_traceback
    # A script's background jobs are told to ignore Ctrl-C.
    heeded = [] if signal.getsignal(signal.SIGINT) == signal.SIG_IGN else ["SIGINT"]
    with Stop().on_signals(heeded):
        try:
            build()(prog_name="mspacbot")
        except MENDABLE as error:
            if os.environ.get("MSPACBOT_DEBUG"):
                raise
            sys.exit(f"mspacbot: {printable(describe(error))}")
    sys.exit(INTERRUPTED)  # Typer exits by itself, so only Ctrl-C leads here.
