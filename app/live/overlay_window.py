"""The process that shows the live overlay. It reads what to show from the bot, over a pipe."""

import contextlib
import os
import pickle
import sys
import time
from typing import Any

os.environ.update(
    SDL_WINDOW_NO_ACTIVATION_WHEN_SHOWN="1",
    SDL_MAC_BACKGROUND_APP="1",
    SDL_FRAMEBUFFER_ACCELERATION="0",
    SDL_NO_SIGNAL_HANDLERS="1",
)

import pygame

from mspacbot.capture.live.screen import Box, Screen, uses_x11
from mspacbot.capture.live.windows import Desktop, Window, open_desktop
from mspacbot.editions import Edition, edition_named
from mspacbot.live.finding import OVERLAY_TITLE
from mspacbot.overlay import draw

HIDDEN_SIZE = 224, 288
UNFRAME_SECONDS = 0.5
"""For the window manager to drop a hidden window's frame: SDL exits if it goes during a move."""


def open_hidden(desktop: Desktop) -> None:
    if uses_x11():
        os.environ["SDL_VIDEODRIVER"] = "x11"
    pygame.display.init()
    pygame.display.set_caption(OVERLAY_TITLE)
    pygame.display.set_mode(HIDDEN_SIZE, pygame.NOFRAME | pygame.HIDDEN)
    if sys.platform != "darwin":
        desktop.refuse_focus(pygame.display.get_wm_info()["window"])


def move(desktop: Desktop, game: Window, place: Box | None) -> None:
    """Show the window at `place`, or hide it."""
    had_focus = desktop.has_focus(game)
    if place:
        os.environ["SDL_VIDEO_WINDOW_POS"] = f"{place.x},{place.y}"  # Else set_mode may centre it.
        pygame.display.set_window_position(place[:2])
        pygame.display.set_mode(place[2:], pygame.NOFRAME | pygame.SHOWN)
    else:
        pygame.display.set_mode(HIDDEN_SIZE, pygame.NOFRAME | pygame.HIDDEN)
        time.sleep(UNFRAME_SECONDS)
    if had_focus and not desktop.has_focus(game):  # SDL takes it where there is no window manager.
        desktop.activate(game)


def show(scene: Any, place: Box, edition: Edition) -> None:
    state, thoughts, frame_ms = scene
    picture = draw(state, thoughts, frame_ms, place.width / edition.size[0], edition)
    surface = pygame.display.get_surface()
    assert surface is not None
    surface.blit(pygame.image.frombuffer(picture.data, picture.shape[1::-1], "BGR"), (0, 0))
    pygame.display.flip()


def main() -> None:
    Screen().close()  # So that this process measures in the same units as the bot.
    desktop = open_desktop()
    open_hidden(desktop)
    placed = None
    with contextlib.suppress(EOFError, pickle.UnpicklingError):  # The bot has gone.
        while not any(event.type == pygame.QUIT for event in pygame.event.get()):
            game, place, scene = pickle.load(sys.stdin.buffer)
            desktop.rearranged()  # Only to empty its queue of events.
            if place != placed:
                move(desktop, game, place)
                placed = place
            if place:
                show(scene, place, edition_named(sys.argv[1]))


if __name__ == "__main__":
    main()
