"""The results of a run of `play` or `demo`: kept from the Bot's steps, shown as JSON or text."""

from dataclasses import asdict, dataclass, field, replace
from typing import Any

from mspacbot.bot import Step
from mspacbot.errors import Failures
from mspacbot.model.events import EventKind

VERSION = 1
"""The version of the JSON's layout."""


@dataclass(slots=True)
class GameResult:
    """One game. The fields are keys of `play --json`."""

    score: int = 0
    level: int | None = 1
    """None where it is not known."""
    frames: int = 0
    finished: bool = False


class Scoreboard:
    """The games so far."""

    def __init__(self) -> None:
        self.finished: list[GameResult] = []
        self.current: GameResult | None = None

    @property
    def games(self) -> list[GameResult]:
        """The finished games, and then the one in play if there is one."""
        return [*self.finished, self.current] if self.current else list(self.finished)

    @property
    def frames(self) -> int:
        """The frames of all the games together."""
        return sum(game.frames for game in self.games)

    def update(self, step: Step) -> GameResult | None:
        """Take in the Bot's answer to a picture. Returns the game that it ended, if any."""
        self.current = None
        if step.progress is None or step.tells(EventKind.GAME_DISMISSED):
            return None
        game = GameResult(step.progress.score, step.progress.level, step.progress.frames)
        if not step.tells(EventKind.GAME_ENDED):
            self.current = game
            return None
        game.finished = True
        self.finished.append(game)
        return game


@dataclass(slots=True)
class Results:
    """Every field but `failures` is a key of the JSON output, as in docs/reference/play.md.

    A field is None where the run did not measure it.
    """

    games: list[GameResult]
    frame_ms: dict[str, float | None]
    """The "p50", "p99" and "max" of the time from the end of a grab to its key."""
    ended: str
    """Why the run ended."""
    frames_played: int = 0
    """The game's frames in which Ms. Pac-Man could move."""
    missed_frames: int = 0
    """Those of them for which the bot made no decision."""
    repeated_frames: int = 0
    """Those of them for which the screen did not change."""
    longest_gap_ms: float | None = None
    """The longest time between two decisions within a game, waits excepted."""
    latency: float | None = None
    """The frames from a picture to the first picture that shows its move."""
    keys_work: bool | None = None
    """Whether she obeys the direction keys."""
    video: str | None = None
    """The path of the video that was written."""
    edition: str | None = None
    grab_ms: float | None = None
    """The median time of the last grabs."""
    model_agreement: float | None = None
    """The share of pictures in play that were as the model foresaw, from 0 to 1."""
    work_ms: dict[str, float | None] | None = None
    """As `frame_ms`, of the CPU time for a whole frame, with the thinking after the key."""
    guard_keys: int = 0
    """How many keys the guard process pressed while the bot was held up."""
    failures: Failures = field(default_factory=Failures)
    """What went wrong, to be raised once the results have been shown."""

    @property
    def problem(self) -> str | None:
        """The messages of all failures, or None if there were none."""
        return str(self.failures) or None

    def as_json(self) -> dict[str, Any]:
        """Return the object that `--json` prints."""
        # `asdict` copies every field deeply, and not every error can be copied.
        fields = asdict(replace(self, failures=Failures()))
        del fields["failures"]
        return {"version": VERSION, **fields, "problem": self.problem}

    def as_text(self) -> str:
        """Return the summary that is printed without `--json`."""
        lines = [describe_game(number, game) for number, game in enumerate(self.games, 1)]
        if self.frames_played:
            unit = "frame" if self.latency == 1 else "frames"
            lines.append(
                f"A frame took {self.frame_ms['p50']} ms (p99 {self.frame_ms['p99']}); "
                f"{self.missed_frames:,} of {self.frames_played:,} were missed. "
                f"Key delay: {self.latency} {unit}."
            )
        if not lines:
            lines.append("No game was played.")
        lines.append(f"Ended: {self.ended}.")
        if self.video:
            lines.append(f"Video: {self.video}")
        return "\n".join(lines)


def describe_level(game: GameResult) -> str:
    """Return "level 3", or "level ?" if it is not known."""
    return f"level {game.level or '?'}"


def describe_game(number: int, game: GameResult) -> str:
    """Return the line for a game. `number` counts the run's games from 1."""
    unfinished = "" if game.finished else " (unfinished)"
    return (
        f"Game {number}: {game.score:,} points, {describe_level(game)}, "
        f"{game.frames:,} frames{unfinished}"
    )
