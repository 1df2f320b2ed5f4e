"""What a run of `play` or `demo` comes to."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from mspacbot.errors import Failures
from mspacbot.scoreboard import GameResult

VERSION = 1


@dataclass(slots=True)
class Results:
    """But for `failures`, the fields are keys of the JSON output: see docs/reference/play.md."""

    games: list[GameResult]
    frame_ms: dict[str, float | None]
    ended: str
    frames_played: int = 0
    missed_frames: int = 0
    repeated_frames: int = 0
    longest_gap_ms: float | None = None
    latency: float | None = None
    keys_work: bool | None = None
    video: str | None = None
    edition: str | None = None
    grab_ms: float | None = None
    model_agreement: float | None = None
    work_ms: dict[str, float | None] | None = None
    guard_keys: int = 0
    failures: Failures = field(default_factory=Failures)
    """What went wrong, to be raised once the results have been shown."""

    @property
    def problem(self) -> str | None:
        return str(self.failures) or None

    def as_json(self) -> dict[str, Any]:
        fields = asdict(replace(self, failures=Failures()))  # Not every error can be copied.
        del fields["failures"]
        return {"version": VERSION, **fields, "problem": self.problem}

    def as_text(self) -> str:
        lines = [describe_game(number, game) for number, game in enumerate(self.games, 1)]
        if self.frames_played:
            lines.append(
                f"A frame took {self.frame_ms['p50']} ms (p99 {self.frame_ms['p99']}); "
                f"{self.missed_frames:,} of {self.frames_played:,} were missed. "
                f"Key delay: {self.latency} frame{'s' * (self.latency != 1)}."
            )
        lines = [*(lines or ["No game was played."]), f"Ended: {self.ended}."]
        return "\n".join([*lines, f"Video: {self.video}"] if self.video else lines)


def describe_level(game: GameResult) -> str:
    return f"level {game.level or '?'}"


def describe_game(number: int, game: GameResult) -> str:
    unfinished = "" if game.finished else " (unfinished)"
    return (
        f"Game {number}: {game.score:,} points, {describe_level(game)}, "
        f"{game.frames:,} frames{unfinished}"
    )
