"""The file to which results are added as they come, and from which a run resumes.

Each line is one game, as JSON. Lines are only ever added, and each is forced to the disk, so a run
that is killed loses at most its last line. A line names its whole match, and so can never be taken
for a game that was played with other parameters or under other conditions.
"""

import json
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from mspacbot.errors import UsageError
from mspacbot.formats.text_files import read_text
from mspacbot.lab.tournament.match import End, Match, Result
from mspacbot.lab.tournament.released import upgraded_game
from mspacbot.outputs import OutputError

VERSION = 4
"""The format of a line. `released.py` converts the earlier ones."""

_DAMAGE = ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError
"""What reading a line can raise if it is not a result at all."""


class _SavedGame(NamedTuple):
    result: Result
    defaults: dict[str, Any] | None
    """Its planner's defaults when it was saved, or None if they are today's."""


def _without_params(match: Match) -> str:
    return replace(match, params={}).to_json()


class ResultsFile:
    """The games that were in a file when it was opened, and a way to add more to it."""

    def __init__(self, path: Path, say: Callable[[str], None] = print) -> None:
        """Read the file, which is made if need be. `say` takes warnings for the user."""
        self._path, self._say = path, say
        self.error: OutputError | None = None
        """Why results are no longer being saved."""
        self._games: dict[str, list[_SavedGame]] = {}
        """The key is the game's match without its parameters."""
        path.touch()
        text = read_text(path)
        is_utf_16 = text.startswith("{") and b"\0" in path.read_bytes()[:4]
        if is_utf_16:
            raise UsageError(f"{path} has been saved as UTF-16. Save it as UTF-8 to add to it.")
        for number, line in enumerate(text.split("\n"), 1):
            if line.strip() and not self._read_line(line):
                say(f"{path}, line {number} is cut short or damaged, and is left out.")
        if text and not text.endswith("\n"):
            self._append("")  # This ends a torn line, so that the next result has its own.

    def find(self, match: Match, given: dict[str, Any] | None = None) -> Result | None:
        """The latest saved result of a match, or None if it has not been played or has crashed.

        Args:
            match: The match, with today's defaults among its parameters.
            given: Only the parameters that the user chose. A game of an earlier format counts if
                it is what these would have asked for under the defaults of its time.
        """
        for result, defaults in reversed(self._games.get(_without_params(match), ())):
            asked = match.params if defaults is None else defaults | (given or {})
            if result.match.params in (match.params, asked):
                return result
        return None

    def add(self, result: Result) -> None:
        """Append one result to the file."""
        self._append(result.to_json(version=VERSION))

    def _read_line(self, line: str) -> bool:
        """Note the game on a line, unless it crashed. Returns whether the line could be read."""
        try:
            data = json.loads(line)
            if data["version"] <= VERSION:
                game, defaults = upgraded_game(data)
                result = Result.from_dict(game)
                if result.end != End.CRASHED:
                    key = _without_params(result.match)
                    self._games.setdefault(key, []).append(_SavedGame(result, defaults))
                return True
        except _DAMAGE:
            return False
        raise UsageError(
            f"{self._path} has results of format {data['version']}, newer than this mspacbot "
            "reads. Upgrade it, or give another --out."
        )

    def _append(self, line: str) -> None:
        """Write a line. Nothing is added after a failure, which may have left half of one."""
        if self.error:
            return
        try:
            with self._path.open("a", encoding="utf-8") as file:
                file.write(line + "\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            self.error = OutputError(f"Cannot write {self._path}: {error.strerror}.")
            self._say(f"{self.error} The games go on, but no more of them can be resumed.")
