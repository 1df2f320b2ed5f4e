"""The process that draws the overlay's pictures."""

import os
import pickle
import sys

from mspacbot.editions import Edition, edition_named
from mspacbot.live.overlay import messages
from mspacbot.overlay import draw
from mspacbot.video import side_by_side


def main(edition: Edition) -> None:
    for window, place, (state, thoughts, frame_ms), game in messages():
        picture = None
        if place:
            picture = draw(state, thoughts, frame_ms, place.height / edition.size[1], edition)
            if game:
                picture = side_by_side(game[0], picture, game[1])
        sys.stdout.buffer.write(pickle.dumps((window, place, picture)))
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    try:
        main(edition_named(sys.argv[1]))
    except OSError:  # The window has been closed.
        os._exit(0)
