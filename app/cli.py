"""The command line. Each command is the function `NAME` in the module `commands/NAME.py`."""

import importlib
import io
import os
import pkgutil
import sys
from typing import Annotated

import typer

from mspacbot import commands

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
        raise typer.Exit


def build() -> typer.Typer:
    """The application, with every command in it."""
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
        app.command(name)(getattr(importlib.import_module(f"{commands.__name__}.{name}"), name))
    return app


def describe(error: Exception) -> str:
    """An error's message, without the number that the system puts before its own."""
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) or type(error).__name__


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


def main() -> None:
    """Run a command. A failure that the user can mend ends in a message, not a traceback."""
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")  # It would spoil the JSON output.
    allow_any_output()
    try:
        build()(prog_name="mspacbot")
    except (ValueError, OSError) as error:
        if os.environ.get("MSPACBOT_DEBUG"):
            raise
        sys.exit(f"mspacbot: {describe(error)}")
