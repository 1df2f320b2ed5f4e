"""A clip as the page stores it: a still, and the rectangles that change from picture to picture.

This suits the game far better than a video codec does. Its screen has few colours and sharp edges,
and little moves but sprites, which look alike again and again. So five seconds of a clean dump keep
their look in about 20 kB, where H.264 smears them in 70. The noise of a compressed dump is kept out
by rounding to a few colours, and by passing over small changes.

`Clip.changes` is a zlib stream, which `page.js` and `unpack` read. Numbers are little-endian:

1. the numbers of colours, pictures and rectangles, as uint32;
2. each picture's milliseconds from the first, as uint32;
3. the number of each picture's rectangles, as uint16;
4. the rectangles' lefts, then their tops, widths and heights, as uint16;
5. each colour's red, green and blue, as bytes;
6. each rectangle's pixels row by row, as bytes that are numbers of colours.

Each picture's rectangles are drawn on the picture before it, and those of the first on the still.
"""

import io
import zlib
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from mspacbot.capture import Picture

_BINS = 2**15
"""Colours are told apart by the first five bits of each channel."""
_COLOURS, _THINNED_COLOURS = 28, 16
"""A clip's most. The game has about 20. With fewer than 16, a noisy ghost may take another's."""
_LEAST_DISTANCE = 32
"""Between two of a clip's colours. Nearer ones would only tell one grain of noise from another."""
_LEAST_CHANGE, _HIGHEST_LEAST_CHANGE = 36, 110
"""A pixel is drawn anew only if a channel has changed by more. In noise this is raised."""
_NOISE_PERCENTILE, _NOISE_MARGIN = 95, 2.2
"""Sprites change less than 5% of a picture, so that percentile of the changes is noise. Hardly any
noise is so many times as large."""
_LEAST_PIXELS, _SPECK_SQUARE = 3, (5, 5)
"""A changed pixel is a speck unless the square round it has so many. A pill has four."""
_JOIN = np.ones((3, 3), np.uint8)
"""Changed pixels that are within this of each other go into one rectangle, as a sprite's do."""
_STILL_SHARE = 0.4
"""Of a clip's bytes, the most for its still. Only heavy noise needs as much."""
_STILL_QUALITIES = 60, 30, 10, 0
"""WebP's, of 100. They are tried in turn for a still that is too large without loss."""
_THINNING_POWER, _THINNING_MARGIN = 1.25, 0.95
"""A clip's pictures go by about this power of its bytes, since fewer pictures each differ more.
Thinning aims a little lower, so that it seldom takes a second try."""
_FEWEST_PICTURES = 4
"""A clip is not thinned to fewer. It would show too little, and only its still is kept."""


class Clip(NamedTuple):
    still: bytes
    """A WebP picture."""
    changes: bytes
    """Empty if there is only the still."""
    times: Sequence[float]
    """The seconds of each picture from the first."""

    @property
    def size(self) -> int:
        return len(self.still) + len(self.changes)


class _Rectangle(NamedTuple):
    left: int
    top: int
    width: int
    height: int

    @property
    def place(self) -> tuple[slice, slice]:
        return slice(self.top, self.top + self.height), slice(self.left, self.left + self.width)


def pack(
    still: Picture, pictures: Sequence[Picture], times: Sequence[float], most_bytes: int
) -> Clip:
    """Store BGR pictures of one size, or if they take too many bytes, only some, evenly spread.

    Args:
        still: The picture to show while the clip does not play.
        pictures: The clip's own. There may be none.
        times: The seconds of each from the first.
        most_bytes: The limit for all of it. It is passed only by a still that cannot be smaller.
    """
    return thinned(_pack(still, pictures, times, _COLOURS, most_bytes), most_bytes)


def thinned(clip: Clip, most_bytes: int) -> Clip:
    """Make a clip fit into so many bytes with fewer pictures and colours. It stays as long."""
    if clip.size <= most_bytes:
        return clip
    (still, pictures), times = unpack(clip), clip.times
    count = len(pictures)
    while clip.size > most_bytes:
        if count <= _FEWEST_PICTURES:
            return _pack(still, [], [], _THINNED_COLOURS, most_bytes)
        room = most_bytes - min(len(clip.still), _STILL_SHARE * most_bytes)
        share = room / max(len(clip.changes), room)
        count = max(int(count * _THINNING_MARGIN * share**_THINNING_POWER), _FEWEST_PICTURES)
        kept = np.linspace(0, len(pictures) - 1, count).round().astype(int)
        some, their_times = [pictures[n] for n in kept], [times[n] for n in kept]
        clip = _pack(still, some, their_times, _THINNED_COLOURS, most_bytes)
    return clip


def _pack(
    still: Picture,
    pictures: Sequence[Picture],
    times: Sequence[float],
    most_colours: int,
    most_bytes: int,
) -> Clip:
    least_change = _least_change(pictures)
    shown, counts, rectangles, patches = still.copy(), [], [], []
    for picture in pictures:
        changed = _changed(shown, picture, least_change)
        counts.append(len(changed))
        for rectangle in changed:
            shown[rectangle.place] = patch = picture[rectangle.place]
            patches.append(patch.reshape(-1, 3))
        rectangles += changed
    colours, numbers = _in_few_colours(np.vstack([still.reshape(-1, 3), *patches]), most_colours)
    in_still, in_patches = np.split(numbers, [still[..., 0].size])
    webp = _webp(colours[in_still].reshape(still.shape), _STILL_SHARE * most_bytes)
    if not pictures:
        return Clip(webp, b"", times)
    parts = (
        np.array([len(colours), len(pictures), len(rectangles)], "<u4"),
        np.rint(np.multiply(times, 1000)).astype("<u4"),
        np.array(counts, "<u2"),
        np.array(rectangles, "<u2").T,
        colours[:, ::-1],
        in_patches,
    )
    return Clip(webp, zlib.compress(b"".join(part.tobytes() for part in parts)), times)


def unpack(clip: Clip) -> tuple[Picture, list[Picture]]:
    """Return the still and the pictures, as `pack` takes them."""
    still = np.ascontiguousarray(np.array(Image.open(io.BytesIO(clip.still)))[..., 2::-1])
    if not clip.changes:
        return still, []
    stream = io.BytesIO(zlib.decompress(clip.changes))

    def read(kind: str, count: int) -> NDArray[np.integer]:
        return np.frombuffer(stream.read(count * np.dtype(kind).itemsize), kind)

    colour_count, picture_count, rectangle_count = read("<u4", 3).tolist()
    _times, counts = read("<u4", picture_count), read("<u2", picture_count)
    rectangles = map(_Rectangle._make, read("<u2", 4 * rectangle_count).reshape(4, -1).T.tolist())
    colours = read("u1", 3 * colour_count).reshape(-1, 3)[:, ::-1]
    pictures, shown = [], still.copy()
    for count in counts:
        for _ in range(count):
            each = next(rectangles)
            numbers = read("u1", each.width * each.height).reshape(each.height, each.width)
            shown[each.place] = colours[numbers]
        pictures.append(shown.copy())
    return still, pictures


def _webp(picture: Picture, most_bytes: float) -> bytes:
    """The picture at the best quality that fits, or as small as can be if none does."""
    image, tries = Image.fromarray(picture[..., ::-1]), []
    without_loss = {"lossless": True, "quality": 50}  # Here the quality is how hard it tries.
    for options in without_loss, *({"quality": quality} for quality in _STILL_QUALITIES):
        image.save(file := io.BytesIO(), "WEBP", method=2, **options)
        tries.append(file.getvalue())
        if len(tries[-1]) <= most_bytes:
            break
    return min(tries, key=len)


def _least_change(pictures: Sequence[Picture]) -> float:
    """The change in a channel that is more than noise, judged by the calmest of a few pairs."""
    pairs = list(pairwise(pictures))
    changes = (cv2.absdiff(*pair)[::4] for pair in pairs[:: len(pairs) // 3 + 1])
    noise = min((float(np.percentile(each, _NOISE_PERCENTILE)) for each in changes), default=0)
    return min(max(_NOISE_MARGIN * noise, _LEAST_CHANGE), _HIGHEST_LEAST_CHANGE)


def _changed(shown: Picture, picture: Picture, least_change: float) -> list[_Rectangle]:
    """The rectangles in which a picture differs from what is shown, by more than noise would."""
    _, channels = cv2.threshold(cv2.absdiff(shown, picture), least_change, 255, cv2.THRESH_BINARY)
    differs = cv2.min(cv2.cvtColor(channels, cv2.COLOR_BGR2GRAY), 1)  # 1 where any channel differs.
    nearby = cv2.boxFilter(differs, -1, _SPECK_SQUARE, normalize=False)
    differs = differs * (nearby >= _LEAST_PIXELS)
    outlines, _ = cv2.findContours(
        cv2.dilate(differs, _JOIN), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
    )
    return [_Rectangle(*cv2.boundingRect(outline)) for outline in outlines]


def _in_few_colours(pixels: Picture, most: int) -> tuple[Picture, NDArray[np.uint8]]:
    """Choose some of a list of pixels' colours. Return them, and the nearest for each pixel.

    The commonest is first. Each next is the one that the others stand for worst, by its distance
    from them and a little by how common it is, so that a small sprite keeps its own colour.
    """
    bins = cv2.cvtColor(pixels[None], cv2.COLOR_BGR2BGR555).view(np.uint16).ravel()
    counts = np.bincount(bins, minlength=_BINS)
    used = np.flatnonzero(counts)
    an_example = np.zeros(_BINS, np.intp)
    an_example[bins] = np.arange(len(bins))
    colours, weights = pixels[an_example[used]], np.sqrt(counts[used])

    chosen: list[int] = []
    errors, nearest = np.full(len(used), 3 * 256.0**2), np.zeros(_BINS, np.uint8)
    while len(chosen) < most and (is_far := errors >= _LEAST_DISTANCE**2).any():
        chosen.append(int((is_far * errors * weights).argmax()))
        distances = np.square(colours - colours[chosen[-1]].astype(float)).sum(axis=1)
        nearest[used[distances < errors]] = len(chosen) - 1
        errors = np.minimum(errors, distances)
    return colours[chosen], nearest[bins]
