"""`retry`'s window, and what its keys do. The arrows, P and Esc are those of the cabinet."""

import contextlib

from mspacbot.cabinet import window
from mspacbot.cabinet.window import STICK, Controls, Pacer, pygame
from mspacbot.retry import screen
from mspacbot.retry.practice import Practice

TITLE = "mspacbot cabinet: retry"
"""`play` looks for exactly the cabinet's title, so it leaves this window to its player."""
AGAIN = pygame.K_SPACE, pygame.K_RETURN, pygame.K_r

_INSTEAD = "`mspacbot replay DUMP --report OUT.html`, whose page shows the mistakes"


def check_display() -> None:
    """Raise a `NoDisplayError` now if `run` would, so that nobody waits for a dump in vain."""
    with window.display(_INSTEAD):
        pass


def run(practice: Practice, scale: float) -> None:
    """Show a practice until its window is closed. `scale` is the window's pixels for the game's."""
    with window.display(_INSTEAD):
        pygame.font.init()
        practice.attempt.warm_up()
        window.open_window(TITLE, screen.SIZE, scale)
        controls, pacer = Controls(), Pacer()
        with contextlib.suppress(KeyboardInterrupt):
            while not controls.closed:
                pacer.wait()
                for event in pygame.event.get():
                    handle(event, practice, controls)
                play_frame(practice, controls)
                surface = pygame.display.get_surface()
                assert surface is not None
                screen.draw(surface, practice, controls.paused)
                pygame.display.flip()


def play_frame(practice: Practice, controls: Controls) -> None:
    """Let one frame pass with the arrows as they are held, unless the game is paused."""
    move = controls.take().move
    if not controls.paused:
        practice.step(move)


def handle(event: pygame.event.Event, practice: Practice, controls: Controls) -> None:
    """Take in one of the window's events."""
    controls.handle(event)
    if event.type != pygame.KEYDOWN:
        return
    key = event.key
    # Only a new press begins a try, since an arrow is often still held from the last one.
    if key in STICK:
        practice.begin()
    elif key == pygame.K_b:
        practice.toggle_line()
    elif key in AGAIN:
        practice.again()
        controls.paused = False
    elif key == pygame.K_w:
        practice.watch()
        controls.paused = False
    elif key == pygame.K_n:
        practice.go(-1 if event.mod & pygame.KMOD_SHIFT else 1)
        controls.paused = False
