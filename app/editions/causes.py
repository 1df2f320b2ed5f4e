"""What a picture shows, where no one edition's vision can say: how many games, or why none."""

import cv2
import numpy as np

from mspacbot.model.observation import Phase
from mspacbot.model.problems import Problem
from mspacbot.vision.arcade.layout import HEIGHT
from mspacbot.vision.arcade.maze_search import search_fully
from mspacbot.vision.arcade.reader import Vision
from mspacbot.vision.atari.maze_search import find_mazes
from mspacbot.vision.atari.quick_checks import looks_like_start_screen
from mspacbot.vision.pictures import Image, checked, survey
from mspacbot.vision.placement import Box, around

_MOST_GAMES = 256
"""The search for games in one picture ends at so many, which only keeps it from being endless."""
_LETTERED = frozenset({Phase.ATTRACT, Phase.MENU})
"""The arcade's screens that have no maze, and are known by their text."""


def why_unread(picture: Image) -> Problem | None:
    """Return why neither edition reads a picture, or None if it is blank or can be read.

    Where there is a maze, its edition's vision names the cause. A screen without one is mended in
    each way in turn, and the cause is whichever mending makes its text readable.
    """
    if checked(picture).size == 0:
        return None
    if atari_mazes := list(find_mazes(picture, any_colour=True)):
        return atari_mazes[0].problem if all(found.problem for found in atari_mazes) else None
    seen = Vision().read(picture)
    if seen.phase not in (None, Phase.BOOT):
        return None
    if seen.problem:
        return seen.problem
    red_and_blue_swapped = picture[..., 2::-1].copy()
    if Vision().read(red_and_blue_swapped).phase in _LETTERED:
        return Problem.SWAPPED
    height, width = picture.shape[:2]
    if height < HEIGHT and width < 2 * height:  # A wide strip would be vast once it is enlarged.
        scale = 2 * HEIGHT / height
        enlarged = np.asarray(cv2.resize(picture, None, fx=scale, fy=scale), np.uint8)
        if Vision().read(enlarged).phase in _LETTERED:
            return Problem.TOO_SMALL
    if looks_like_start_screen(picture):
        return Problem.ATARI_TITLE
    return Problem.OTHER_GAME if survey(picture).lit.any() else None


def find_games(picture: Image) -> list[Box]:
    """Return the screen of each game whose maze is in view, readable or not, in reading order."""
    boxes = [found.box for found in find_mazes(checked(picture), any_colour=True)]
    # The arcade's search finds one game at a time, so each is blacked out before the next search.
    rest = picture.copy()
    while len(boxes) < _MOST_GAMES and (found := search_fully(rest)):
        box = found.placement.bounds()
        rest[around(box, -2)] = 0
        if found.maze is not None:
            boxes.append(box)
    return _in_reading_order(boxes)


def _in_reading_order(boxes: list[Box]) -> list[Box]:
    """Sort boxes row by row. A box begins a new row if it is lower by over half its height."""
    rows: list[list[Box]] = []
    for box in sorted(boxes, key=lambda box: box.y):
        if not rows or box.y > rows[-1][0].y + box.height / 2:
            rows.append([])
        rows[-1].append(box)
    return [box for row in rows for box in sorted(row)]
