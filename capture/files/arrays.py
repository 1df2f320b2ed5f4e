"""NumPy arrays of pictures (npy, npz, npy.gz), read one picture at a time and never unpickled."""

import gzip
import io
import math
import tokenize
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from mspacbot.capture.files.folder_or_zip import DAMAGE, Members
from mspacbot.capture.files.pixels import check_size, read_at_most, to_bgr
from mspacbot.capture.files.total import Total
from mspacbot.capture.source import CaptureError, Frame, Picture, Warn

SUFFIXES = ".npy", ".npy.gz"
MARK = b"\x93NUMPY"
"""The bytes with which such a file begins."""
GZIP_MARK = b"\x1f\x8b\x08"

_LEAST_SIDE = 16
"""In pixels. An array with a shorter side is taken for a table of something else."""
_LONGEST_HEADER = 10_000
"""In bytes. NumPy itself refuses a longer one."""
_BAD_HEADER = (
    *(ValueError, SyntaxError, TypeError, LookupError, ArithmeticError),
    *(RecursionError, MemoryError, tokenize.TokenError),
)
"""What parsing a damaged header can raise, since a header is a Python literal."""


class Stack(NamedTuple):
    """An array as an npy file's header describes it. It may be one picture or a stack of them."""

    shape: tuple[int, ...]
    fortran_order: bool
    dtype: np.dtype[Any]

    @property
    def channels_first(self) -> bool:
        return self.shape[-3] in (3, 4)

    @property
    def sides(self) -> tuple[int, ...]:
        """The height and the width of a picture."""
        return self.shape[-2:] if self.channels_first else self.shape[-3:-1]

    @property
    def pictures(self) -> int:
        """The number of pictures."""
        return math.prod(self.shape[:-3])

    @property
    def picture_bytes(self) -> int:
        return math.prod(self.shape[-3:]) * self.dtype.itemsize

    def channels_last(self, image: NDArray[Any]) -> NDArray[Any]:
        """One of its pictures, with the shape (height, width, channels)."""
        return np.moveaxis(image, 0, -1) if self.channels_first else image

    @property
    def holds_pictures(self) -> bool:
        return (
            self.dtype.kind in "uif"
            and len(self.shape) in (3, 4)
            and (self.channels_first or self.shape[-1] in (3, 4))
            and min(self.sides) >= _LEAST_SIDE
        )


def read_arrays(path: Path, members: Members, warn: Warn, total: Total) -> Iterator[Frame]:
    """The pictures of each array that holds any. RGB is told from BGR by the colours."""
    from mspacbot.editions import looks_rgb  # This brings numba, which other formats can wait for.

    is_rgb: bool | None = None
    for picture in _pictures(path, members, warn, total):
        if is_rgb is None:  # The first picture that tells decides for all the rest.
            is_rgb = looks_rgb(picture)
            if is_rgb:
                warn(f"{path}: read as RGB, going by its colours.")
        yield Frame(picture[..., ::-1].copy() if is_rgb else picture)


def _pictures(path: Path, members: Members, warn: Warn, total: Total) -> Iterator[Picture]:
    """The pictures of all the arrays, in their stored channel order. Refuses a file with none."""
    others: list[Stack] = []
    count = 0
    for number, name in enumerate(members.names, 1):
        try:
            with _unpacked(members, name) as file:
                header = _read_header(file)
                if not header.holds_pictures:
                    others.append(header)
                    continue
                if len(members.names) == 1:
                    total.know(header.pictures)
                else:  # Arrays of other things are taken to be as common in what is still to come.
                    total.estimate(count + header.pictures, number / len(members.names))
                for picture in _read_array(path, file, header):
                    count += 1
                    yield picture
                file.read(1)  # A packed file's checksum is checked only at its end.
        except DAMAGE:
            warn(f"{path} is truncated or damaged in {name}: read the {count:,} frames before.")
            return
    if count == 0 and any(header.dtype.hasobject for header in others):
        raise CaptureError(
            f"{path} holds pickled objects, which are never loaded. Save one uint8 array instead."
        )
    if count == 0 and others:
        raise CaptureError(
            f"{path} holds {others[0].dtype} of shape {others[0].shape}, not colour pictures. "
            "Save an array of shape (frames, height, width, 3)."
        )


@contextmanager
def _unpacked(members: Members, name: str) -> Iterator[IO[bytes]]:
    """Open an npy file, which may be gzipped."""
    with members.open(name) as file:
        if cast(io.BufferedReader, file).peek(len(GZIP_MARK)).startswith(GZIP_MARK):
            with gzip.open(file) as unpacked:
                yield cast(IO[bytes], unpacked)
        else:
            yield file


def _read_header(file: IO[bytes]) -> Stack:
    """Raises `EOFError` if it is damaged."""
    try:
        major, _ = np.lib.format.read_magic(file)
        # NumPy is given a copy, so that a damaged length cannot make it read gigabytes.
        length_field = file.read(2 if major == 1 else 4)
        length = min(int.from_bytes(length_field, "little"), _LONGEST_HEADER)
        header = io.BytesIO(length_field + file.read(length))
        with warnings.catch_warnings(action="ignore"):
            if major == 1:
                return Stack(*np.lib.format.read_array_header_1_0(header))
            return Stack(*np.lib.format.read_array_header_2_0(header))
    except _BAD_HEADER:
        raise EOFError from None


def _read_array(path: Path, file: IO[bytes], header: Stack) -> Iterator[Picture]:
    height, width = header.sides
    check_size(path, width, height)
    if header.fortran_order and header.pictures > 1:
        raise CaptureError(
            f"{path} is in Fortran order, which cannot be read a frame at a time. "
            "Save numpy.ascontiguousarray(frames) instead."
        )
    size = header.picture_bytes
    for _ in range(header.pictures):
        data = read_at_most(file, size)
        if len(data) < size:
            raise EOFError
        image = np.frombuffer(data, header.dtype).reshape(
            header.shape[-3:], order="F" if header.fortran_order else "C"
        )
        yield to_bgr(header.channels_last(image))
