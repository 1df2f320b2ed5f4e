"""Whether `model_agreement` tells the real game from an altered one, and names the true cause.

python benchmarks/agreement.py [--frames 6000] [RECORDING ...]

The bot plays the cabinet and ALE from pictures, and watches each recording of the arcade game.
"""

import argparse
import random
from collections.abc import Callable
from pathlib import Path

import cv2

from mspacbot import Bot
from mspacbot.capture import open_dump
from mspacbot.editions import edition_named
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.arcade.targeting import ahead_of_pac, is_junction, nearest_way, ways_on
from mspacbot.model.codes import PINKY, PLAYING

Change = Callable[[State], None]

MISSED_FRAMES = 1, 1, 1, 1, 2, 2, 3, 5
"""A busy machine misses one of these numbers of frames at a time."""
LATENESS = 0.4
"""In frames: the standard deviation of the delay with which it takes a picture."""


def pinky_aims_at_her() -> Change:
    chosen_for = None

    def change(state: State) -> None:
        nonlocal chosen_for
        pinky = state.ghosts[PINKY]
        if pinky.status == ROAMING and not pinky.blue and chosen_for != (pinky.col, pinky.row):
            chosen_for, ways = (pinky.col, pinky.row), ways_on(state, pinky)
            if is_junction(ways):
                pinky.turn = nearest_way(pinky, ways, *ahead_of_pac(state, 0))

    return change


def speeds_of_level_5(state: State) -> None:
    state.rules = 4


def no_pause_on_pills(state: State) -> None:
    state.pac.stall = 0


def play(
    edition: str,
    frames: int,
    *,
    speed: float = 1.0,
    change: Change | None = None,
    load: float = 0.0,
    blend: bool = False,
    variant: int = 0,
) -> Bot:
    """Have a Bot play from pictures, and return it.

    Args:
        edition: The edition's name.
        frames: For how long.
        speed: The emulator's, where 1 is true.
        change: What is done to the cabinet's state after each frame of play.
        load: The chance on each frame that the machine begins to miss some.
        blend: Whether each picture is the mean of two frames.
        variant: ALE's mode. From 1 to 3, it is the number of ghosts.
    """
    kind = edition_named(edition)
    console = kind.new_console(seed=1, **({"mode": variant} if variant else {}))
    bot = Bot(latency=kind.least_latency, edition=edition)
    dice, move, last, busy_until = random.Random(0), None, console.picture(), 0
    for frame in range(frames):
        console.step(move)
        if change and (state := console.game.state).phase == PLAYING:  # type: ignore[attr-defined]
            change(state)
        if dice.random() < load:
            busy_until = frame + dice.choice(MISSED_FRAMES)
        if frame < busy_until:
            continue
        new = console.picture()
        picture, last = cv2.addWeighted(new, 0.5, last, 0.5, 0) if blend else new, new
        lateness = min(abs(dice.gauss(0, LATENESS)), 0.9) if load else 0.0
        move = bot.step(picture, (frame + lateness) / kind.frames_per_second / speed).move
    return bot


def watch(recording: Path) -> Bot:
    bot = Bot(None)
    with open_dump(recording) as dump:
        for frame in dump:
            bot.step(frame.picture, frame.time)
    return bot


def show(name: str, bot: Bot) -> None:
    share = "too little play" if bot.model_agreement is None else f"{bot.model_agreement:.2f}"
    print(f"{name:46}{share}  {bot.disagreement or ''}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("recordings", type=Path, nargs="*")
    parser.add_argument("--frames", type=int, default=6000)
    options = parser.parse_args()
    for recording in options.recordings:
        show(recording.name, watch(recording))
    for edition, name in ("atari", "ALE"), ("arcade", "the cabinet"):
        for speed in 1.0, 0.83, 1.25, 2.0:
            show(f"{name} at {speed:.0%} of its speed", play(edition, options.frames, speed=speed))
        for load in 0.05, 0.4:
            show(f"{name} under a load of {load}", play(edition, options.frames, load=load))
    show("the cabinet, blended", play("arcade", options.frames, blend=True))
    for ghosts in 1, 2, 3:
        show(f"ALE with {ghosts} of its ghosts", play("atari", options.frames, variant=ghosts))
    for name, change in {
        "Pinky aims at her": pinky_aims_at_her(),
        "level 5's speeds and blue time": speeds_of_level_5,
        "no pause on pills": no_pause_on_pills,
    }.items():
        show(f"the cabinet: {name}", play("arcade", options.frames, change=change))


if __name__ == "__main__":
    main()
