"""Stored pictures of any depth and with any channels, as 8-bit BGR."""

import io
import os
import warnings
from collections.abc import Callable
from typing import IO, Any

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image

from mspacbot.capture.source import CaptureError, Picture

MOST_PIXELS = 36_000_000
"""The largest picture that is read. An 8K screen has 33 million."""
MOST_IMAGE_BYTES = 8 * MOST_PIXELS + 2**20
"""The largest image file: four channels of 16 bits, unpacked, and room for headers."""

_FOR_OPENCV = ("PNG", "JPEG", "MPO", "BMP", "WEBP")
"""The formats that OpenCV decodes faster than Pillow."""
_NOT_FOR_PILLOW = {"EPS", "MPEG", "WMF", "BUFR", "GRIB", "HDF5"}
"""The formats that Pillow knows, but would need another program to decode."""


def quieten_opencv() -> None:
    """Keep the complaints of OpenCV and its FFmpeg off the terminal: we say what is wrong."""
    os.environ.setdefault("OPENCV_FFMPEG_LOGLEVEL", "-8")
    if "OPENCV_LOG_LEVEL" not in os.environ:
        logging = getattr(cv2.utils, "logging", cv2)
        logging.setLogLevel(0)


def check_size(name: object, width: int, height: int) -> None:
    """Refuse a picture that is past the limit, before any memory is spent on it."""
    if width * height > MOST_PIXELS:
        raise CaptureError(
            f"{name} has a picture of {width}x{height}, past the limit of {MOST_PIXELS:,} pixels. "
            "Crop it to the game or scale it down."
        )


def read_at_most(file: IO[bytes], size: int) -> bytearray:
    """`file.read(size)` without setting aside more memory than the file can fill."""
    data = bytearray()
    while len(data) < size and (block := file.read(min(size - len(data), 2**20))):
        data += block
    return data


def open_image(name: object, file: IO[bytes]) -> Image.Image | None:
    """Read an image's header, and check its size. Returns None if Pillow does not know it.

    `name` is for messages, and tells a TGA file. Nothing is decoded yet.
    """
    Image.init()
    marked = [kind for kind, (_, has_mark) in Image.OPEN.items() if has_mark]
    formats = [kind for kind in marked if kind not in _NOT_FOR_PILLOW]
    if str(name).lower().endswith(".tga"):  # This format has no mark in its first bytes.
        formats.append("TGA")
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(file, formats=formats)
            getattr(image, "is_animated", None)  # This may read on, so let it fail here.
    except Image.DecompressionBombError:
        raise CaptureError(
            f"{name} is far past the limit of {MOST_PIXELS:,} pixels. Crop it to the game."
        ) from None
    except Exception:  # On a damaged file, Pillow's readers raise nearly every kind.
        return None
    check_size(name, *image.size)
    return image


def decode_image(
    name: object, data: bytes, inspect: Callable[[Image.Image], None] = lambda image: None
) -> Picture | None:
    """An image file's first picture, or None where it is damaged. `inspect` gets its header."""
    header = open_image(name, io.BytesIO(data))
    if header is None or (header.format == "PNG" and b"IEND" not in data):
        return None
    inspect(header)
    # Only JPEG, which has no alpha, is turned upright by its EXIF tag.
    flags = cv2.IMREAD_COLOR if header.format in ("JPEG", "MPO") else cv2.IMREAD_UNCHANGED
    try:
        if header.format not in _FOR_OPENCV:
            return from_pillow(header)
        image = cv2.imdecode(np.frombuffer(data, np.uint8), flags)
    except Exception:
        return None
    return None if image is None else to_bgr(image)


def from_pillow(image: Image.Image) -> Picture:
    """Decode the picture that an image is at."""
    return to_bgr(cv2.cvtColor(np.asarray(image.convert("RGBA")), cv2.COLOR_RGBA2BGRA))


def to_bgr(image: NDArray[Any]) -> Picture:
    """Grey, BGR or BGRA of any number type. What is wholly see-through becomes black."""
    picture: NDArray[Any] = _to_bytes(image)
    if picture.ndim == 2:
        picture = cv2.cvtColor(picture, cv2.COLOR_GRAY2BGR)
    elif picture.shape[2] == 4:
        clear = image[..., 3] == 0
        picture = cv2.cvtColor(picture, cv2.COLOR_BGRA2BGR)
        if clear.any() and not clear.all():  # Screen grabs often leave the whole channel at 0.
            picture[clear] = 0
    return picture


def _to_bytes(image: NDArray[Any]) -> Picture:
    """Floats run to 1 or to 255, and wide integers to 255 or to 65,535: the values tell which."""
    if image.dtype != np.uint8:
        values = np.nan_to_num(image.astype(np.float32))
        top = (values[..., :3] if image.ndim == 3 else values).max()
        if top > 256:
            values /= 257  # This takes 65,535 to 255.
        elif top <= 1 and image.dtype.kind == "f":
            values *= 255
        image = np.rint(values).clip(0, 255)
    return np.ascontiguousarray(image, np.uint8)
