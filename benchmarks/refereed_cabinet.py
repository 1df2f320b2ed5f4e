"""The cabinet's window, which prints its true score and ghost points as JSON when it is ended.

python benchmarks/refereed_cabinet.py SEED LEVEL SCALE
"""

import json
import signal
import sys

from mspacbot.cabinet import window
from mspacbot.commands.cabinet import choose_video_driver


class RefereedCabinet(window.Cabinet):
    """Adds up the points of all its games, and those for ghosts among them."""

    points = ghost_points = 0

    def step(self, *arguments, **keywords):
        before = self.readout()
        super().step(*arguments, **keywords)
        after = self.readout()
        self.points += max(after.score - before.score, 0)
        if after.ghost_value != before.ghost_value:
            self.ghost_points += after.ghost_value


if __name__ == "__main__":
    seed, level, scale = sys.argv[1:]
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    choose_video_driver()
    window.Cabinet = RefereedCabinet
    cabinet = window.run(int(seed), int(level), float(scale))
    print(json.dumps({"score": cabinet.points, "ghost_points": cabinet.ghost_points}))
