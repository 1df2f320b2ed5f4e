"""A program that copies the pictures of the Minari dataset on its standard input to its output.

It has a process to itself, because a damaged file can crash the HDF5 library or keep it in a loop
for ever. It imports nothing of ours.

The file has a group `episode_N` for each episode. Its `observations` are an array with a row for
each step, or a group of such arrays if the environment gives a dict or a tuple. A row of pictures
is RGB, or else the bytes of a JPEG.

Each message is a line of JSON. The first has the number of `frames`, and describes the `other`
observations if those are no pictures. Each next has the `shape` and `dtype` of a row, whose bytes
follow, unless the picture is too large. The last has `end`. Damage ends the program before that.
"""

import faulthandler
import json
import math
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

import h5py
import numpy as np

_JPEG_MARK = b"\xff\xd8\xff"
_LEAST_SIDE = 16
"""In pixels. An array with a shorter side is taken for a table of something else."""
_BLOCK_BYTES = 2**25
"""Rows are read in blocks of up to this size. HDF5 stores a small part of many pictures together,
so to read them singly would read each part many times."""
_MOST_NESTING = 4
"""The depth to which dicts and tuples are searched for pictures."""
_PATIENCE_SECONDS = 30
"""One read that takes longer than this is taken to be stuck. A block needs well under a second."""


@contextmanager
def _exit_if_stuck() -> Iterator[None]:
    """Unlike a thread or a signal's handler, this works while the library holds Python's lock."""
    faulthandler.dump_traceback_later(_PATIENCE_SECONDS, exit=True)
    yield
    faulthandler.cancel_dump_traceback_later()


def _episode_names(dataset: Any) -> list[str]:
    names = [name for name in dataset if re.fullmatch(r"episode_[0-9]{1,18}", str(name))]
    return sorted(names, key=lambda name: int(name.removeprefix("episode_")))


def _child(group: Any, name: str) -> Any:
    """A group's member, or None. A link is not followed, since it could lead to another file."""
    if isinstance(group, h5py.Group) and isinstance(group.get(name, getlink=True), h5py.HardLink):
        return group[name]
    return None


def _arrays(member: Any, depth: int = 0) -> Iterator[Any]:
    """An array itself, or the arrays within a group. Those kept in other files are left out."""
    if isinstance(member, h5py.Dataset):
        if member.shape and not member.external and not member.is_virtual:
            yield member
    elif isinstance(member, h5py.Group) and depth < _MOST_NESTING:
        for name in member:
            yield from _arrays(_child(member, name), depth + 1)


def _observations(dataset: Any, episode: str) -> Any:
    """An episode's first array of pictures, or else its first array, or else None."""
    with _exit_if_stuck():
        arrays = list(_arrays(_child(_child(dataset, episode), "observations")))
    return next(filter(_holds_pictures, arrays), arrays[0] if arrays else None)


def _holds_pictures(array: Any) -> bool:
    if array.ndim == 4:  # The channels may come first or last.
        channels, *sides = sorted(array.shape[1:])
        is_colour = channels in (3, 4) and channels in array.shape[1::2]
        return is_colour and min(sides) >= _LEAST_SIDE and array.dtype.kind in "uif"
    if array.ndim > 2 or len(array) == 0:
        return False
    # JPEGs are rows of their own lengths, or the rows of a table if they happen to be as long.
    with _exit_if_stuck():
        start = array[0, : len(_JPEG_MARK)] if array.ndim == 2 else array[0]
    return isinstance(start, np.ndarray) and start.tobytes().startswith(_JPEG_MARK)


def _row_bytes(array: Any) -> int:
    """The size of a row. Where rows have lengths of their own, it is not known, and 0."""
    return 0 if array.ndim == 1 else math.prod(array.shape[1:]) * array.dtype.itemsize


def _rows(array: Any) -> Iterator[Any]:
    count = max(_BLOCK_BYTES // (_row_bytes(array) or _BLOCK_BYTES), 1)
    for first in range(0, len(array), count):
        with _exit_if_stuck():
            block = array[first : first + count]
        yield from block


def main(file: IO[bytes], out: IO[bytes], most_bytes: int) -> None:
    """Write the messages and the rows of `file` to `out`. No row may have over `most_bytes`."""

    def send(data: bytes = b"", **facts: Any) -> None:
        out.writelines([json.dumps(facts).encode(), b"\n", data])
        out.flush()

    with _exit_if_stuck():
        dataset = h5py.File(file, "r")
        names = _episode_names(dataset)
    # An array is opened anew when its turn comes, as each that is open takes memory.
    lengths, other = {}, None
    for name in names:
        if (array := _observations(dataset, name)) is not None:
            if _holds_pictures(array):
                lengths[name] = len(array)
            else:
                other = f"{array.dtype} of shape {array.shape}"
    send(frames=sum(lengths.values()), other=other)
    for name in lengths:
        array = _observations(dataset, name)
        if _row_bytes(array) > most_bytes:
            return send(shape=array.shape[1:], dtype=array.dtype.str)
        for row in _rows(array):
            send(row.tobytes(), shape=row.shape, dtype=row.dtype.str)
    send(end=True)


if __name__ == "__main__":
    main(sys.stdin.buffer, sys.stdout.buffer, int(sys.argv[1]))
