"""Image files, one to a frame."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from mspacbot.capture.files.folder_or_zip import DAMAGE, Members
from mspacbot.capture.files.pixels import MOST_IMAGE_BYTES, decode_image
from mspacbot.capture.source import Frame, Picture, Warn

SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".webp")


def is_image(start: bytes) -> bool:
    """Whether a file's first bytes are an image's."""
    return start.startswith((b"\x89PNG", b"\xff\xd8\xff", b"BM")) or start[8:12] == b"WEBP"


def read_images(path: Path, members: Members, warn: Warn) -> Iterator[Frame]:
    """The pictures in order. A damaged one before the end is black, to keep the rest in step."""
    damaged: list[str] = []
    owed = 0
    for name in _without_strays(path, members.names, warn):
        picture = _read(members, name)
        if picture is None:
            damaged.append(name)
            owed += 1
            continue
        for _ in range(owed):
            yield Frame(np.zeros_like(picture))
        owed = 0
        yield Frame(picture)
    if inside := len(damaged) - owed:
        warn(f"{path}: read {inside} damaged picture(s) as black, the first being {damaged[0]}.")
    if owed:
        warn(f"{path} is truncated or damaged from {damaged[-owed]} on.")


def _read(members: Members, name: str) -> Picture | None:
    try:
        with members.open(name) as file:
            data = bytearray()
            while len(data) < MOST_IMAGE_BYTES and (block := file.read(2**20)):
                data += block
    except DAMAGE:
        return None
    return decode_image(name, bytes(data))


def _without_strays(path: Path, names: list[str], warn: Warn) -> list[str]:
    """Among numbered frames, an image without a number (a cover, a thumbnail) is no frame."""
    strays = {name for name in names if not re.search(r"\d", name.rpartition("/")[2])}
    if not strays or 2 * len(strays) >= len(names):
        return names
    warn(f"{path}: left out {len(strays)} image(s) without a number, such as {min(strays)}.")
    return [name for name in names if name not in strays]
