"""Observations made up for a test, which the built-in cabinet draws and vision then reads."""

from dataclasses import replace

from mspacbot.cabinet.renderer import Renderer
from mspacbot.model.arcade.mazes import PILLS
from mspacbot.model.observation import GHOST_NAMES, Direction, Ghost, Observation, Pac, Phase
from mspacbot.vision import Vision

UP, LEFT, DOWN, RIGHT = Direction
ROW = 60
"""The y of a long corridor in the first maze."""


def ghost(x, y=ROW, way=LEFT, **more):
    """A ghost that moves and looks in the direction `way`. `more` are other fields of `Ghost`."""
    return Ghost(x, y, direction=way, eyes=way, **more)


START = Observation(
    Phase.PLAYING,
    maze=1,
    level=1,
    score=10,
    spare_lives=2,
    pac=Pac(111, 212, LEFT),
    ghosts=(ghost(40, 260), ghost(80, 260), ghost(120, 260), ghost(160, 260)),
    pills=PILLS[0],
)
"""Play in a fresh first maze, with the ghosts out of the way in its bottom corridor."""


def watch(*states):
    """What vision makes of each state in turn."""
    vision, renderer, seen = Vision(), Renderer(states[0]), []
    # The cabinet draws sprites a frame late, as the arcade does. So one more picture is drawn, and
    # the first is left out.
    for state in (*states, states[-1]):
        renderer.advance(state)
        seen.append(vision.read(renderer.picture()))
    return seen[1:]


def with_ghosts(**ghosts):
    """`START` with some ghosts replaced, as in `with_ghosts(inky=ghost(70))`."""
    usual = dict(zip(GHOST_NAMES, START.ghosts, strict=True))
    return replace(START, ghosts=tuple((usual | ghosts).values()))
