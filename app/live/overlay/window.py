"""The process that shows the overlay: beside the game, or by itself if the game is elsewhere."""

import os
import sys
import time

os.environ.update(
    PYGAME_HIDE_SUPPORT_PROMPT="1",
    SDL_WINDOW_NO_ACTIVATION_WHEN_SHOWN="1",
    SDL_MAC_BACKGROUND_APP="1",
    SDL_FRAMEBUFFER_ACCELERATION="0",
    SDL_NO_SIGNAL_HANDLERS="1",
)

import pygame

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.display import uses_x11
from mspacbot.capture.live.screen import open_screen
from mspacbot.capture.live.windows import Desktop, Window, open_desktop
from mspacbot.capture.source import Picture
from mspacbot.live.overlay import TITLE, messages

HIDDEN_SIZE = 224, 288
UNFRAME_SECONDS = 0.5
"""For the window manager to drop a hidden window's frame: SDL exits if it goes during a move."""


def start_display() -> None:
    if uses_x11() and os.environ.get("DISPLAY"):
        from mspacbot.capture.live.xserver import sdl_settings

        os.environ.update(sdl_settings())
    pygame.display.init()
    pygame.display.set_caption(TITLE)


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


def show(picture: Picture) -> bool:
    """False once the user has closed the window."""
    surface = pygame.display.get_surface() or pygame.display.set_mode(picture.shape[1::-1])
    surface.blit(pygame.image.frombuffer(picture.data, picture.shape[1::-1], "BGR"), (0, 0))
    pygame.display.flip()
    return not any(event.type == pygame.QUIT for event in pygame.event.get())


def beside_the_game() -> None:
    screen = open_screen()  # So that this process measures in the same units as the bot.
    screen.close()
    if screen.by_window:  # A compositor would choose its place, and may give it the focus.
        os.environ["SDL_X11_FORCE_OVERRIDE_REDIRECT"] = "1"
    desktop = open_desktop()
    start_display()
    pygame.display.set_mode(HIDDEN_SIZE, pygame.NOFRAME | pygame.HIDDEN)
    if sys.platform != "darwin":
        desktop.refuse_focus(pygame.display.get_wm_info()["window"])
    placed = None
    for game, place, picture in messages():
        desktop.rearranged()  # Only to empty its queue of events.
        if place != placed:
            move(desktop, game, place)
            placed = place
        if place and not show(picture):
            return


def by_itself() -> None:
    start_display()
    for _, _, picture in messages():
        if not show(picture):
            return


if __name__ == "__main__":
    by_itself() if sys.argv[1:] == ["alone"] else beside_the_game()
