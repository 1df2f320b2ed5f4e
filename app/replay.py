"""Running the bot over a dump. Its moves go nowhere: the pictures are what they are."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from mspacbot import overlay
from mspacbot.bot import Bot, Step
from mspacbot.capture import CaptureError, Frame, open_dump
from mspacbot.editions import Edition
from mspacbot.formats.states import StateWriter
from mspacbot.live.timing import FrameTimes
from mspacbot.model.observation import Direction, Phase
from mspacbot.video import VideoWriter

SEARCH_MINUTES = 10
"""A dump must show the game within this much of its own time."""
LONGEST_STRIDE = 60


@dataclass(frozen=True, slots=True)
class Replay:
    """How a replay went."""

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
    go_on: Callable[[int], bool] = lambda frames: True,
) -> Replay:
    """Show a fresh bot every frame of a dump that passed `check_dump`, while `go_on` allows."""
    times, frames, stopped = FrameTimes(), 0, False
    with ExitStack() as stack:
        dump = stack.enter_context(open_dump(source))
        film = stack.enter_context(VideoWriter(video, bot.edition)) if video else None
        table = stack.enter_context(StateWriter(states)) if states else None
        start = None
        for frame, step, seconds in watch(dump, bot):
            times.add(seconds)
            frames += 1
            start = frame.time if start is None else start
            if table:
                clock = None if frame.time is None else f"{frame.time - (start or 0):.4f}"
                table.write(step.state, time=clock, keys=" ".join(frame.keys), move=step.move)
            if film:
                frame_ms = seconds * 1000
                diagram = overlay.draw(step.state, bot.thoughts(), frame_ms, edition=bot.edition)
                film.write(frame.picture, diagram, bot.box, frame.time)
            if stopped := not go_on(frames):
                break
    return Replay(frames, times.summary(), dump.warnings, stopped)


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


def check_dump(source: Path, outputs: list[Path], edition: Edition) -> None:
    """Refuse, before anything is written, a dump with no game or outputs that would spoil it."""
    with open_dump(source) as dump:
        for output in outputs:
            dump.check_output(output)
        vision = edition.new_vision()
        for frame in _samples(source, dump, edition):
            if vision.read(frame.picture, LONGEST_STRIDE).phase not in (None, Phase.BOOT):
                return
        raise _no_game(str(source), edition, dump.warnings)


def _samples(source: Path, frames: Iterable[Frame], edition: Edition) -> Iterator[Frame]:
    """The first frames, then ever fewer down to one a second, and the last."""
    due, start, passed = 0, None, None
    for index, frame in enumerate(frames):
        clock = index / edition.frames_per_second if frame.time is None else frame.time
        start = clock if start is None else start
        passed = frame
        if index == due:
            due, passed = due + min(1 + index // 4, LONGEST_STRIDE), None
            yield frame
            if clock - start > 60 * SEARCH_MINUTES:
                raise _no_game(f"the first {SEARCH_MINUTES} minutes of {source}", edition, [])
    if passed:
        yield passed


def _no_game(where: str, edition: Edition, warnings: list[str]) -> CaptureError:
    least = "x".join(map(str, edition.size))
    cure = f"It must show the whole {edition.name} screen, upright, in colour and at least {least}."
    return CaptureError(" ".join([f"No game found in {where}.", cure, *warnings]))
