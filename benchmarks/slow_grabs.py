"""`mspacbot` with every grab slowed, as those of Windows' GDI are.

python benchmarks/slow_grabs.py 12 play --json
"""

import sys
import time

import mss

from mspacbot.cli import main


def slow_down(seconds):
    """Make every grab with mss take so many seconds longer."""
    grab = mss.MSS.grab

    def slowed(self, region):
        time.sleep(seconds)
        return grab(self, region)

    mss.MSS.grab = slowed


if __name__ == "__main__":
    slow_down(float(sys.argv.pop(1)) / 1000)
    main()
