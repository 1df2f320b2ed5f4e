"""Playing a game in memory, from its pixels: the demo that presses no keys."""

import time
from collections import deque
from contextlib import ExitStack, closing

from mspacbot.bot import Bot
from mspacbot.editions import DEFAULT, edition_named
from mspacbot.errors import Failures
from mspacbot.live.options import Options
from mspacbot.live.results import Results
from mspacbot.live.status import Status
from mspacbot.live.stopping import Stop
from mspacbot.live.viewer import Viewer
from mspacbot.model.observation import Direction, Phase
from mspacbot.overlay import draw
from mspacbot.scoreboard import Scoreboard
from mspacbot.timing import FrameTimes
from mspacbot.video import VideoWriter, side_by_side

WINDOW_SCALE = 3


def play_in_memory(options: Options, window: bool = False) -> Results:
    """One game, or its first `max_frames`. The same seed gives the same game."""
    edition = edition_named(options.edition or DEFAULT.name)
    latency = edition.console.latency
    bot = Bot(options.planner, latency, options.params, options.seed, edition.name)
    stop, status, scores, times = Stop(), Status(), Scoreboard(edition), FrameTimes()
    on_the_way: deque[Direction | None] = deque([None] * (latency - edition.least_latency))
    frames = played = 0
    failures, video = Failures(), None
    with failures.held_back(), stop.on_signals(), ExitStack() as stack:
        stack.callback(status.close)
        video = VideoWriter(options.video, edition) if options.video else None
        bot.warm_up(console=True)
        console = edition.new_console(options.seed)
        viewer = stack.enter_context(closing(Viewer(edition))) if window else None
        stop.polled = True
        while stop.reason is None:
            picture = console.picture()
            began = time.perf_counter()
            step = bot.step(picture)
            seconds = time.perf_counter() - began
            on_the_way.append(step.move)
            console.step(on_the_way.popleft())
            frames += 1
            if step.state.phase is Phase.PLAYING:
                times.add(seconds)
                played += 1
            if video:
                video.write(
                    picture, draw(step.state, bot.thoughts(), seconds * 1000, edition=edition)
                )
            if viewer and options.overlay:
                diagram = draw(step.state, bot.thoughts(), seconds * 1000, WINDOW_SCALE, edition)
                viewer.show(side_by_side(picture, diagram))
            elif viewer:
                viewer.show(picture.repeat(WINDOW_SCALE, axis=1).repeat(WINDOW_SCALE, axis=0))
            if scores.update(step.state):
                stop.request("game over")
            elif viewer and viewer.closed:
                stop.request("the game's window was closed")
            elif frames == options.max_frames:
                stop.request("the last frame")
            elif status.due() and (game := scores.current):
                status.show(f"Level {game.level}  score {game.score:,}  frame {frames:,}")
    written = None
    if video:
        with failures.held_back():
            video.close(whole=not failures)
            written = str(video.output.draft or options.video) if video.frames else None
    if not frames:
        failures.raise_all()
    return Results(
        games=scores.games,
        frame_ms=times.summary(),
        ended=stop.reason or "failure",
        frames_played=played,
        edition=edition.name,
        latency=latency,
        video=written,
        failures=failures,
    )
