"""The file to which results are added as they come, and from which a run resumes."""

import json
import os
from collections.abc import Callable
from pathlib import Path

from mspacbot.errors import UsageError
from mspacbot.formats.text_files import read_text
from mspacbot.lab.tournament.match import End, Match, Result

VERSION = 2


class ResultsFile:
    """One JSON object a game. Each names its whole match, so it can only stand for that match."""

    def __init__(self, path: Path, say: Callable[[str], None] = print) -> None:
        self._path = path
        self._finished: dict[str, Result] = {}
        self._released: dict[str, Result] = {}  # those in format 1
        path.touch()
        text = read_text(path)
        if text.startswith("{") and b"\0" in path.read_bytes()[:4]:
            raise UsageError(f"{path} has been saved as UTF-16. Save it as UTF-8 to add to it.")
        for number, line in enumerate(text.split("\n"), 1):
            if line.strip() and not self._take_in(line):
                say(f"{path}, line {number} is cut short or damaged, and is left out.")
        if text and not text.endswith("\n"):
            self._append("")

    def find(self, match: Match, as_released: Match | None = None) -> Result | None:
        """The saved result, unless the match has not been played or has crashed.

        `as_released` is what the same command meant in format 1, with the defaults of that time.
        """
        return self._finished.get(match.to_json()) or self._released.get(
            (as_released or match).to_json()
        )

    def add(self, result: Result) -> None:
        self._append(result.to_json(version=VERSION))

    def _take_in(self, line: str) -> bool:
        try:
            data = json.loads(line)
            if data["version"] <= VERSION:
                result = Result.from_dict(data)
                if result.end != End.CRASHED:
                    games = self._released if data["version"] == 1 else self._finished
                    games[result.match.to_json()] = result
                return True
        except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
            return False
        raise UsageError(
            f"{self._path} has results of format {data['version']}, newer than this mspacbot "
            "reads. Upgrade it, or give another --out."
        )

    def _append(self, line: str) -> None:
        with self._path.open("a", encoding="utf-8") as file:
            file.write(line + "\n")
            file.flush()
            os.fsync(file.fileno())
