"""Running the bot over a dump. Its moves go nowhere: the pictures are what they are."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from mspacbot import overlay
from mspacbot.bot import Bot, Step
from mspacbot.capture import CaptureError, Frame, open_dump
from mspacbot.formats.states import StateWriter
from mspacbot.model.observation import Direction, Problem
from mspacbot.replay.finding import Found
from mspacbot.replay.pace import Timekeeper
from mspacbot.replay.report import Report
from mspacbot.replay.story import Story
from mspacbot.timing import FrameTimes
from mspacbot.video import VideoWriter


@dataclass(frozen=True, slots=True)
class GameSummary:
    score: int | None
    level: int | None
    deaths: int


@dataclass(frozen=True, slots=True)
class Replay:
    """How a replay went."""

    edition: str
    frames: int
    frame_ms: dict[str, float | None]
    """The time of `Bot.step`, without decoding and writing."""
    warnings: list[str]
    stopped: bool
    """Whether it was told to stop before the dump's end."""
    every: float | None
    """The game's frames from one picture to the next."""
    games: list[GameSummary]
    model_agreement: float | None


def replay(
    found: Found,
    bot: Bot,
    timer: Timekeeper,
    states: Path | None = None,
    video: Path | None = None,
    report: Report | None = None,
    go_on: Callable[[int], bool] = lambda frames: True,
) -> Replay:
    """Show a fresh bot every frame of a dump, while `go_on` allows.

    If the dump cannot be read to its end, the outputs are finished before that is raised.
    """
    times, story, frames = FrameTimes(), Story(bot.edition), 0
    problems: dict[Problem, str] = {}
    stopped, failure = False, None
    with ExitStack() as stack:
        dump = stack.enter_context(open_dump(found.source))
        film = stack.enter_context(VideoWriter(video, bot.edition)) if video else None
        table = stack.enter_context(StateWriter(states, edition=bot.edition)) if states else None
        try:
            for frame, step, seconds in _watch(found.view.frames(dump), bot, timer):
                times.add(seconds)
                frames += 1
                state, age = step.state, timer.seconds
                if state.phase and state.problem:
                    problems[state.problem] = state.problem.message
                if table:
                    clock = f"{age:.4f}" if timer.is_timed else None
                    table.write(state, time=clock, keys=" ".join(frame.keys), move=step.move)
                caught = story.update(state, age)
                if report:
                    report.hindsight.update(frame.picture, bot.box, state, age, bot.game)
                    report.add_death(story, caught)
                if film:
                    frame_ms = seconds * 1000
                    diagram = overlay.draw(state, bot.thoughts(), frame_ms, edition=bot.edition)
                    film.write(frame.picture, diagram, bot.box, age)
                if stopped := not go_on(frames):
                    break
        except CaptureError as error:
            failure = error
    caught = story.finish()
    warnings = [*dump.warnings, *found.warnings, *problems.values()]
    warnings += [*filter(None, [bot.disagreement]), *timer.warnings()]
    if report:
        report.add_death(story, caught)
        ending = [str(failure)] if failure else ["The replay was stopped before the end."] * stopped
        report.write(found.source, story, warnings + ending)
    if failure:
        raise failure
    games = [GameSummary(game.score, game.level, game.deaths) for game in story.games]
    agreement = None if bot.model_agreement is None else round(bot.model_agreement, 4)
    return Replay(
        bot.edition.name, frames, times.summary(), warnings, stopped, timer.every, games, agreement
    )


def _watch(
    frames: Iterable[Frame], bot: Bot, timer: Timekeeper
) -> Iterator[tuple[Frame, Step, float]]:
    """Each frame, the bot's answer and the seconds that it took.

    The bot counts on a recording's keys, as it did in play, and never on its own moves.
    """
    bot.steering = False
    has_keys = False
    for frame in frames:
        told, began = timer.advance(frame), time.perf_counter()
        step = bot.step(frame.picture, told)
        seconds = time.perf_counter() - began
        timer.check(bot, step.state.phase)
        if has_keys := has_keys or bool(frame.keys):
            bot.note_move(next((way for way in Direction if way in frame.keys), None))
        yield frame, step, seconds
