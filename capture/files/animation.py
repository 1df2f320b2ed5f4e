"""One image file with several pictures in it, read by Pillow: WebP, APNG, AVIF, TIFF and more."""

import io
import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from PIL import Image

from mspacbot.capture.files.pixels import check_size, from_pillow, open_image
from mspacbot.capture.files.total import Total
from mspacbot.capture.source import CaptureError, Frame, Warn

_SHORTEST_DELAY = 1 / 60
"""In seconds. It stands in for a delay of 0, so that the clock keeps rising."""

_RIFF_HEADER_BYTES, _CHUNK_HEADER_BYTES = 12, 8


def read_animation(path: Path, warn: Warn, total: Total) -> Iterator[Frame]:
    """The frames of an animated image, timed by its own clock if it has one.

    It yields nothing if the file is a single picture, or no image at all.
    """
    with path.open("rb") as file:
        image = open_image(path, file)
        is_cut_short = image is None
        if is_cut_short:
            image = open_image(path, _whole_chunks(file))
        if image is None or not (is_cut_short or is_animated(image)):
            return
        count, declared = 0, _frame_count(image)
        if declared:
            total.know(declared)
        for frame in _frames(path, image):
            count += 1
            yield frame
        if is_cut_short or declared is None:
            warn(f"{path} is truncated or damaged: read the {count:,} frames before that.")
        elif count < declared:
            warn(f"{path} is truncated or damaged: read {count:,} of its {declared:,} frames.")


def is_animated(image: Image.Image) -> bool:
    """Whether an image has several frames. A JPEG's further pictures are only previews, and a
    Photoshop file's are layers."""
    return image.format not in ("MPO", "PSD") and getattr(image, "is_animated", False)


def _first_frame(image: Image.Image) -> int:
    """An APNG may begin with a poster, which is no part of the animation."""
    return 1 if image.info.get("default_image") else 0


def _frame_count(image: Image.Image) -> int | None:
    """How many frames the file says that it has. None if it is too damaged to say."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return getattr(image, "n_frames", 1) - _first_frame(image)
    except Exception:  # On a damaged file, Pillow raises nearly every kind.
        return None


def _frames(path: Path, image: Image.Image) -> Iterator[Frame]:
    time = 0.0
    for number in itertools.count(_first_frame(image)):
        try:
            with warnings.catch_warnings(action="ignore"):
                image.seek(number)
                check_size(path, *image.size)
                picture = from_pillow(image)
        except CaptureError:
            raise
        except Exception:  # This is the end, or damage, for which Pillow raises nearly every kind.
            return
        delay = image.info.get("duration")
        yield Frame(picture, None if delay is None else time)
        time += delay / 1000 if delay else _SHORTEST_DELAY


def _whole_chunks(file: IO[bytes]) -> IO[bytes]:
    """A truncated WebP without its last, broken chunk: its decoder takes only a whole file."""
    size = file.seek(0, io.SEEK_END)
    # The file begins with "RIFF", the length of the rest in four bytes, and "WEBP".
    file.seek(8)
    end = _RIFF_HEADER_BYTES
    if file.read(4) != b"WEBP":
        return io.BytesIO()
    while len(header := file.read(_CHUNK_HEADER_BYTES)) == _CHUNK_HEADER_BYTES:
        name, length = header[:4], int.from_bytes(header[4:], "little")
        chunk_end = end + _CHUNK_HEADER_BYTES + length + length % 2  # It is padded to be even.
        if not name.strip().isalnum() or chunk_end > size:
            break
        end = file.seek(chunk_end)
    file.seek(8)
    return io.BytesIO(b"RIFF" + (end - 8).to_bytes(8, "little")[:4] + file.read(end - 8))
