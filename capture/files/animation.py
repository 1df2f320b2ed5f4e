"""One image file with several pictures in it, read by Pillow: WebP, APNG, AVIF, TIFF and more."""

import io
import itertools
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from PIL import Image

from mspacbot.capture.files.pixels import check_size, from_pillow, open_image
from mspacbot.capture.source import CaptureError, Frame, Warn

_SHORTEST_DELAY = 1 / 60  # stands in for a delay of 0


def read_animation(path: Path, warn: Warn) -> Iterator[Frame]:
    """Its frames by its own clock, if it has one. Nothing, if it is a single picture or none."""
    with path.open("rb") as file:
        image = open_image(path, file)
        if cut := image is None:
            image = open_image(path, _whole_chunks(file))
        if image is None or not (cut or is_animated(image)):
            return
        count = 0
        for count, frame in enumerate(_frames(path, image), 1):  # noqa: B007
            yield frame
        held = _frame_count(image)
        if cut or held is None:
            warn(f"{path} is truncated or damaged: read the {count:,} frames before that.")
        elif count < held:
            warn(f"{path} is truncated or damaged: read {count:,} of its {held:,} frames.")


def is_animated(image: Image.Image) -> bool:
    """A JPEG's further pictures are previews, and a Photoshop file's are layers."""
    return image.format not in ("MPO", "PSD") and getattr(image, "is_animated", False)


def _frame_count(image: Image.Image) -> int | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            return getattr(image, "n_frames", 1) - bool(image.info.get("default_image"))
    except Exception:  # see `open_image`
        return None


def _frames(path: Path, image: Image.Image) -> Iterator[Frame]:
    time = 0.0
    for number in itertools.count(bool(image.info.get("default_image"))):  # an APNG's poster
        try:
            with warnings.catch_warnings(action="ignore"):
                image.seek(int(number))
                check_size(path, *image.size)
                picture = from_pillow(image)
        except CaptureError:
            raise
        except Exception:  # the end, or damage: see `open_image`
            return
        delay = image.info.get("duration")
        yield Frame(picture, None if delay is None else time)
        time += (delay or 0) / 1000 or _SHORTEST_DELAY


def _whole_chunks(file: IO[bytes]) -> IO[bytes]:
    """A truncated WebP without its last, broken chunk: its decoder takes only a whole file."""
    size = file.seek(0, io.SEEK_END)
    file.seek(8)
    end = 12
    if file.read(4) != b"WEBP":
        return io.BytesIO()
    while len(head := file.read(8)) == 8:
        length = int.from_bytes(head[4:], "little")
        if not head[:4].strip().isalnum() or (after := end + 8 + length + length % 2) > size:
            break
        end = file.seek(after)
    file.seek(8)
    return io.BytesIO(b"RIFF" + (end - 8).to_bytes(8, "little")[:4] + file.read(end - 8))
