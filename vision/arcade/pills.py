"""Keep track of which pills are left, through sprites that hide them and power pills that blink.

In each picture a pill's tile is lit, dark, or unclear, as it is under a sprite. An unclear tile
changes nothing. A tile that contradicts what is believed adds to the *evidence* against that
belief, and a tile that agrees with it clears the evidence. With enough, the belief is changed:

- A plain pill is eaten as soon as its tile is dark.
- A pill comes back after two lit pictures, so that one torn picture changes nothing.
- A power pill is dark half of the time anyway. So it is eaten if it is dark while another is lit,
  or if it stays dark for longer than a blink.

When watching begins in the middle of a game, some pills are hidden from the first picture on. Until
they show, they are guessed from their neighbours. The thresholds were chosen by judgement.
"""

from enum import IntEnum
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.mazes import CORRIDORS, PILLS
from mspacbot.model.codes import DX, DY
from mspacbot.model.jit import kernel, routine
from mspacbot.vision.colours import BRIGHTNESS, Codes
from mspacbot.vision.pictures import Image

from .layout import TILE, WIDTH
from .scene import Scene
from .tracks import Sprite, Tracks, is_covered

Matrix = NDArray[np.int8]
"""Shape (36, 28): 1 for a pill, -1 for a power pill, and 0 for neither."""
_POWER_PILL = -1

_BLINK_PERIOD = 20
"""A power pill is lit for 10 frames and then dark for 10."""
_ENOUGH_EVIDENCE = 24
"""Evidence is counted in frames of darkness, and this is more than a whole blink."""
_ONE_PICTURE_OF_TWO = _ENOUGH_EVIDENCE // 2
_LONGEST_FRUIT_SCORE = 150
"""A pill that is unclear for more frames, with no sprite on it, is not under the score of an eaten
fruit. It is only blurred."""
_LONGEST_HIDDEN_RUN = 8
"""More pills than this in a row are not hidden by sprites. They are only blurred."""

# Levels of brightness, of 255.
_LEAST_IF_NOT_DARK = 45
_MOST_IF_NOT_PILL, _MOST_IF_NOT_POWER_PILL = 70, 140
"""A lit one is brighter than this. Blur dims a plain pill far more, as it is only 2x2 pixels."""
_PILL_TO_SURROUND = 4
"""A plain pill is more than so many times as bright as the pixels around it."""

_FOUR_NEIGHBOURS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))


class _Sight(IntEnum):
    """What one picture shows on a pill's tile."""

    DARK = 0
    UNCLEAR = 1
    LIT = 2


class _Beliefs(NamedTuple):
    """What is known of one maze's pills. All but `tiles` have the shape of a `Matrix`."""

    tiles: NDArray[np.int64]
    """Shape (n, 2): the row and column of each pill of the fresh maze."""
    fresh: Matrix
    """The pills at the start of a level."""
    left: Matrix
    """The pills that are believed to be left."""
    evidence: NDArray[np.int64]
    """The evidence against each belief. For a pill never seen, the frames spent waiting for it."""
    never_seen: NDArray[np.bool_]
    """Which pills have been unclear in every picture so far."""


class Pills:
    """The pills of one maze, over the pictures of one life."""

    def __init__(self, maze: int) -> None:
        self.maze = maze
        """The maze's number, from 1."""
        self.started = False
        """Whether any picture has been taken in."""
        self.in_doubt = False
        """Whether a pill that has never been in view may as well be there as not."""
        fresh = PILLS[maze - 1].copy()
        self._beliefs = _Beliefs(
            tiles=np.ascontiguousarray(np.argwhere(fresh)),
            fresh=fresh,
            left=fresh.copy(),
            evidence=np.zeros(fresh.shape, np.int64),
            never_seen=fresh != 0,
        )
        self._is_guessing = True

    @property
    def matrix(self) -> Matrix:
        """The pills that are believed to be left. The next picture changes this array."""
        return self._beliefs.left

    def update(self, scene: Scene, pac: Sprite, frames: int, moving: bool) -> None:
        """Take in a picture.

        Args:
            scene: The picture, with its tracks up to date.
            pac: Ms. Pac-Man in that picture.
            frames: Game frames since the last picture.
            moving: Some actor has moved, so the game is being played and power pills blink.
        """
        beliefs = self._beliefs
        _weigh_picture(beliefs, scene.codes, BRIGHTNESS, scene.tracks, frames, moving)
        self.started = True
        # Ms. Pac-Man hides the pill on her own tile, but she has eaten it.
        her_tile = pac.y // TILE, pac.x // TILE
        if pac.seen and 0 <= pac.x < WIDTH and (moving or beliefs.never_seen[her_tile]):
            beliefs.left[her_tile], beliefs.never_seen[her_tile] = 0, False
        if self._is_guessing:
            self._guess_hidden_pills(her_tile)

    def _guess_hidden_pills(self, her_tile: tuple[int, int]) -> None:
        """Pills are eaten in runs, so those that have never been in view go by their neighbours."""
        fresh, left, never_seen = self._beliefs.fresh, self._beliefs.left, self._beliefs.never_seen
        # Label 0 is the background, and each other label is a run of hidden pills.
        label_count, labels = cv2.connectedComponents(never_seen.view(np.uint8), connectivity=4)
        self._is_guessing, self.in_doubt = label_count > 1, False
        known = (fresh != 0) & ~never_seen
        bare_corridor = CORRIDORS[self.maze - 1] & (fresh == 0)
        for label in range(1, label_count):
            run = labels == label
            if run.sum() > _LONGEST_HIDDEN_RUN:  # They are there, as an eaten one would be dark.
                never_seen[run] = False
                continue
            around = cv2.dilate(run.view(np.uint8), _FOUR_NEIGHBOURS) > 0
            neighbours_left = np.count_nonzero(left[known & around])
            neighbours_eaten = np.count_nonzero(known & around) - neighbours_left
            all_around_eaten = neighbours_eaten > 0 and neighbours_left == 0
            passed_through = neighbours_eaten > 1 and run.sum() == 1
            if all_around_eaten or passed_through:
                left[run] = 0
                continue
            left[run] = fresh[run]
            # Ms. Pac-Man may have come this far and turned back. A run that is right beside her
            # raises no doubt, as she hides some pill in nearly every picture.
            was_within_reach = neighbours_eaten > 0 or (bare_corridor & around).any()
            is_beside_her = abs(np.argwhere(run) - her_tile).max() <= 1
            if was_within_reach and not is_beside_her:
                self.in_doubt = True


@routine
def _weigh_picture(
    beliefs: _Beliefs, codes: Codes, brightness: Image, tracks: Tracks, frames: int, moving: bool
) -> None:
    """Update the belief in each pill from one picture.

    Args:
        beliefs: They are changed in place.
        codes: The picture's colour codes.
        brightness: The table of each code's brightness.
        tracks: The actors in the picture.
        frames, moving: As for `Pills.update`.
    """
    tiles, fresh, left, evidence, never_seen = beliefs
    blink_is_on = False
    for pill in range(len(tiles)):
        row, column = tiles[pill, 0], tiles[pill, 1]
        if fresh[row, column] == _POWER_PILL:
            blink_is_on |= _see_power_pill(codes, brightness, tracks, row, column) == _Sight.LIT

    for pill in range(len(tiles)):
        row, column = tiles[pill, 0], tiles[pill, 1]
        is_power_pill = fresh[row, column] == _POWER_PILL
        if is_power_pill:
            sight = _see_power_pill(codes, brightness, tracks, row, column)
            waited = _frames_of_darkness(left, row, column, frames)
        else:
            sight = _see_pill(codes, brightness, row, column)
            waited = frames

        if never_seen[row, column]:
            # There is no belief to overturn, so the first picture that tells is believed.
            if sight == _Sight.UNCLEAR and _is_under_sprite(tracks, row, column):
                continue
            evidence[row, column] += waited
            if is_power_pill and sight == _Sight.DARK and not blink_is_on:
                needed = _ENOUGH_EVIDENCE
            elif not is_power_pill and sight == _Sight.UNCLEAR:
                needed = _LONGEST_FRUIT_SCORE
            else:
                needed = 0
        elif sight == _Sight.UNCLEAR:
            continue
        elif (sight == _Sight.LIT) == (left[row, column] != 0):
            evidence[row, column] = 0
            continue
        else:
            needed = _ENOUGH_EVIDENCE
            if sight == _Sight.LIT:
                evidence[row, column] += _ONE_PICTURE_OF_TWO
            elif not is_power_pill:
                evidence[row, column] += _ENOUGH_EVIDENCE
            elif blink_is_on:
                evidence[row, column] += max(_ONE_PICTURE_OF_TWO, frames)
            elif moving:
                evidence[row, column] += waited

        if evidence[row, column] >= needed:
            left[row, column] = 0 if sight == _Sight.DARK else fresh[row, column]
            evidence[row, column], never_seen[row, column] = 0, False


@routine
def _frames_of_darkness(left: Matrix, row: int, column: int, frames: int) -> int:
    """For how many of `frames` a power pill's darkness counts, when no other power pill is lit.

    Pictures that come far apart can all fall in the dark half of the blink. But Ms. Pac-Man cannot
    reach a power pill without eating a pill beside it. So with none of those left, every frame
    counts, and with both left, none does. With one left, what counts is how far the pictures have
    moved on within the blink.
    """
    neighbours_left = 0
    for direction in range(4):
        if left[row + DY[direction], column + DX[direction]] != 0:
            neighbours_left += 1
    if neighbours_left == 0:
        return frames
    if neighbours_left == 1:
        return min(frames % _BLINK_PERIOD, -frames % _BLINK_PERIOD)
    return 0


@routine
def _see_pill(codes: Codes, brightness: Image, row: int, column: int) -> _Sight:
    """A plain pill is a bright dot with dark on all sides. Sprites and scores are never that."""
    x, y = column * TILE, row * TILE
    dot = _mean_brightness(codes, brightness, x + 3, y + 3, 2, 2)
    if dot < _LEAST_IF_NOT_DARK:
        return _Sight.DARK
    to_the_left = _mean_brightness(codes, brightness, x + 1, y + 2, 1, 4)
    to_the_right = _mean_brightness(codes, brightness, x + 6, y + 2, 1, 4)
    above = _mean_brightness(codes, brightness, x + 2, y + 1, 4, 1)
    below = _mean_brightness(codes, brightness, x + 2, y + 6, 4, 1)
    surround = max(to_the_left, to_the_right, above, below)
    if dot > _MOST_IF_NOT_PILL and dot > _PILL_TO_SURROUND * surround:
        return _Sight.LIT
    return _Sight.UNCLEAR


@routine
def _see_power_pill(
    codes: Codes, brightness: Image, tracks: Tracks, row: int, column: int
) -> _Sight:
    """A power pill lights all four quarters of its tile's middle. So may a sprite that is there."""
    darkest = 255
    for down in 2, 4:
        for along in 2, 4:
            x, y = column * TILE + along, row * TILE + down
            darkest = min(darkest, _mean_brightness(codes, brightness, x, y, 2, 2))
    if darkest < _LEAST_IF_NOT_DARK:
        return _Sight.DARK
    if darkest > _MOST_IF_NOT_POWER_PILL and not _is_under_sprite(tracks, row, column):
        return _Sight.LIT
    return _Sight.UNCLEAR


@kernel
def _is_under_sprite(tracks: Tracks, row: int, column: int) -> bool:
    """Whether a sprite may touch the 4x4 pixels in the middle of a tile."""
    return is_covered(tracks, column * TILE + 2, row * TILE + 2, 4)


@kernel
def _mean_brightness(
    codes: Codes, brightness: Image, left: int, top: int, width: int, height: int
) -> int:
    """The mean over a rectangle of pixels, given their codes and each code's brightness."""
    total = 0
    for y in range(top, top + height):
        for x in range(left, left + width):
            total += brightness[codes[y, x]]
    return total // (width * height)
