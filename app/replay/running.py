"""Running the bot over a *dump*, which is the stored pictures of a game.

`replay` gives each picture its time by a `Clock`, and shows it to the Bot. The Bot's moves are
pressed nowhere, since the game is already over. Each of its steps goes to a `Story`, which adds up
the games, levels and deaths, and to the `Outputs`, which write the files. An error ends the reading
but is held back, so that the files and the result still tell of all that came before it.
"""

import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, dataclass, field, fields
from itertools import zip_longest
from pathlib import Path
from typing import Any

from mspacbot.bot import Bot, Step
from mspacbot.capture import Frame, open_dump
from mspacbot.capture.files.dump import Opener
from mspacbot.capture.files.total import Total
from mspacbot.editions import Edition
from mspacbot.errors import Failures
from mspacbot.formats.states import StateWriter
from mspacbot.model.observation import Direction, Problem
from mspacbot.outputs import Output, check_writable
from mspacbot.overlay import Shot, VideoStyle, VideoWriter
from mspacbot.replay.clock import Clock
from mspacbot.replay.game_search import Found
from mspacbot.replay.page.report import Report
from mspacbot.replay.review.findings import Review
from mspacbot.replay.story import Story
from mspacbot.timing import FrameTimes


@dataclass(frozen=True, slots=True)
class GameSummary:
    """One game of the dump. What the screen did not tell is None."""

    score: int | None
    level: int | None
    deaths: int
    player: int = 1
    review: Review | None = field(default=None, compare=False, repr=False)
    """None unless the game was reviewed."""

    def as_json(self) -> dict[str, Any]:
        """An entry of `games` in `replay --json`."""
        entry: dict[str, Any] = {
            "score": self.score,
            "level": self.level,
            "deaths": self.deaths,
            "player": self.player,
        }
        if self.review:
            verdict = self.review.verdict
            entry["verdict"] = asdict(verdict) if verdict else None
            entry["mistakes"] = [
                {
                    "kind": mistake.kind,
                    "frame": mistake.frame,
                    "cost": mistake.cost,
                    "ghost": mistake.ghost,
                    "better": mistake.better.moves if mistake.better else None,
                }
                for mistake in self.review.mistakes
            ]
        return entry


@dataclass(frozen=True, slots=True)
class Replay:
    """How a replay went. The fields are the keys of `replay --json`."""

    edition: str
    frames: int
    """The number of pictures."""
    frame_ms: dict[str, float | None]
    """Statistics of the milliseconds that `Bot.step` took, without decoding and writing."""
    warnings: list[str]
    stopped: bool
    """Whether the replay was told to stop before the dump's end."""
    every: float | None
    """The game's frames from one picture to the next."""
    games: list[GameSummary]
    model_agreement: float | None
    """The share of pictures that were as the bot's model foresaw."""
    problem: str | None
    """What cut the replay short, and which outputs failed. It is None if all went well."""

    def as_json(self) -> dict[str, Any]:
        """What `replay --json` prints."""
        values = {key.name: getattr(self, key.name) for key in fields(self)}
        return values | {"games": [game.as_json() for game in self.games]}


class Outputs:
    """The files that a replay writes. A name that cannot be used is refused before any is begun."""

    def __init__(
        self,
        edition: Edition,
        states: Path | None,
        video: Path | None,
        page: Path | None,
        video_style: VideoStyle | None = None,
    ) -> None:
        """Get ready to write each file whose path is not None.

        Args:
            edition: The edition that the dump shows.
            states: The path for the table, which has a row for each picture.
            video: The path for the video.
            page: The path for the HTML report.
            video_style: The video's layout and size.
        """
        self.written: list[Output] = []
        """The files that `finish` has finished."""
        self.report = Report(page, edition) if page else None
        if states:
            check_writable(states)
        self._film = VideoWriter(video, edition, style=video_style) if video else None
        self._table = StateWriter(states, edition=edition) if states else None

    def add(self, frame: Frame, step: Step, seconds: float, bot: Bot, clock: Clock) -> None:
        """Take in a picture and the bot's answer to it.

        Args:
            frame: The picture, and any keys that were recorded with it.
            step: The bot's answer.
            seconds: How long the bot took to answer.
            bot: The Bot, just after that step.
            clock: The clock, which is at this picture's time.
        """
        state, now = step.state, clock.seconds
        if self._table:
            stamp = f"{now:.4f}" if clock.is_timed else None
            self._table.write(state, time=stamp, keys=" ".join(frame.keys), move=step.move)
        if self._film and not self._film.output.error:
            shot = Shot(frame.picture, bot.box, state, bot.thoughts(), seconds * 1000)
            self._film.write(shot, now)

    def finish(
        self,
        source: Path,
        story: Story,
        reviews: list[Review],
        notes: list[str],
        whole: bool,
        failures: Failures,
    ) -> list[str]:
        """Finish each file, whatever becomes of the others.

        Args:
            source: The dump, which the report names.
            story: The games that the dump has shown.
            reviews: One for each of those games, if there is a report.
            notes: The warnings to put in the report.
            whole: Whether the replay reached the dump's end. If not, no old file is replaced.
            failures: What goes wrong is added to this, and is not raised.

        Returns:
            A warning for each file that was kept under another name, to spare an old one.
        """
        finished = self.written
        # The video is first, since it frees the most room if it fails.
        writers: list[VideoWriter | StateWriter | None] = [self._film, self._table]
        for writer in filter(None, writers):
            with failures.held_back():
                writer.close(whole)
                finished.append(writer.output)
        if self.report:
            with failures.held_back():
                finished.append(self.report.write(source, story, reviews, notes, whole))
        return [
            f"{output.path} is left as it was. What this replay wrote is in {output.draft}."
            for output in finished
            if output.draft
        ]


def replay(
    found: Found,
    bot: Bot,
    clock: Clock,
    outputs: Outputs,
    failures: Failures,
    go_on: Callable[[int, Total], bool] = lambda frames, total: True,
    review: bool = False,
    opener: Opener = open_dump,
) -> Replay:
    """Show a fresh bot every picture of a dump.

    Args:
        found: The dump, and where the game is in it.
        bot: A Bot that has seen no picture yet.
        clock: What gives each picture its time.
        outputs: The files to write, which are finished here.
        failures: What goes wrong is added to this, and is not raised. The outputs and the result
            then tell of everything before it.
        go_on: This is called after each picture with the number of pictures so far, and the
            dump's total. It returns False to stop the replay.
        review: Whether to review the games even if there is no report to write.
        opener: What opens the dump.
    """
    story = Story(bot.edition.frames_per_second, keeps_scores=outputs.report is not None)
    times, frames = FrameTimes(), 0
    problems: dict[Problem, str] = {}
    warnings: list[str] = []
    stopped = False
    reviewer, reviews = None, []
    if review or outputs.report:
        from mspacbot.replay.review.reviewer import Reviewer  # It brings SciPy's slow import.

        reviewer = Reviewer(bot.edition, story, outputs.report.add_clip if outputs.report else None)
    with failures.held_back(), opener(found.source) as dump:
        warnings = dump.warnings  # The list grows as the dump is read.
        for frame, step, seconds in _watch(found.view.frames(dump), bot, clock):
            times.add(seconds)
            frames += 1
            if step.state.phase and step.state.problem:
                problems[step.state.problem] = step.state.problem.message
            outputs.add(frame, step, seconds, bot, clock)
            told = story.update(step, clock.seconds)
            if reviewer:
                reviewer.watch(step, told, bot.game, bot.screen)
            if not go_on(frames, dump.total):
                stopped = True
                break
    ending = str(failures) or ("The replay was stopped before the end." if stopped else None)
    with failures.held_back():
        told = story.update(bot.finish(), clock.seconds)
        if reviewer:
            reviews = reviewer.finish(told)
    # The Bot waits some seconds before it calls a score illegible, and a dump may be shorter.
    if not problems and any(game.score is None for game in story.games):
        problems[Problem.ILLEGIBLE_SCORE] = Problem.ILLEGIBLE_SCORE.message
    warnings = [*warnings, *found.warnings, *problems.values()]
    if disagreement := bot.disagreement:
        warnings.append(disagreement)
    warnings += clock.warnings()
    notes = [*warnings, ending] if ending else warnings
    warnings += outputs.finish(found.source, story, reviews, notes, ending is None, failures)
    return Replay(
        edition=bot.edition.name,
        frames=frames,
        frame_ms=times.summary(),
        warnings=warnings,
        stopped=stopped,
        every=clock.every,
        games=[
            GameSummary(game.score, game.level, game.deaths, game.player, found_in_it)
            for game, found_in_it in zip_longest(story.games, reviews)
        ],
        model_agreement=None if bot.model_agreement is None else round(bot.model_agreement, 4),
        problem=str(failures) or None,
    )


def _watch(frames: Iterable[Frame], bot: Bot, clock: Clock) -> Iterator[tuple[Frame, Step, float]]:
    """Each frame, the bot's answer and the seconds that it took.

    The bot counts on a recording's keys, as it did in play, and never on its own moves.
    """
    bot.steering = False
    has_keys = False
    for frame in frames:
        picture_time, began = clock.advance(frame), time.perf_counter()
        step = bot.step(frame.picture, picture_time)
        seconds = time.perf_counter() - began
        clock.follow()
        if step.state.after_cut:
            clock.note_cut()
        # Once a dump has shown that it records keys, a picture with none means that none was held.
        has_keys = has_keys or bool(frame.keys)
        if has_keys:
            bot.note_move(next((move for move in Direction if move in frame.keys), None))
        yield frame, step, seconds
