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

FIRST_IN_HELP = ("demo", "play", "doctor", "cabinet", "record", "replay", "retry", "look")
"""The help lists these commands in this order, and then the rest by the alphabet."""
NOT_COMMANDS = {"common", "game_options", "watching"}
"""The modules in `commands/` that only hold what commands share."""


def command_names() -> list[str]:
    """Return the names of the commands, in the order in which the help lists them."""
    found = {module.name for module in pkgutil.iter_modules(commands.__path__)} - NOT_COMMANDS
    return [name for name in FIRST_IN_HELP if name in found] + sorted(found - set(FIRST_IN_HELP))


def show_version(asked: bool) -> None:
    """Answer `--version`, and exit. Typer calls this whether or not the flag was given."""
    if asked:
        from importlib.metadata import version

        print(f"mspacbot {version('mspacbot')}")
        sys.exit()


def showing_eof_errors(command: Callable[..., None]) -> Callable[..., None]:
    """Wrap a command so that an `EOFError` in it gets a traceback.

    Typer would take it for Ctrl-D at a prompt, and say only "Aborted!".
    """

    @functools.wraps(command)
    def run(**options: object) -> None:
        try:
            command(**options)
        except EOFError as error:
            raise RuntimeError("A file or a pipe ended too early.") from error

    return run


def build() -> "typer.Typer":
    """Make the Typer application, with every command in it."""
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
    """Set the standard streams up so that no text, such as a file's name, fails to print.

    Windows would give a pipe or a file its legacy code page, so there UTF-8 is used.
    """
    force_utf8 = sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):
            continue
        if force_utf8:
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        elif stream.encoding != "utf-8" or stream.errors != "surrogateescape":
            # With that pair, any file's name already prints as the bytes that it came as.
            stream.reconfigure(errors="backslashreplace")


def print_traceback(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    """Print a traceback as Python does, but with the control characters in it spelt out.

    NumPy and its like call this hook for an interrupt that comes as they load, which is left out.
    """
    import traceback

    if kind is not KeyboardInterrupt:
        sys.stderr.write(printable_lines("".join(traceback.format_exception(kind, error, trace))))


def main() -> None:
    """Run a command. A failure that the user can mend ends in a message, not a traceback."""
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # It would spoil the JSON output.
    # Our matrices are small. OpenBLAS's threads would only spin, and take a core from the decoder
    # or the emulator. It reads this as NumPy is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    allow_any_output()
    sys.excepthook = print_traceback
    # A script's background jobs are told to ignore Ctrl-C, and we respect that.
    signals = [] if signal.getsignal(signal.SIGINT) == signal.SIG_IGN else ["SIGINT"]
    with Stop().on_signals(signals):
        try:
            build()(prog_name="mspacbot")
        except MENDABLE as error:
            if os.environ.get("MSPACBOT_DEBUG"):
                raise
            sys.exit(f"mspacbot: {printable(describe(error))}")
    sys.exit(INTERRUPTED)  # Typer exits by itself, so only Ctrl-C leads here.
