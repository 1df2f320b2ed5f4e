"""Stored pictures of any depth and with any channels, as 8-bit BGR."""

import io
import warnings
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.capture.source import CaptureError, Picture

MOST_PIXELS = 36_000_000  # an 8K screen has 33 million
MOST_IMAGE_BYTES = 8 * MOST_PIXELS + 2**20


def check_size(name: object, width: int, height: int) -> None:
    """Refuse a picture that is past the limit, before any memory is spent on it."""
    if width * height > MOST_PIXELS:
        raise CaptureError(
            f"{name} has a picture of {width}x{height}, past the limit of {MOST_PIXELS:,} pixels. "
            "Crop it to the game or scale it down."
        )


def decode_image(name: object, data: bytes) -> Picture | None:
    """An image file's picture, or None where it is damaged."""
    kind = _check_header(name, data)
    if kind is None or (kind == "PNG" and b"IEND" not in data):
        return None
    # Only JPEG, which has no alpha, is turned upright by its EXIF tag.
    flags = cv2.IMREAD_COLOR if kind == "JPEG" else cv2.IMREAD_UNCHANGED
    try:
        image = cv2.imdecode(np.frombuffer(data, np.uint8), flags)
    except cv2.error:
        return None
    return None if image is None else to_bgr(image)


def _check_header(name: object, data: bytes) -> str | None:
    """The image's format, once its size has passed."""
    from PIL import Image

    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "BMP", "WEBP")) as image,
        ):
            kind, size = image.format, image.size
    except Image.DecompressionBombError:
        raise CaptureError(
            f"{name} is far past the limit of {MOST_PIXELS:,} pixels. Crop it to the game."
        ) from None
    except (OSError, ValueError):
        return None
    check_size(name, *size)
    return kind


def to_bgr(image: NDArray[Any]) -> Picture:
    """Grey, BGR or BGRA of any number type. What is wholly see-through becomes black."""
    picture: NDArray[Any] = _to_bytes(image)
    if picture.ndim == 2:
        picture = cv2.cvtColor(picture, cv2.COLOR_GRAY2BGR)
    elif picture.shape[2] == 4:
        clear = image[..., 3] == 0
        picture = cv2.cvtColor(picture, cv2.COLOR_BGRA2BGR)
        if clear.any() and not clear.all():  # screen grabs often leave the whole channel at 0
            picture[clear] = 0
    return picture


def _to_bytes(image: NDArray[Any]) -> Picture:
    """Floats run to 1 or to 255, and wide integers to 255 or to 65,535: the values tell which."""
    if image.dtype != np.uint8:
        values = np.nan_to_num(image.astype(np.float32))
        top = (values[..., :3] if image.ndim == 3 else values).max()
        if top > 256:
            values /= 257
        elif top <= 1 and image.dtype.kind == "f":
            values *= 255
        image = np.rint(values).clip(0, 255)
    return np.ascontiguousarray(image, np.uint8)
