"""Running the bot over a dump. Its moves go nowhere: the pictures are what they are."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from mspacbot import overlay
from mspacbot.bot import Bot, Step
from mspacbot.capture import Frame, open_dump
from mspacbot.formats.states import StateWriter
from mspacbot.model.observation import Direction
from mspacbot.replay.report import Report
from mspacbot.timing import FrameTimes
from mspacbot.video import VideoWriter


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


def replay(
    source: Path,
    bot: Bot,
    states: Path | None = None,
    video: Path | None = None,
    report: Report | None = None,
    every: int | None = None,
    go_on: Callable[[int], bool] = lambda frames: True,
) -> Replay:
    """Show a fresh bot every frame of a dump, while `go_on` allows.

    `every` is the game's frames from one picture to the next, in place of the dump's own clock.
    """
    times, frames, stopped = FrameTimes(), 0, False
    period, problems = 1 / bot.edition.frames_per_second, {}
    with ExitStack() as stack:
        dump = stack.enter_context(open_dump(source))
        film = stack.enter_context(VideoWriter(video, bot.edition)) if video else None
        table = stack.enter_context(StateWriter(states, edition=bot.edition)) if states else None
        start = None
        for frame, step, seconds in watch(_retimed(dump, every * period) if every else dump, bot):
            times.add(seconds)
            start = frame.time if start is None else start
            age = frames * period if frame.time is None else frame.time - (start or 0)
            frames += 1
            if step.state.phase and (problem := step.state.problem):
                problems[problem] = problem.message
            if table:
                clock = None if frame.time is None else f"{age:.4f}"
                table.write(step.state, time=clock, keys=" ".join(frame.keys), move=step.move)
            if report:
                report.update(frame.picture, bot.box, step.state, age)
            if film:
                frame_ms = seconds * 1000
                diagram = overlay.draw(step.state, bot.thoughts(), frame_ms, edition=bot.edition)
                film.write(frame.picture, diagram, bot.box, frame.time)
            if stopped := not go_on(frames):
                break
    warnings = [*dump.warnings, *problems.values()]
    if report:
        report.write(source, warnings + ["The replay was stopped before the end."] * stopped)
    return Replay(bot.edition.name, frames, times.summary(), warnings, stopped)


def _retimed(frames: Iterable[Frame], period: float) -> Iterator[Frame]:
    return (replace(frame, time=index * period) for index, frame in enumerate(frames))


def watch(frames: Iterable[Frame], bot: Bot) -> Iterator[tuple[Frame, Step, float]]:
    """Each frame, the bot's answer and the seconds that it took.

    The bot counts on a recording's keys, as it did in play, and never on its own moves.
    """
    bot.steering = False
    has_keys = False
    for frame in frames:
        began = time.perf_counter()
        step = bot.step(frame.picture, frame.time)
        seconds = time.perf_counter() - began
        if has_keys := has_keys or bool(frame.keys):
            bot.note_move(next((way for way in Direction if way in frame.keys), None))
        yield frame, step, seconds
