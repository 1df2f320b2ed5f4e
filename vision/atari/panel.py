"""Read the panel below the Atari 2600 maze: the spare lives, the level's fruit and the score.

Digits and fruits are not matched pixel by pixel. Each is told by its *profile*, the number of lit
pixels in each of its lines, which blur hardly changes. A digit has a count for each half of a line,
to tell mirror images such as 2 and 5 apart. The *error* of a reading is the sum of the differences
between the profile that is seen and the known one, in pixels.

Every score ends in 0, so the last digit's error shows how blurred the picture is. Until a game is
started, the copyright stands in place of the score; it is told by fitting no digits.

Brightness runs from 0 to 255. The thresholds were chosen by judgement.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.problems import Problem
from mspacbot.vision.pictures import Image

from .palette import LUMA
from .templates import CLEAR, SOLID, SPRITE_HEIGHT, SPRITE_WIDTH

_Plane = NDArray[np.float32]

_PANEL = np.s_[173:202, 8:136]
"""The rows and columns of the screen. The areas below count from this one's corner."""
_LIVES_AREA = np.s_[:SPRITE_HEIGHT, 4:52]
_FRUIT_AREA = np.s_[:SPRITE_HEIGHT, 118:126]
_SCORE_AREA = np.s_[14:21, 47:95]
_BELOW_SCORE = np.s_[24:, 44:95]
"""The game leaves this black. If it is not, an emulator's notice may be lying over the score."""
_BESIDE_SCORE = np.s_[14:21, 38:46], np.s_[14:21, 96:104]
"""The game leaves these black too. A remake's score may reach into them."""
_LOWER_PANEL = np.s_[SPRITE_HEIGHT + 2 :]
"""All that lies under the lives and the fruit. The game draws only the score there."""
_ROWS_UNDER_SCORE = 16
"""So many rows can be cut off the screen's bottom before the score is touched."""

_LIFE_SLOTS = 3
_DIGITS = 6
_DIGIT_HEIGHT, _DIGIT_WIDTH = 7, 8

_MIN_CONTRAST = 40
"""The brightness above black at which something counts as drawn."""
_NOTICE_CONTRAST = 20
"""The same for a notice, whose box may be dim."""
_MIN_PEAK = 80
"""An area is scaled by its brightest pixel, or by this if that is more, lest noise be read."""
_SHARPENING_GAIN, _SHARPENING_OFFSET = 2.5, 0.6
"""A pixel is unlit up to 24% of the peak, and fully lit from 64%. This drops the halo that blur
puts around a stroke, and makes up for what the stroke has lost."""

_MAX_BLANK_PIXELS = 6
"""A digit's place with no more lit pixels is blank, as those before the score's first digit are."""
_MAX_DIGIT_ERROR, _MAX_FRUIT_ERROR = 11, 16
"""In pixels. Blur does not account for this much, so it is not the cartridge's digit or fruit."""
_MAX_EXCESS_ERROR = 2.5
"""In pixels. A digit whose error is this far above the final 0's may be two digits at once, from
the two frames of a blend."""
_CLEAR_WIN_RATIO = 0.5
"""But it is no such blend if its error is under this share of the next best digit's."""
_COPYRIGHT_ERROR = 1.1 * _DIGIT_HEIGHT
"""In pixels. Five or six characters with a mean error above this are the copyright."""


def _profiles(text: str) -> _Plane:
    """A row of counts for each word of the text, in which each character is one count."""
    return np.array([[int(count) for count in word] for word in text.split()], np.float32)


_DIGIT_PROFILES = _profiles("""
    22222221222221 12111131111113 32023242222003 40030042222222 22240002223222
    42240042002222 32242232002222 40011223221100 32232232222222 32230032223222
""")
"""Measured, for 0 to 9: the lit pixels in the left half of each line, then in the right half."""
_FRUIT_PROFILES = _profiles("""
    2322356642 0045555432 4668877564 4644442244 2137776643 2124445554 1112344554
""")
"""Measured, in the order of `FruitKind`: the lit pixels in each line."""


def _lit_pixels(brightness: _Plane) -> _Plane:
    """How far each pixel of an area counts as lit, from 0 to 1."""
    peak = max(float(brightness.max()), _MIN_PEAK)
    return np.clip(_SHARPENING_GAIN * brightness / peak - _SHARPENING_OFFSET, 0, 1)


class Panel:
    """What the panel says in the last picture."""

    def __init__(self) -> None:
        self.score: int | None = None
        """None if it cannot be read. The last reading stands in for one illegible picture."""
        self.copyright = False
        """Whether the copyright stands in place of the score."""
        self.spare_lives = 0
        self.fruit: int | None = None
        """The index in `FruitKind` of the level's fruit. None if none is drawn."""
        self.fruit_template = np.zeros((SPRITE_HEIGHT, SPRITE_WIDTH), np.int8)
        """The fruit's outline, which is the same in the maze: `SOLID` or `CLEAR` for each pixel."""
        self.genuine = False
        """Whether it has ever been laid out as the cartridge's is. Until then, trust none of it."""
        self.blank = True
        """Whether nothing is drawn under the lives and the fruit, where the score belongs."""
        self._last_pixels = b""
        self._was_legible = True

    def update(self, canvas: Image) -> None:
        """Read the panel of a screen, which is given as 160x210 BGR."""
        panel = canvas[_PANEL]
        pixels = panel.tobytes()
        if pixels == self._last_pixels and self._was_legible:
            return
        self._last_pixels = pixels
        brightness = panel.astype(np.float32) @ LUMA

        slots = brightness[_LIVES_AREA].reshape(SPRITE_HEIGHT, _LIFE_SLOTS, -1)[:, :, :SPRITE_WIDTH]
        self.spare_lives = int(np.count_nonzero(slots.mean(axis=(0, 2)) > _MIN_CONTRAST))

        score_area = brightness[_SCORE_AREA]
        score_is_drawn = bool(np.ptp(score_area) >= _MIN_CONTRAST)
        self.blank = bool(np.ptp(brightness[_LOWER_PANEL]) < _MIN_PEAK)
        under_notice = bool(brightness[_BELOW_SCORE].max() > score_area.min() + _NOTICE_CONTRAST)

        fruit_is_genuine = self._read_fruit(_lit_pixels(brightness[_FRUIT_AREA]))
        lit = _lit_pixels(score_area)
        beside = max(brightness[part].max() for part in _BESIDE_SCORE)
        if beside > score_area.min() + _MIN_PEAK and (under_notice or not self.genuine):
            lit[:] = 0  # The area holds only a part of some lettering, which is no number to trust.
        score_is_genuine = self._read_score(lit, under_notice)
        # The copyright shows only between games, so any text beside spare lives is a remake's.
        if self.copyright and self.spare_lives > 0:
            score_is_genuine = False
        score_is_excused = under_notice and score_is_drawn
        # The cartridge's variant with one ghost draws nothing in the fruit's place.
        is_variant = self.fruit is None and self.score is not None and self.spare_lives > 0
        if is_variant or (fruit_is_genuine and (score_is_genuine or score_is_excused)):
            self.genuine = True

    def why_not_genuine(self, cut_off_below: float) -> Problem:
        """What is amiss with the panel, in a picture that lacks so many of the screen's rows."""
        if cut_off_below > _ROWS_UNDER_SCORE:
            return Problem.CROPPED
        return Problem.BLANK_PANEL if self.blank else Problem.ATARI_REMAKE

    def _read_fruit(self, lit: _Plane) -> bool:
        """Set `fruit` and `fruit_template`. Returns whether it is one of the cartridge's fruits."""
        errors = np.abs(_FRUIT_PROFILES - lit.sum(axis=1)).sum(axis=1)
        self.fruit = int(errors.argmin()) if lit.any() else None
        self.fruit_template = np.where(lit > 0.5, SOLID, CLEAR).astype(np.int8)
        return bool(errors.min() < _MAX_FRUIT_ERROR)

    def _read_score(self, lit: _Plane, under_notice: bool) -> bool:
        """Set `score` and `copyright`. Returns whether the lettering is the cartridge's.

        Args:
            lit: Shape (7, 48): how far each pixel of the score's area is lit.
            under_notice: Whether an emulator's notice may cover part of it.
        """
        half_lines = lit.reshape(_DIGIT_HEIGHT, _DIGITS, 2, _DIGIT_WIDTH // 2).sum(axis=3)
        profiles = half_lines.transpose(1, 2, 0).reshape(_DIGITS, -1)  # [place, count]
        errors = np.abs(profiles[:, None] - _DIGIT_PROFILES).sum(axis=2)  # [place, digit]
        zero_error = errors[-1, 0]
        ends_in_zero = bool(zero_error < _MAX_DIGIT_ERROR)
        errors = errors[profiles.sum(axis=1) > _MAX_BLANK_PIXELS]
        best, runner_up = np.sort(errors, axis=1)[:, :2].T

        is_text = bool(len(best) >= _DIGITS - 1 and best.mean() > _COPYRIGHT_ERROR)
        if under_notice:
            # The notice may be what spoils the 0, so that error excuses the others only so far.
            is_clear = best < min(zero_error, _MAX_EXCESS_ERROR) + _MAX_EXCESS_ERROR
        else:
            self.copyright = is_text
            wins_clearly = (best < _CLEAR_WIN_RATIO * runner_up) & (best < _MAX_DIGIT_ERROR)
            is_clear = (best < zero_error + _MAX_EXCESS_ERROR) | wins_clearly

        digits = "".join(map(str, errors.argmin(axis=1)))
        # The cartridge puts no 0 before a score. A remake may, or its own digits may all look so.
        if not (self.genuine or is_text) and len(digits) > 1 and digits.startswith("0"):
            ends_in_zero = False

        legible = ends_in_zero and not is_text and bool(is_clear.all())
        if legible:
            self.score = int(digits)
            self.copyright = False
        elif self.copyright or not self._was_legible:
            self.score = None
        self._was_legible = legible
        return ends_in_zero or self.copyright
