"""The process that shows the overlay, with pygame.

It reads each `Painting` on standard input. Beside the game, its window has no frame, goes where the
bot says, and never keeps the focus, which the game needs for its keys. If the game is on another
display or in memory, the window stands by itself and is an ordinary one.
"""

import os
import sys
import time

# These must be set before pygame is imported.
os.environ.update(
    PYGAME_HIDE_SUPPORT_PROMPT="1",
    # Opening the window must not take the focus from the game.
    SDL_WINDOW_NO_ACTIVATION_WHEN_SHOWN="1",
    SDL_MAC_BACKGROUND_APP="1",
    # Without a graphics card, OpenGL would be imitated at a great cost.
    SDL_FRAMEBUFFER_ACCELERATION="0",
    # SDL would turn the bot's SIGTERM into an event, which is not read while we wait for input.
    SDL_NO_SIGNAL_HANDLERS="1",
)

import pygame

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.display import uses_x11
from mspacbot.capture.live.screen import open_screen
from mspacbot.capture.live.windows import Desktop, Window, open_desktop
from mspacbot.capture.source import Picture
from mspacbot.live.overlay_window import BY_ITSELF, TITLE, received_messages

HIDDEN_SIZE = 224, 288
"""The width and height of the window while it is hidden, in pixels. It must have some size."""
UNFRAME_SECONDS = 0.5
"""The wait for the window manager to drop a hidden window's frame, chosen by judgement.

SDL exits if the frame goes while the window is being moved.
"""


def start_display() -> None:
    """Start pygame's display, and give the window its title."""
    if uses_x11() and os.environ.get("DISPLAY"):
        from mspacbot.capture.live.xserver import sdl_settings

        os.environ.update(sdl_settings())
    pygame.display.init()
    pygame.display.set_caption(TITLE)


def move(desktop: Desktop, game_window: Window, place: Box | None) -> None:
    """Show our window at `place`, or hide it if that is None. The game keeps the focus."""
    game_had_focus = desktop.has_focus(game_window)
    if place:
        # Without this variable, `set_mode` may centre the window.
        os.environ["SDL_VIDEO_WINDOW_POS"] = f"{place.x},{place.y}"
        pygame.display.set_window_position((place.x, place.y))
        pygame.display.set_mode((place.width, place.height), pygame.NOFRAME | pygame.SHOWN)
    else:
        pygame.display.set_mode(HIDDEN_SIZE, pygame.NOFRAME | pygame.HIDDEN)
        time.sleep(UNFRAME_SECONDS)
    # Where there is no window manager, SDL takes the focus whatever it is told.
    if game_had_focus and not desktop.has_focus(game_window):
        desktop.activate(game_window)


def show(picture: Picture) -> bool:
    """Show a BGR picture, in a new window if need be. Return False if the user has closed it."""
    height, width = picture.shape[:2]
    surface = pygame.display.get_surface() or pygame.display.set_mode((width, height))
    surface.blit(pygame.image.frombuffer(picture.data, (width, height), "BGR"), (0, 0))
    pygame.display.flip()
    return not any(event.type == pygame.QUIT for event in pygame.event.get())


def run_beside_the_game() -> None:
    """Show each painting that arrives, in a frameless window that follows the game's."""
    # Opening the screen makes this process measure in the same units as the bot.
    screen = open_screen()
    screen.close()
    if screen.by_window:
        # Under XWayland the compositor would choose the window's place, and may give it the focus.
        os.environ["SDL_X11_FORCE_OVERRIDE_REDIRECT"] = "1"
    desktop = open_desktop()
    start_display()
    pygame.display.set_mode(HIDDEN_SIZE, pygame.NOFRAME | pygame.HIDDEN)
    if sys.platform != "darwin":
        desktop.refuse_focus(pygame.display.get_wm_info()["window"])
    place = None
    for painting in received_messages():
        desktop.rearranged()  # This is called only to empty the desktop's queue of events.
        if painting.place != place:
            place = painting.place
            move(desktop, painting.game_window, place)
        if place and not show(painting.picture):
            return


def run_by_itself() -> None:
    """Show each painting that arrives in an ordinary window, until the user closes it."""
    start_display()
    for painting in received_messages():
        if not show(painting.picture):
            return


if __name__ == "__main__":
    if sys.argv[1:] == [BY_ITSELF]:
        run_by_itself()
    else:
        run_beside_the_game()
