"""Image files, one to a frame."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from mspacbot.capture.files.animation import is_animated
from mspacbot.capture.files.folder_or_zip import DAMAGE, Members
from mspacbot.capture.files.pixels import MOST_IMAGE_BYTES, decode_image, open_image, read_at_most
from mspacbot.capture.files.total import Total
from mspacbot.capture.source import Frame, Picture, Warn

SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".webp")
RARE_SUFFIXES = tuple(".apng .avif .gif .jfif .jp2 .pcx .pnm .ppm .qoi .tga .tif .tiff".split())
"""In a folder, these are read in place of the usual kinds only if there are more of them."""


def is_image(path: Path, start: bytes) -> bool:
    """Whether a file, which begins with `start`, is an image. A damaged PNG, JPEG or WebP
    counts."""
    if start.startswith((b"\x89PNG", b"\xff\xd8\xff")) or start[8:12] == b"WEBP":
        return True
    with path.open("rb") as file:
        return open_image(path, file) is not None


def read_images(path: Path, members: Members, warn: Warn, total: Total) -> Iterator[Frame]:
    """The pictures in order. A damaged one before the end is black, to keep the rest in step."""
    damaged: list[str] = []
    animated: list[str] = []
    pending = 0  # Damaged pictures wait for the next good one, which gives their size.
    names = _without_strays(path, members.names, warn)
    total.know(len(names))
    for name in names:
        picture = _read(members, name, animated)
        if picture is None:
            damaged.append(name)
            pending += 1
            continue
        for _ in range(pending):
            yield Frame(np.zeros_like(picture))
        pending = 0
        yield Frame(picture)
    if blackened := len(damaged) - pending:
        warn(f"{path}: read {blackened} damaged picture(s) as black, the first being {damaged[0]}.")
    if pending:
        warn(f"{path} is truncated or damaged from {damaged[-pending]} on.")
    if animated:
        warn(
            f"{path}: read only the first picture of {len(animated)} animated image(s), such as "
            f"{animated[0]}."
        )


def _read(members: Members, name: str, animated: list[str]) -> Picture | None:
    """One image's first picture, or None if it is damaged. If it has more, it joins `animated`."""

    def inspect(image: Image.Image) -> None:
        has_apng_chunks = image.format == "PNG" and b"acTL" in data and b"fdAT" in data
        if is_animated(image) or has_apng_chunks:
            animated.append(name)

    try:
        with members.open(name) as file:
            data = bytes(read_at_most(file, MOST_IMAGE_BYTES))
    except DAMAGE:
        return None
    return decode_image(name, data, inspect)


def _without_strays(path: Path, names: list[str], warn: Warn) -> list[str]:
    """Among numbered frames, an image without a number (a cover, a thumbnail) is no frame."""
    strays = {name for name in names if not re.search(r"\d", name.rpartition("/")[2])}
    if not strays or 2 * len(strays) >= len(names):
        return names
    warn(f"{path}: left out {len(strays)} image(s) without a number, such as {min(strays)}.")
    return [name for name in names if name not in strays]
