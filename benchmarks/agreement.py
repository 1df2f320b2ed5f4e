"""Whether `model_agreement` tells the real game from one with a rule changed, or at a wrong speed.

python benchmarks/agreement.py [--frames 6000] [RECORDING ...]

The bot plays the cabinet and ALE from pictures, and watches each recording of the arcade game.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

from mspacbot import Bot
from mspacbot.capture import open_dump
from mspacbot.editions import edition_named
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.arcade.targeting import ahead_of_pac, is_junction, nearest_way, ways_on
from mspacbot.model.codes import PINKY, PLAYING

Change = Callable[[State], None]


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


def play(edition: str, frames: int, speed: float = 1.0, change: Change | None = None) -> Bot:
    """`speed` is the emulator's, where 1 is true."""
    kind = edition_named(edition)
    console, bot = kind.new_console(seed=1), Bot(latency=kind.least_latency, edition=edition)
    move = None
    for frame in range(frames):
        console.step(move)
        if change and (state := console.game.state).phase == PLAYING:  # type: ignore[attr-defined]
            change(state)
        move = bot.step(console.picture(), frame / kind.frames_per_second / speed).move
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
            show(f"{name} at {speed:.0%} of its speed", play(edition, options.frames, speed))
    for name, change in {
        "Pinky aims at her": pinky_aims_at_her(),
        "level 5's speeds and blue time": speeds_of_level_5,
        "no pause on pills": no_pause_on_pills,
    }.items():
        show(f"the cabinet: {name}", play("arcade", options.frames, change=change))


if __name__ == "__main__":
    main()
