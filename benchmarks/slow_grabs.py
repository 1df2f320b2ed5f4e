"""`mspacbot` with every grab slowed, as those of Windows' GDI are.

python benchmarks/slow_grabs.py 12 play --json
"""

import sys
import time

from mspacbot.capture.live.grabs.with_mss import MssScreen
from mspacbot.capture.live.grabs.with_xlib import XlibScreen
from mspacbot.cli import main


def slow_down(screen_class, seconds):
    """Make every grab with one kind of screen take so many seconds longer."""
    grab = screen_class.grab

    def slowed(self, *arguments):
        time.sleep(seconds)
        return grab(self, *arguments)

    screen_class.grab = slowed


if __name__ == "__main__":
    delay = float(sys.argv.pop(1)) / 1000
    for screen_class in MssScreen, XlibScreen:
        slow_down(screen_class, delay)
    main()
