"""Minari's datasets, which are HDF5 files: the observations of each episode, one after another.

The file has a group `episode_N` for each episode. Its `observations` are an array with a row for
each step, or a group of such arrays if the environment gives a dict or a tuple. A row of pictures
is RGB, or else the bytes of a JPEG. Reading it needs h5py, of the `minari` extra.
"""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from mspacbot.capture.files import foreign
from mspacbot.capture.files.arrays import Stack
from mspacbot.capture.files.pixels import check_size, decode_image, to_bgr
from mspacbot.capture.files.total import Total
from mspacbot.capture.source import CaptureError, Frame, Picture, Warn
from mspacbot.extras import require

MARK = b"\x89HDF\r\n\x1a\n"
"""The bytes with which an HDF5 file begins."""
FILE_NAME = "main_data.hdf5"
"""What the file is called in a dataset's folder."""

_JPEG_MARK = b"\xff\xd8\xff"
_BLOCK_BYTES = 2**25
"""Pictures are read in blocks of up to this size. HDF5 stores a small part of many pictures
together, so to read them singly would read each part many times."""
_MOST_NESTING = 4
"""The depth to which dicts and tuples are searched for pictures."""
_DAMAGE = OSError, KeyError, RuntimeError, ValueError, TypeError, OverflowError, MemoryError
"""What h5py raises for a damaged file."""


def read_minari(path: Path, file: IO[bytes], warn: Warn, total: Total) -> Iterator[Frame]:
    """The pictures of every episode, in the order of the episodes' numbers. They have no clock."""
    require("h5py", "minari", f"{path} is HDF5, and reading it as a Minari dataset")
    import h5py

    count = 0
    try:
        with h5py.File(file, "r") as dataset:
            episodes = _episodes(path, dataset)
            total.know(sum(map(len, episodes)))
            for episode in episodes:
                for picture in _pictures(path, episode):
                    count += 1
                    yield Frame(picture)
    except CaptureError:
        raise
    except _DAMAGE:
        warn(f"{path} is truncated or damaged: read the {count:,} frames before that.")


def check_folder(path: Path) -> None:
    """Refuse a dataset's folder, or the `data` in it, if it is in Minari's other formats."""
    for episode in path / "0", path / "data" / "0":
        for ending, name in (".arrow", "Arrow"), (".parquet", "Parquet"):
            if os.path.isfile(episode / f"part-0{ending}"):
                cure = 'Collect it with data_format="hdf5".'
                raise foreign.refusal(path, f"a Minari dataset in {name} files", cure)


def _episodes(path: Path, dataset: Any) -> list[Any]:
    """The array of pictures of each episode. Refuses a file that has none."""
    names = [name for name in dataset if re.fullmatch(r"episode_[0-9]{1,18}", str(name))]
    names.sort(key=lambda name: int(name.removeprefix("episode_")))
    observations = [list(_arrays(_child(_child(dataset, name), "observations"))) for name in names]
    if not any(observations):
        raise foreign.refusal(path, "an HDF5 file with no episode of Minari's", foreign.EXPORT)
    pictures = [next(filter(_holds_pictures, arrays), None) for arrays in observations]
    if all(array is None for array in pictures):
        other = next(arrays[0] for arrays in observations if arrays)
        raise CaptureError(
            f"The observations of {path} are {other.dtype} of shape {other.shape}, not colour "
            "pictures. Collect the dataset with RGB observations."
        )
    return [array for array in pictures if array is not None]


def _child(group: Any, name: str) -> Any:
    """A group's member, or None. A link is not followed, since it could lead to another file."""
    import h5py

    if isinstance(group, h5py.Group) and isinstance(group.get(name, getlink=True), h5py.HardLink):
        return group[name]
    return None


def _arrays(member: Any, depth: int = 0) -> Iterator[Any]:
    """An array itself, or the arrays within a group. Those kept in other files are left out."""
    import h5py

    if isinstance(member, h5py.Dataset):
        if member.shape and not member.external and not member.is_virtual:
            yield member
    elif isinstance(member, h5py.Group) and depth < _MOST_NESTING:
        for name in member:
            yield from _arrays(_child(member, name), depth + 1)


def _holds_pictures(array: Any) -> bool:
    if array.ndim <= 2:
        return len(array) > 0 and _holds_jpegs(array)
    return array.ndim == 4 and Stack(array.shape, False, array.dtype).holds_pictures


def _holds_jpegs(array: Any) -> bool:
    """JPEGs are rows of their own lengths, or the rows of a table if they happen to be as long."""
    if array.ndim == 1 and array.dtype.kind != "O":
        return False
    start = array[0, : len(_JPEG_MARK)] if array.ndim == 2 else array[0]
    return isinstance(start, np.ndarray) and start.tobytes().startswith(_JPEG_MARK)


def _pictures(path: Path, array: Any) -> Iterator[Picture]:
    """The pictures of one episode, as BGR. Raises `ValueError` at one that is damaged."""
    if array.ndim <= 2:
        for row in array:
            if (picture := decode_image(path, row.tobytes())) is None:
                raise ValueError
            yield picture
        return
    stack = Stack(array.shape, False, array.dtype)
    height, width = stack.sides
    check_size(path, width, height)
    block = max(_BLOCK_BYTES // stack.picture_bytes, 1)
    for first in range(0, len(array), block):
        for image in array[first : first + block]:
            yield to_bgr(stack.channels_last(image))[..., ::-1].copy()
