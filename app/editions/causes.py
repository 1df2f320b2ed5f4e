"""What a picture shows, where no one edition's vision can say: how many games, or why none."""

import cv2
import numpy as np

from mspacbot.model.observation import Phase
from mspacbot.model.problems import Problem
from mspacbot.vision.arcade.layout import HEIGHT
from mspacbot.vision.arcade.maze_search import search_fully
from mspacbot.vision.arcade.reader import Vision
from mspacbot.vision.atari.glance import looks_like_start_screen
from mspacbot.vision.atari.search import search
from mspacbot.vision.pictures import Image, checked, survey
from mspacbot.vision.placement import Box, around

_MOST_GAMES = 256
_LETTERED = frozenset({Phase.ATTRACT, Phase.MENU})


def why_unread(picture: Image) -> Problem | None:
    """The cause for which neither edition reads a picture. None if it is blank, or can be read."""
    if checked(picture).size == 0:
        return None
    if mazes := list(search(picture, any_colour=True)):
        return mazes[0].problem if all(found.problem for found in mazes) else None
    seen = Vision().read(picture)
    if seen.phase not in (None, Phase.BOOT):
        return None
    if seen.problem:
        return seen.problem
    if Vision().read(picture[..., 2::-1].copy()).phase in _LETTERED:
        return Problem.SWAPPED
    if (scale := 2 * HEIGHT / len(picture)) > 2 and picture.shape[1] < 2 * len(picture):
        enlarged = np.asarray(cv2.resize(picture, None, fx=scale, fy=scale), np.uint8)
        if Vision().read(enlarged).phase in _LETTERED:
            return Problem.TOO_SMALL
    if looks_like_start_screen(picture):
        return Problem.ATARI_TITLE
    return Problem.OTHER_GAME if survey(picture).lit.any() else None


def find_games(picture: Image) -> list[Box]:
    """The screen of each game whose maze is in view, in reading order, readable or not."""
    boxes = [found.box for found in search(checked(picture), any_colour=True)]
    rest = picture.copy()
    while len(boxes) < _MOST_GAMES and (found := search_fully(rest)):
        box = found.placement.bounds()
        rest[around(box, -2)] = 0
        boxes += [box] * (found.maze is not None)
    rows: list[list[Box]] = []
    for box in sorted(boxes, key=lambda box: box.y):
        if not rows or box.y > rows[-1][0].y + box.height / 2:
            rows.append([])
        rows[-1].append(box)
    return [box for row in rows for box in sorted(row)]
