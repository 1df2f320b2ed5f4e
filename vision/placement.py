"""Where a game's screen lies in a picture, and resampling it to its own pixels."""

from typing import NamedTuple

import cv2
import numpy as np

from .pictures import Floats, Image

# The unit square onto itself, after each number of quarter turns anticlockwise.
_TURNS = np.array(
    [
        [[1, 0, 0], [0, 1, 0]],
        [[0, 1, 0], [-1, 0, 1]],
        [[-1, 0, 1], [0, -1, 1]],
        [[0, -1, 1], [1, 0, 0]],
    ],
    float,
)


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
    """What it would fill if it were flat."""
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
        matrix = self.matrix
        return self.bent(points) @ matrix[:, :2].T + matrix[:, 2]

    def to_flat_screen(self, points: Floats) -> Floats:
        """The inverse of `matrix`, for points of the picture."""
        matrix = self.matrix
        return (points - matrix[:, 2]) @ np.linalg.inv(matrix[:, :2]).T

    def bounds(self) -> Box:
        """The least rectangle that holds the whole screen."""
        if self.bend is None:
            return self.box
        grid = self.to_picture(np.mgrid[0:1:5j, 0:1:5j].reshape(2, -1).T * self.size)
        return Box(*grid.min(axis=0).tolist(), *np.ptp(grid, axis=0).tolist())

    def cut_off(self, shape: tuple[int, ...]) -> Floats:
        """The screen's pixels that a picture lacks at the screen's left, top, right and bottom."""
        corners = self.to_flat_screen(np.array([[0.0, 0.0], shape[1::-1]]))
        return np.r_[corners.min(axis=0), self.size - corners.max(axis=0)].clip(0)


def around(box: Box, margin: float = 0.0) -> tuple[slice, slice]:
    """The rows and columns of a picture that hold a box."""
    left, top = max(0, int(box.x - margin) - 1), max(0, int(box.y - margin) - 1)
    right, bottom = int(box.x + box.width + margin) + 2, int(box.y + box.height + margin) + 2
    return slice(top, max(bottom, 0)), slice(left, max(right, 0))


class Sampler:
    """Gives a picture's colour at the centre of each of the screen's pixels, as upright BGR."""

    def __init__(self, placement: Placement, smooth: bool = False) -> None:
        self.placement, self.box = placement, placement.bounds()
        self._part = rows, columns = around(self.box)
        self._filter = cv2.INTER_LINEAR if smooth else cv2.INTER_NEAREST
        tie = 0.0 if smooth else 0.01  # an even scale puts centres on the border of two pixels
        corner = np.array([columns.start, rows.start]) + 0.5 - tie
        self._matrix = placement.matrix
        self._matrix[:, 2] += self._matrix[:, :2].sum(axis=1) / 2 - corner
        self._is_whole = placement[1:3] == ((0, 0, *placement.size), 0) and placement.bend is None
        self._maps = None
        if placement.bend is not None:
            self._maps = self._curved_maps(corner)

    def _curved_maps(self, corner: Floats) -> tuple[np.ndarray, np.ndarray]:
        """The bend is smooth, so it is worked out at every fourth pixel and interpolated."""
        width, height = self.placement.size
        y, x = np.mgrid[-2 : height + 4 : 4, -2 : width + 4 : 4]
        places = self.placement.to_picture(np.column_stack([x.ravel(), y.ravel()])) - corner
        fine = cv2.resize(places.reshape(*x.shape, 2).astype(np.float32), None, fx=4, fy=4)
        return cv2.split(fine[4 : height + 4, 4 : width + 4])  # type: ignore[return-value]

    def __call__(self, picture: Image) -> Image:
        part, size = picture[self._part], self.placement.size
        if part.size == 0:
            return np.zeros((*size[::-1], 3), np.uint8)
        canvas: np.ndarray
        if self._is_whole and part.shape[1::-1] == size:
            canvas = part.copy()
        elif self._maps is not None:
            canvas = cv2.remap(part, *self._maps, self._filter)
        else:
            flags = cv2.WARP_INVERSE_MAP | self._filter
            canvas = cv2.warpAffine(part, self._matrix, size, flags=flags)
        if canvas.shape[2] == 4:
            canvas = cv2.cvtColor(canvas, cv2.COLOR_BGRA2BGR)
        return np.asarray(canvas, np.uint8)
