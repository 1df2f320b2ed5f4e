"""The process that draws the overlay, with OpenCV.

Its argument is the edition's name. It reads each `Scene` from the bot on standard input, and writes
a `Painting` for the window's process on standard output.
"""

import os
import sys

from mspacbot.capture import Picture
from mspacbot.editions import Edition, edition_named
from mspacbot.live.overlay_window import Painting, Scene, received_messages, send
from mspacbot.overlay import draw, side_by_side


def paint(scene: Scene, edition: Edition) -> Picture | None:
    """Draw a scene at the size of its place. Return None if the overlay is hidden."""
    if scene.place is None:
        return None
    _, game_height = edition.size
    scale = scene.place.height / game_height
    diagram = draw(scene.state, scene.thoughts, scene.frame_ms, scale, edition)
    if scene.game_picture is None:
        return diagram
    return side_by_side(scene.game_picture, diagram, scene.game_box)


def main(edition: Edition) -> None:
    """Paint each scene that arrives, and send the painting on through standard output."""
    for scene in received_messages():
        picture = paint(scene, edition)
        painting = Painting(picture=picture, game_window=scene.game_window, place=scene.place)
        send(painting, sys.stdout.buffer)


if __name__ == "__main__":
    try:
        main(edition_named(sys.argv[1]))
    except OSError:
        # The window has been closed. An ordinary exit would flush the broken pipe, and complain.
        os._exit(0)
