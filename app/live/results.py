"""What a run of `play` or `demo` comes to."""

from dataclasses import asdict, dataclass
from typing import Any

from mspacbot.scoreboard import GameResult

VERSION = 1


@dataclass(slots=True)
class Results:
    """The fields are the keys of the JSON output, described in docs/reference/play.md."""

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
    problem: str | None = None
    edition: str | None = None
    grab_ms: float | None = None
    model_agreement: float | None = None
    work_ms: dict[str, float | None] | None = None
    guard_keys: int = 0

    def as_json(self) -> dict[str, Any]:
        return {"version": VERSION, **asdict(self)}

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
