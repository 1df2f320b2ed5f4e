"""Where a game's screen lies in a picture, and resampling it to its own pixels.

The *screen* is the game's own image, such as the arcade's 224x288 pixels. The *picture* is what was
captured: it may show the screen anywhere, scaled, turned on its side, or curved like a tube. A
`Placement` maps a point of the screen to the picture in two steps: the bend, if there is one, and
then an affine map. A `Sampler` uses that to cut the screen out again, as an upright *canvas*.

Points are arrays of shape (n, 2), with x before y.
"""

from functools import cached_property
from typing import NamedTuple

import cv2
import numpy as np

from .pictures import Floats, Image
from .pixel_grids import Indices, pixels_at

# The affine map of the unit square onto itself, for each number of quarter turns anticlockwise.
_TURNS = np.array(
    [
        [[1, 0, 0], [0, 1, 0]],
        [[0, 1, 0], [-1, 0, 1]],
        [[-1, 0, 1], [0, -1, 1]],
        [[0, -1, 1], [1, 0, 0]],
    ],
    float,
)


_TIE_BREAK = 0.01
"""In picture pixels. At an even scale, a screen pixel's centre falls just on the border of two of
them. This nudge keeps rounding errors from choosing now one and now the other."""
_BEND_STEP = 4
"""In screen pixels. A bend is smooth, so it is worked out only this often, and interpolated."""


class Box(NamedTuple):
    """A rectangle of a picture, in the picture's pixels."""

    x: float
    y: float
    width: float
    height: float


class Placement(NamedTuple):
    """The map from a screen's pixels to a picture's. Pixel (0, 0) has its centre at (0.5, 0.5)."""

    size: tuple[int, int]
    """The screen's own width and height."""
    box: Box
    """The part of the picture that the screen would fill if it were flat."""
    turns: int = 0
    """Quarter turns anticlockwise."""
    bend: Floats | None = None
    """Of a curved screen: a `PolynomialTransform`'s parameters, with both axes from -1 to 1."""

    @property
    def matrix(self) -> Floats:
        """Shape (2, 3): the map without its bend."""
        x, y, width, height = self.box
        matrix = _TURNS[self.turns] * [[width], [height]] / [*self.size, 1]
        matrix[:, 2] += x, y
        return matrix

    @property
    def scale(self) -> Floats:
        """The picture's pixels to one of the screen's, across the screen and down it."""
        return abs(self.matrix[:, :2]).sum(axis=0)

    def bent(self, points: Floats) -> Floats:
        """Where points of shape (n, 2) seem to be on the flat screen."""
        if self.bend is None:
            return points
        from skimage.transform import PolynomialTransform

        half = np.divide(self.size, 2)
        return (PolynomialTransform(self.bend)(points / half - 1) + 1) * half

    def to_picture(self, points: Floats) -> Floats:
        """Where points of the screen are in the picture."""
        matrix = self.matrix
        return self.bent(points) @ matrix[:, :2].T + matrix[:, 2]

    def to_flat_screen(self, points: Floats) -> Floats:
        """Where points of the picture are on the screen, if it is taken to be flat."""
        matrix = self.matrix
        return (points - matrix[:, 2]) @ np.linalg.inv(matrix[:, :2]).T

    def bounds(self) -> Box:
        """The least rectangle that holds the whole screen."""
        if self.bend is None:
            return self.box
        five_by_five = np.mgrid[0:1:5j, 0:1:5j].reshape(2, -1).T
        grid = self.to_picture(five_by_five * self.size)
        return Box(*grid.min(axis=0).tolist(), *np.ptp(grid, axis=0).tolist())

    def cut_off(self, shape: tuple[int, ...]) -> Floats:
        """How many of the screen's pixels a picture of this shape lacks, at the screen's left, top,
        right and bottom."""
        height, width = shape[:2]
        corners = self.to_flat_screen(np.array([[0.0, 0.0], [width, height]]))
        return np.r_[corners.min(axis=0), self.size - corners.max(axis=0)].clip(0)


def around(box: Box, margin: float = 0.0) -> tuple[slice, slice]:
    """The rows and columns of a picture that hold a box, grown by `margin` and a spare pixel."""
    left, top = max(0, int(box.x - margin) - 1), max(0, int(box.y - margin) - 1)
    right, bottom = int(box.x + box.width + margin) + 2, int(box.y + box.height + margin) + 2
    return slice(top, max(bottom, 0)), slice(left, max(right, 0))


def boxes_after_resize(box: Box, old: tuple[int, ...], new: tuple[int, ...]) -> list[Box]:
    """Where a screen most likely is, once its picture's shape has changed from `old` to `new`.

    It is in the middle and as large as before, if bars around it have been cut off or added. Or it
    is as large as will fit there. Or it has been stretched along with the picture.
    """
    (old_height, old_width), (height, width) = old[:2], new[:2]

    def centred(scale: float) -> Box:
        across, down = round(scale * box.width), round(scale * box.height)
        return Box((width - across) // 2, (height - down) // 2, across, down)

    wider, higher = width / old_width, height / old_height
    stretched = Box(box.x * wider, box.y * higher, box.width * wider, box.height * higher)
    fitted = centred(min(width / box.width, height / box.height))
    return [each for each in (centred(1), fitted, stretched) if min(each.width, each.height) >= 1]


class Sampler:
    """Gives a picture's colour at the centre of each of the screen's pixels, as upright BGR."""

    def __init__(self, placement: Placement, smooth: bool = False) -> None:
        """With `smooth` it interpolates between pixels. Otherwise it takes the nearest one."""
        self.placement = placement
        self.box = placement.bounds()
        self._part = rows, columns = around(self.box)
        self._filter = cv2.INTER_LINEAR if smooth else cv2.INTER_NEAREST
        # OpenCV is given only a part of the picture, and has pixels' centres at whole numbers. So
        # the map's input moves by half a screen pixel, and its output to that part's first centre.
        corner = np.array([columns.start, rows.start]) + 0.5 - (0.0 if smooth else _TIE_BREAK)
        self._matrix = placement.matrix
        self._matrix[:, 2] += self._matrix[:, :2].sum(axis=1) / 2 - corner
        is_upright_and_flat = placement.turns == 0 and placement.bend is None
        self._is_identity = is_upright_and_flat and placement.box == Box(0, 0, *placement.size)
        starts_inside = min(self.box.x, self.box.y) >= 0
        is_plain = is_upright_and_flat and starts_inside and not smooth
        self._picks_pixels = is_plain and not self._is_identity
        self._maps = None
        if placement.bend is not None:
            self._maps = self._curved_maps(corner)

    def _curved_maps(self, corner: Floats) -> tuple[np.ndarray, np.ndarray]:
        """For `cv2.remap`: the x and the y, counted from `corner`, of each of the screen's
        pixels."""
        width, height = self.placement.size
        step = _BEND_STEP
        # The centres of blocks of pixels, with a spare block on each side to interpolate from.
        y, x = np.mgrid[-step // 2 : height + step : step, -step // 2 : width + step : step]
        places = self.placement.to_picture(np.column_stack([x.ravel(), y.ravel()])) - corner
        fine = cv2.resize(places.reshape(*x.shape, 2).astype(np.float32), None, fx=step, fy=step)
        map_x, map_y = cv2.split(fine[step : height + step, step : width + step])
        return map_x, map_y

    @cached_property
    def _nearest_pixels(self) -> tuple[Indices, Indices]:
        """The picture's row for each row of an upright, flat screen, and the same for columns."""

        def nearest(start: float, length: float, count: int) -> Indices:
            centres = start + (np.arange(count) + 0.5) * length / count
            return (centres + _TIE_BREAK).astype(np.uint32)

        box, (width, height) = self.box, self.placement.size
        return nearest(box.y, box.height, height), nearest(box.x, box.width, width)

    def __call__(self, picture: Image) -> Image:
        """The screen in a BGR or BGRA picture, as a new array. What the picture lacks is black."""
        if self._picks_pixels and picture.flags.carray:
            rows, columns = self._nearest_pixels
            if rows[-1] < picture.shape[0] and columns[-1] < picture.shape[1]:
                return pixels_at(picture, rows, columns)
        part, size = picture[self._part], self.placement.size
        if part.size == 0:
            return np.zeros((*size[::-1], 3), np.uint8)
        canvas: np.ndarray
        if self._is_identity and part.shape[1::-1] == size:
            canvas = part.copy()
        elif self._maps is not None:
            canvas = cv2.remap(part, *self._maps, self._filter)
        else:
            flags = cv2.WARP_INVERSE_MAP | self._filter
            canvas = cv2.warpAffine(part, self._matrix, size, flags=flags)
        if canvas.shape[2] == 4:
            canvas = cv2.cvtColor(canvas, cv2.COLOR_BGRA2BGR)
        return np.asarray(canvas, np.uint8)
