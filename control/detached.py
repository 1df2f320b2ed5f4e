"""Starting a process that outlasts whatever hits the bot's terminal or its process group."""

import subprocess
import sys
from typing import Any


def detached() -> dict[str, Any]:
    """Keywords for `Popen` that keep Ctrl-C from a child. The bot must get it first, because it has
    keys to release."""
    if sys.platform == "win32":  # A hidden console of its own keeps Ctrl-Break away too.
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
    return {"start_new_session": True}


def module_command(module: str, *arguments: str) -> list[str]:
    """The command that runs one of our modules, whatever is in the current folder."""
    return [sys.executable, "-P", "-m", module, *arguments]


def end_process(process: subprocess.Popen[bytes], seconds: float) -> None:
    """Wait for a process that has been asked to end, and kill it if it takes more than
    `seconds`."""
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        process.kill()
        process.wait()
