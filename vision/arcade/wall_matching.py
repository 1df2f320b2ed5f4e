"""Find a maze's walls anywhere in a picture, at any size.

A wall that touches no other is an *island*, and shows in a picture as a bright region of its own.
Taking any one region for any one island fixes both the place and the scale of the whole maze. So
every region is tried as every island, and each such guess is scored on 200 *probes*: points that
must be lit if the guess is right, and points that must be dark. The lit ones lie on the walls'
edges, so that walls which are only outlines are found too.

The best guesses are corrected by all the islands that match, and then handed to `register.py`.
The thresholds were chosen by judgement.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from mspacbot.model.arcade.mazes import CORRIDORS
from mspacbot.model.jit import routine
from mspacbot.vision.pictures import Floats, Image, Survey, regions
from mspacbot.vision.placement import Box, Placement

from .layout import HEIGHT, TILE, WIDTH, Tiles, between_pills, floor_of
from .register import Edges, fit_flat, refine

_DOOR_Y, _DOOR_LEFT, _DOOR_RIGHT = 124, 96, 128
"""The stretch of the pen's top that holds its door, and so has no wall's edge."""

# Making guesses.
_LEAST_REGION = 5
"""The least width and height of a region, in the survey's pixels. It leaves out specks."""
_LEAST_ISLAND = 16
"""The least width and height of an island, in the screen's pixels. A thinner one gives no scale."""
_LEAST_SCALE = 0.35
"""The survey's pixels to one of the screen's. It is well below the size at which a maze can be
read, so that the user can be told that it is too small."""
_LEAST_ASPECT, _MOST_ASPECT = 0.38, 2.6
"""The bounds of the scale across over the scale down. They allow a stretch to a wide monitor."""
_SMALL_SCALE = 1.5
"""Below this scale it matters that thinning and blur fatten a region by up to a pixel."""

# Scoring them.
_PROBES = 200
_PROBE_REACH = 2.5
"""The screen's pixels to each side of an edge in which a lit pixel counts, as a guess is rough."""
_FREE_MISSES, _PROBES_PER_MISS = 3, 5
"""A guess is given up once it has missed three probes and a fifth of those tried. That saves most
of the time, as nearly all guesses are wrong."""
_LEAST_SHARE_IN_VIEW = 0.25
"""Of the probes. A few can all be right by chance."""
_OUT_OF_VIEW_PENALTY = 0.15
"""The score that would be lost with no probe in view, so that a whole maze beats a part of one."""
_LEAST_SCORE = 0.75
"""A guess that scores no more is not worth registering."""
_MOST_TRIES = 3
"""How many of the mazes are registered at most. That takes far longer than a guess."""

# Correcting the best.
_ISLAND_SLACK = 7, 7, 6, 6
"""The screen's pixels by which a region's x, y, width and height may differ from its island's."""
_LEAST_ISLANDS = 4
"""So many must match. Any two fit some line, and so prove nothing."""
_CENTRE_TOLERANCE = 2.0
"""The screen's pixels by which a region's centre may miss the fit and still count."""


class Walls(NamedTuple):
    """What a maze is found by, in its screen's pixels."""

    size: tuple[int, int]
    """The screen's width and height."""
    islands: Floats
    """Shape (n, 4): the centre's x and y, the width and the height of each island."""
    marks: Floats
    """Shape (n, 4): the x, y, dx and dy of each probe. They are by turns a point on a wall's edge,
    with the step across that edge, and a point that is always dark, with a step of zero."""
    edges: Edges


class _Guess(NamedTuple):
    """Where a screen may lie in a survey."""

    score: float
    """About the share of the probes that bear it out."""
    left: float
    top: float
    scale_x: float
    scale_y: float


@cache
def maze_walls(maze: int) -> Walls:
    """What one of Ms. Pac-Man's mazes is found by. They are numbered from 1."""
    return walls_of(CORRIDORS[maze - 1])


def walls_of(corridor: Tiles) -> Walls:
    """What any maze is found by, given the tiles of its corridors."""
    edges, random = _edges(corridor), np.random.default_rng(0)
    probes = np.zeros((_PROBES, 4))
    lit, dark = probes[::2], probes[1::2]
    lit[:] = random.permutation(edges)[: len(lit)]
    lit[:, :2] += 0.5  # The centre of the pixel.
    dark[:, :2] = random.permutation(between_pills(corridor))[: len(dark)]
    return Walls(size=(WIDTH, HEIGHT), islands=_islands(corridor), marks=probes, edges=edges)


def _edges(corridor: Tiles) -> Edges:
    """One edge for each side of a wall tile that faces a corridor, except at rounded corners."""
    edges = []
    for row, column in np.argwhere(corridor).tolist():
        if column in (0, corridor.shape[1] - 1):
            continue
        for dx, dy in (1, 0), (-1, 0), (0, 1), (0, -1):
            wall_row, wall_column = row - dy, column - dx
            # The wall is straight here if this tile and those on each side of it are all wall.
            if any(corridor[wall_row + n * dx, wall_column + n * dy] for n in (-1, 0, 1)):
                continue
            # A wall is drawn up to the middle of its tile, which is between pixels 3 and 4.
            x = wall_column * TILE + (4 if dx < 0 else 3)
            y = wall_row * TILE + (4 if dy < 0 else 3)
            if not (y == _DOOR_Y and _DOOR_LEFT <= x < _DOOR_RIGHT):
                edges.append((x, y, dx, dy))
    return np.array(edges)


def _islands(corridor: Tiles) -> Floats:
    boxes = regions(1 - floor_of(corridor), 1, 1).astype(float)
    left, _, width, _ = boxes.T
    return _centred(boxes[(left > 0) & (left + width < WIDTH)])


def _centred(boxes: Floats) -> Floats:
    """Rows of left, top, width and height, with the corner replaced by the centre."""
    centred = np.array(boxes, float, order="C")
    centred[:, :2] += centred[:, 2:] / 2
    return centred


def find_walls(
    picture: Image, thinned: Survey, mazes: Sequence[Walls], turns: int
) -> Iterator[tuple[int, Placement]]:
    """Find the mazes that a picture may show, the likeliest first.

    Args:
        picture: The whole picture, as BGR or BGRA.
        thinned: Its survey, in which the guesses are made.
        mazes: The mazes to look for.
        turns: The quarter turns anticlockwise with which to look for them.

    Yields:
        A maze's index in `mazes`, and its registered placement in the picture.
    """
    lit = thinned.lit
    bright_regions = _centred(regions(lit, _LEAST_REGION, _LEAST_REGION).astype(float))
    guesses: list[tuple[float, int, Box]] = []
    for index, walls in enumerate(mazes):
        width, height = walls.size[::-1] if turns % 2 else walls.size
        turning = Placement(walls.size, Box(0, 0, width, height), turns).matrix
        islands, probes = _mapped(walls.islands, turning), _mapped(walls.marks, turning)
        guess = _best_guess(lit, bright_regions, islands, probes)
        if guess.score > _LEAST_SCORE:
            in_survey = guess.left, guess.top, guess.scale_x * width, guess.scale_y * height
            guesses.append((guess.score, index, Box(*(side * thinned.step for side in in_survey))))

    guesses.sort(key=lambda guess: guess[0], reverse=True)
    regions_in_picture = bright_regions * thinned.step
    for _, index, box in guesses[:_MOST_TRIES]:
        walls = mazes[index]
        placement: Placement | None = Placement(walls.size, box, turns)
        for _ in range(2):  # The first correction brings more islands within the slack.
            placement = placement and _fit_islands(placement, walls.islands, regions_in_picture)
        if placement := placement and refine(picture, placement, walls.edges):
            yield index, placement


def _mapped(rows: Floats, matrix: Floats) -> Floats:
    """Rows of a point and an extent, under an affine map that keeps to the axes."""
    linear = matrix[:, :2].T
    return np.hstack([rows[:, :2] @ linear + matrix[:, 2], abs(rows[:, 2:] @ linear)])


def _fit_islands(placement: Placement, islands: Floats, bright_regions: Floats) -> Placement | None:
    """Correct a guess by the centres of all the picture's regions that match an island."""
    to_screen = np.linalg.inv(np.vstack([placement.matrix, (0, 0, 1)]))[:2]
    seen = _mapped(bright_regions, to_screen)
    region, island = np.nonzero(np.all(abs(seen[:, None] - islands) < _ISLAND_SLACK, axis=2))
    if len(region) < _LEAST_ISLANDS:
        return None
    true_centres, seen_centres = list(islands[island, :2].T), list(seen[region, :2].T)
    return fit_flat(placement, true_centres, seen_centres, _CENTRE_TOLERANCE)


@routine
def _best_guess(lit: Image, bright_regions: Floats, islands: Floats, probes: Floats) -> _Guess:
    """Try each region as each island, and return the guess that scores best.

    Args:
        lit: The survey, nonzero where it is bright.
        bright_regions: Shape (n, 4): the centre's x and y, the width and the height of each.
        islands, probes: A maze's `Walls.islands` and `Walls.marks`, turned as it is looked for.
    """
    best = _Guess(score=0.0, left=0.0, top=0.0, scale_x=0.0, scale_y=0.0)
    for island in range(len(islands)):
        island_width, island_height = islands[island, 2], islands[island, 3]
        if min(island_width, island_height) < _LEAST_ISLAND:
            continue
        for region in range(len(bright_regions)):
            width, height = bright_regions[region, 2], bright_regions[region, 3]
            # A small region is also tried half a pixel thinner, and a whole pixel.
            for half_pixels in range(3 if width < _SMALL_SCALE * island_width else 1):
                scale_x = (width - half_pixels / 2) / island_width
                scale_y = (height - half_pixels / 2) / island_height
                if min(scale_x, scale_y) < _LEAST_SCALE:
                    break
                if not _LEAST_ASPECT < scale_x / scale_y < _MOST_ASPECT:
                    break
                left = bright_regions[region, 0] - scale_x * islands[island, 0]
                top = bright_regions[region, 1] - scale_y * islands[island, 1]
                score = _score_guess(lit, probes, left, top, scale_x, scale_y)
                if score > best.score:
                    best = _Guess(score=score, left=left, top=top, scale_x=scale_x, scale_y=scale_y)
    return best


@routine
def _score_guess(
    lit: Image, probes: Floats, left: float, top: float, scale_x: float, scale_y: float
) -> float:
    """About the share of the probes in view that are as they should be, or 0 if it is hopeless.

    Args:
        lit, probes: As for `_best_guess`.
        left, top: Where the guess puts the screen's corner, in the survey's pixels.
        scale_x, scale_y: The survey's pixels to one of the screen's.
    """
    misses = in_view = 0
    for probe in range(len(probes)):
        x, y = left + scale_x * probes[probe, 0], top + scale_y * probes[probe, 1]
        dx, dy = probes[probe, 2], probes[probe, 3]
        reach = int(_PROBE_REACH * (dx * scale_x + dy * scale_y) + 0.5)
        if not (reach <= y < lit.shape[0] - reach and reach <= x < lit.shape[1] - reach):
            continue
        is_lit, should_be_lit = False, dx + dy > 0
        for step in range(-reach, reach + 1):
            is_lit |= lit[int(y + step * dy), int(x + step * dx)] > 0
        in_view += 1
        if is_lit != should_be_lit:
            misses += 1
            if misses > _FREE_MISSES + in_view // _PROBES_PER_MISS:
                return 0.0
    share_in_view = in_view / len(probes)
    if share_in_view < _LEAST_SHARE_IN_VIEW:
        return 0.0
    return 1 - misses / in_view - _OUT_OF_VIEW_PENALTY * (1 - share_in_view)
