"""States for the cabinet to draw and vision to read."""

from dataclasses import replace

from mspacbot.cabinet.renderer import Renderer
from mspacbot.model.arcade.mazes import PILLS
from mspacbot.model.observation import Direction, Ghost, Observation, Pac, Phase
from mspacbot.vision import Vision

UP, LEFT, DOWN, RIGHT = Direction
ROW = 60  # a long corridor in the first maze


def ghost(x, y=ROW, way=LEFT, **more):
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


def watch(*states):
    """What vision makes of each state in turn."""
    vision, renderer, seen = Vision(), Renderer(states[0]), []
    for state in (*states, states[-1]):
        renderer.advance(state)
        seen.append(vision.read(renderer.picture()))
    return seen[1:]


def with_ghosts(**ghosts):
    names = "blinky", "pinky", "inky", "sue"
    return replace(START, ghosts=tuple(map(ghosts.get, names, START.ghosts)))
