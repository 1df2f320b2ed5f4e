"""The results of a run of `play` or `demo`: kept from the Bot's steps, shown as JSON or text."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from mspacbot.bot import Step
from mspacbot.errors import Failures
from mspacbot.model.events import EventKind, Progress, game_titles

VERSION = 1
"""The version of the JSON's layout."""


@dataclass(slots=True)
class GameResult:
    """One player's game. The fields are keys of `play --json`."""

    score: int = 0
    level: int | None = 1
    """None where it is not known."""
    frames: int = 0
    finished: bool = False
    """Whether it was played to its end, and not cut short by a reset or by the end of the run."""
    player: int = 1
    """1 or 2."""


class Scoreboard:
    """The games so far. A game for two has a result for each player, the first player's first."""

    def __init__(self) -> None:
        self.past: list[GameResult] = []
        """The games that are over, whether finished or cut short."""
        self.current: GameResult | None = None
        """The game in view. In a game for two, it is that of the player whose turn it is."""
        self._in_view: list[GameResult] = []
        self._out_of_view: list[GameResult] = []
        """A game that has gone from view without GAME OVER. Either it was reset, or it has been
        behind a menu for long, and only the next game to come into view tells which."""
        self._earlier_frames: dict[int, int] = {}
        """Each player's frames of the current game from before it was out of view."""

    @property
    def finished(self) -> list[GameResult]:
        """The games that were played to their end. One for two counts once."""
        return [game for game in self.past if game.finished and game.player == 1]

    @property
    def games(self) -> list[GameResult]:
        """The past games, and then any that may yet go on."""
        return [*self.past, *self._out_of_view, *self._in_view]

    @property
    def frames(self) -> int:
        """The frames of all the games together."""
        return sum(game.frames for game in self.games)

    def title(self, game: GameResult) -> str:
        """What one of the `games` is called, such as "Game 3" or "Game 3, player 2"."""
        games = self.games
        titles = game_titles([each.player for each in games])
        return next(title for title, each in zip(titles, games, strict=True) if each is game)

    def update(self, step: Step, has_broken_down: bool = False) -> GameResult | None:
        """Take in the Bot's answer to a picture. Returns the game that it finished, if any.

        `has_broken_down` says that the machine cannot go on, which finishes a game too.
        """
        self.current, self._in_view = None, []
        progress = step.progress
        if progress is None or step.tells(EventKind.GAME_DISMISSED):
            self._earlier_frames = {}
            return None
        if self._out_of_view and all(each.score_is_current for each in progress.players):
            self._link_or_close_out_of_view(progress.players)
        results = [self._result_of(each) for each in progress.players]
        game = results[progress.player - 1]
        if not step.tells(EventKind.GAME_ENDED):
            self.current, self._in_view = game, results
            return None

        self._earlier_frames = {}
        self.past += self._out_of_view  # This game never showed a score to link it to that one.
        self._out_of_view = []
        if not (has_broken_down or all(each.finished for each in results)):
            self._out_of_view = results
            return None
        for each in results:
            each.finished = True
        self.past += results
        return game

    def _result_of(self, progress: Progress) -> GameResult:
        return GameResult(
            score=progress.score,
            level=progress.level,
            frames=self._earlier_frames.get(progress.player, 0) + progress.frames,
            finished=progress.is_over,
            player=progress.player,
        )

    def _link_or_close_out_of_view(self, players: Sequence[Progress]) -> None:
        """The game that was out of view is back, if it has the same players and no lower score."""
        before, self._out_of_view = self._out_of_view, []
        if len(before) == len(players) and all(
            now.score >= then.score for now, then in zip(players, before, strict=True)
        ):
            self._earlier_frames = {game.player: game.frames for game in before}
        else:
            self.past += before


@dataclass(slots=True)
class Results:
    """The results of a run, as docs/reference/play.md describes them.

    Every field but `games_announced` and `failures` is a key of the JSON output.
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
    person_frames: int = 0
    """The frames of play in which the game was the person's, and not the bot's."""
    deaths: list[dict[str, Any]] | None = None
    """Each life that was lost, with its cause."""
    games_announced: int = 0
    """How many of the games have had their line on standard error already."""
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
        del fields["failures"], fields["games_announced"]
        return {"version": VERSION, **fields, "problem": self.problem}

    def as_text(self, repeat_games: bool = True) -> str:
        """Return the summary that is printed without `--json`.

        Without `repeat_games`, it leaves out the games that have been announced.
        """
        titles = game_titles([game.player for game in self.games])
        lines = list(map(describe_game, titles, self.games))
        if not repeat_games:
            del lines[: self.games_announced]
        if len(self.games) > 1:
            best = max(game.score for game in self.games)
            lines.append(f"The best of {len(self.games)} games scored {best:,}.")
        if self.person_frames:
            lines.append(f"You steered for {self.person_frames:,} frames.")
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


def describe_game(title: str, game: GameResult) -> str:
    """Return the line for a game, whose `title` is such as "Game 3"."""
    unfinished = "" if game.finished else " (unfinished)"
    return (
        f"{title}: {game.score:,} points, {describe_level(game)}, "
        f"{game.frames:,} frames{unfinished}"
    )
