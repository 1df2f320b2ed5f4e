"""The file to which results are added as they come, and from which a run resumes."""

import json
import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from mspacbot.errors import UsageError
from mspacbot.formats.text_files import read_text
from mspacbot.lab.tournament.match import End, Match, Result
from mspacbot.lab.tournament.released import upgraded_game
from mspacbot.outputs import OutputError

VERSION = 3


def _without_params(match: Match) -> str:
    return replace(match, params={}).to_json()


class ResultsFile:
    """One JSON object a game. Each names its whole match, so it can only stand for that match."""

    def __init__(self, path: Path, say: Callable[[str], None] = print) -> None:
        self._path, self._say = path, say
        self.error: OutputError | None = None
        """Why results are no longer being saved."""
        self._games: dict[str, list[tuple[Result, dict[str, Any] | None]]] = {}
        """By their match without its parameters, each with the defaults of its time."""
        path.touch()
        text = read_text(path)
        if text.startswith("{") and b"\0" in path.read_bytes()[:4]:
            raise UsageError(f"{path} has been saved as UTF-16. Save it as UTF-8 to add to it.")
        for number, line in enumerate(text.split("\n"), 1):
            if line.strip() and not self._take_in(line):
                say(f"{path}, line {number} is cut short or damaged, and is left out.")
        if text and not text.endswith("\n"):
            self._append("")

    def find(self, match: Match, given: dict[str, Any] | None = None) -> Result | None:
        """The saved result, unless the match has not been played or has crashed.

        `given` are the parameters that the user chose. A game of an earlier format counts if it
        is what they asked for under the defaults of its time.
        """
        for result, defaults in reversed(self._games.get(_without_params(match), ())):
            asked = match.params if defaults is None else defaults | (given or {})
            if result.match.params in (match.params, asked):
                return result
        return None

    def add(self, result: Result) -> None:
        self._append(result.to_json(version=VERSION))

    def _take_in(self, line: str) -> bool:
        try:
            data = json.loads(line)
            if data["version"] <= VERSION:
                game, defaults = upgraded_game(data)
                if (result := Result.from_dict(game)).end != End.CRASHED:
                    key = _without_params(result.match)
                    self._games.setdefault(key, []).append((result, defaults))
                return True
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            return False
        raise UsageError(
            f"{self._path} has results of format {data['version']}, newer than this mspacbot "
            "reads. Upgrade it, or give another --out."
        )

    def _append(self, line: str) -> None:
        """Nothing is added after a failure, which may have left half a line."""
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
