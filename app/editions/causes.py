"""What a picture shows, where no one edition's vision can say: how many games, or why none."""

from collections.abc import Iterator

import cv2
import numpy as np

from mspacbot.model.arcade.mazes import CORRIDORS
from mspacbot.model.atari import mazes as atari_layout
from mspacbot.model.observation import Phase
from mspacbot.model.problems import Problem
from mspacbot.vision.arcade import layout, screens
from mspacbot.vision.arcade.maze_search import LEAST_SCALE, LEAST_SIDE, search_fully
from mspacbot.vision.arcade.reader import Vision
from mspacbot.vision.atari import maze_search as atari_search
from mspacbot.vision.atari.quick_checks import looks_like_start_screen
from mspacbot.vision.colours import NEUTRAL, Encoder
from mspacbot.vision.pictures import Image, checked, survey
from mspacbot.vision.placement import Box, Placement, Sampler, around
from mspacbot.vision.thumbnails import likely_screens, maze_likeness

_MOST_GAMES = 256
"""The search for games in one picture ends at so many, which only keeps it from being endless."""
_LETTERED = frozenset({Phase.ATTRACT, Phase.MENU})
"""The arcade's screens that have no maze, and are known by their text."""
_HER_LETTERING = screens.Screen.TITLE, screens.Screen.START
"""The same two, as kinds of screen."""
_ARCADE_SIZE = layout.WIDTH, layout.HEIGHT
_ATARI_SIZE = atari_layout.WIDTH, atari_layout.HEIGHT
_ARCADE_WALLS = ~CORRIDORS[:, layout.TOP // layout.TILE : layout.BOTTOM // layout.TILE]
_LEAST_THUMBNAIL_LIKENESS = 0.42
"""The correlation with a maze's walls at which a picture is taken to show it. Thumbnails of other
games, Pac-Man among them, measured up to 0.35, and those of hers mostly over 0.6."""
_THUMBNAIL_GAINS = 1, 2
"""Shrinking dims thin lettering, so a thumbnail is also tried twice as bright."""


def why_unread(picture: Image) -> Problem | None:
    """Return why neither edition reads a picture, or None if it is blank or can be read.

    Where there is a maze, its edition's vision names the cause. Any other picture is mended in
    each way in turn, and the cause is whichever mending makes the game show.
    """
    if checked(picture).size == 0:
        return None
    if mazes := list(atari_search.find_mazes(picture, any_colour=True)):
        return mazes[0].problem if all(found.problem for found in mazes) else None
    seen = Vision().read(picture)
    if seen.phase not in (None, Phase.BOOT):
        return None
    # The walls of a squashed maze can pass for the heading of Pac-Man's title screen.
    if seen.problem not in (None, Problem.PAC_MAN_TITLE):
        return seen.problem
    if problem := _why_maze_is_not_found(picture) or seen.problem:
        return problem
    red_and_blue_swapped = picture[..., 2::-1].copy()
    if Vision().read(red_and_blue_swapped).phase in _LETTERED:
        return Problem.SWAPPED
    if problem := _why_screen_is_not_found(picture):
        return problem
    if looks_like_start_screen(picture):
        return Problem.ATARI_TITLE
    return Problem.OTHER_GAME if survey(picture).lit.any() else None


def _why_maze_is_not_found(picture: Image) -> Problem | None:
    """If the picture has the rough look of a maze, whether that is too small or is distorted."""
    for screen in likely_screens(picture):
        green, brightest = screen[..., 1].copy(), screen[..., :3].max(axis=2)
        if maze_likeness(green, atari_search.WALL_PATTERNS) > _LEAST_THUMBNAIL_LIKENESS:
            is_small = _scale(green, _ATARI_SIZE) < atari_search.MIN_READ_SCALE
            return Problem.ATARI_TOO_SMALL if is_small else Problem.ATARI_DISTORTED
        for turns in 0, 1, 3:  # Some emulators save the arcade's screen on its side.
            upright = np.ascontiguousarray(np.rot90(brightest, turns))
            if maze_likeness(upright, _ARCADE_WALLS) > _LEAST_THUMBNAIL_LIKENESS:
                return _small_or_distorted(upright)
    return None


def _why_screen_is_not_found(picture: Image) -> Problem | None:
    """If the arcade's screen shows once the picture is enlarged or stretched, why not now."""
    height, width = picture.shape[:2]
    if height < layout.HEIGHT and width < 2 * height:  # A wide strip would be vast if enlarged.
        scale = 2 * layout.HEIGHT / height
        enlarged = np.asarray(cv2.resize(picture, None, fx=scale, fy=scale), np.uint8)
        seen = Vision().read(enlarged)
        if seen.phase in _LETTERED or seen.maze or seen.problem is Problem.TOO_SMALL:
            return Problem.TOO_SMALL
    for screen in likely_screens(picture):
        stretched = cv2.resize(screen[..., :3], _ARCADE_SIZE, interpolation=cv2.INTER_AREA)
        for gain in _THUMBNAIL_GAINS:
            canvas = np.asarray(cv2.convertScaleAbs(stretched, alpha=gain), np.uint8)
            if _kind_of_screen(canvas) in _HER_LETTERING:
                return _small_or_distorted(screen)
    return None


def _scale(screen: Image, size: tuple[int, int]) -> float:
    """A screen's pixels to one of the game's, of this width and height, where they are fewest."""
    return float(min(screen.shape[1] / size[0], screen.shape[0] / size[1]))


def _small_or_distorted(screen: Image) -> Problem:
    return Problem.TOO_SMALL if _scale(screen, _ARCADE_SIZE) < LEAST_SCALE else Problem.DISTORTED


def _kind_of_screen(canvas: Image) -> screens.Screen:
    return screens.classify(Encoder(layout.HEIGHT, layout.WIDTH)(canvas, NEUTRAL))


def find_title_beside_pac_man(picture: Image) -> Box | None:
    """Return where her title or start screen is, in a picture that also shows Pac-Man.

    Vision does not look on for those once it has found Pac-Man.
    """
    # Windows may touch with no border between them, so each side of Pac-Man is also tried alone.
    parts = [(0, 0, picture)]
    if (found := search_fully(picture)) and found.maze is None:
        rows, columns = around(found.placement.bounds(), -1)
        parts += [
            (0, 0, picture[:, : columns.start]),
            (columns.stop, 0, picture[:, columns.stop :]),
            (0, 0, picture[: rows.start]),
            (0, rows.stop, picture[rows.stop :]),
        ]
    for left, top, part in parts:
        if min(part.shape[:2]) < LEAST_SIDE:
            continue
        for placement, allowed in screens.candidates(survey(part), part.shape[:2]):
            kind = _kind_of_screen(Sampler(placement)(part))
            if kind in _HER_LETTERING and kind in allowed:
                x, y, width, height = placement.box
                return Box(left + x, top + y, width, height)
    return None


def find_games(picture: Image) -> list[Box]:
    """Return the screen of each game whose maze is in view, readable or not, in reading order."""
    return _in_reading_order([placement.bounds() for placement in find_placements(picture)])


def find_placements(picture: Image) -> Iterator[Placement]:
    """Yield how the screen of each game whose maze is in view lies in a picture, in no order."""
    for maze in atari_search.find_mazes(checked(picture), any_colour=True):
        yield Placement(_ATARI_SIZE, maze.box)
    # The arcade's search finds one game at a time, so each is blacked out before the next search.
    rest = picture.copy()
    for _ in range(_MOST_GAMES):
        if not (found := search_fully(rest)):
            return
        rest[around(found.placement.bounds(), -2)] = 0
        if found.maze is not None:
            yield found.placement


def _in_reading_order(boxes: list[Box]) -> list[Box]:
    """Sort boxes row by row. A box begins a new row if it is lower by over half its height."""
    rows: list[list[Box]] = []
    for box in sorted(boxes, key=lambda box: box.y):
        if not rows or box.y > rows[-1][0].y + box.height / 2:
            rows.append([])
        rows[-1].append(box)
    return [box for row in rows for box in sorted(row)]
