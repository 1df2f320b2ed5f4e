"""Stretches of the real cartridge, played by the Bot in ALE."""

from functools import cache

import pytest

from mspacbot import Bot
from mspacbot.editions import edition_named
from mspacbot.model.observation import Phase

pytest.importorskip("ale_py", reason="needs the atari extra")

ATARI = edition_named("atari")
_PILLS_EATEN = 119
"""The address in the console's memory of the count of pills eaten."""
_PILL_COUNTS = 154, 150, 158, 154
"""The pills in each maze."""


@cache
def film(level):
    """A picture and a label for each frame from a level's start. The film of level 1 is long enough
    for a fruit to come."""
    console = ATARI.new_console(level)
    while (label := console.label()).level < level or label.phase is not Phase.PLAYING:
        if label.phase is Phase.PLAYING:  # Make the next pill the last.
            console._ale.setRAM(_PILLS_EATEN, _PILL_COUNTS[label.maze - 1] - 1)
        console.step(None)
    bot, frames, move = Bot("search", latency=1, edition="atari"), [], None
    for _ in range(1200 if level == 1 else 300):
        console.step(move)
        frames.append((console.picture(), console.label()))
        move = bot.step(frames[-1][0]).move
    return frames
