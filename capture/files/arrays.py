"""NumPy arrays of pictures (npy, npz), read one picture at a time and never unpickled."""

import io
import math
import tokenize
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from mspacbot.capture.files.folder_or_zip import DAMAGE, Members
from mspacbot.capture.files.pixels import check_size, read_at_most, to_bgr
from mspacbot.capture.source import CaptureError, Frame, Picture, Warn
from mspacbot.editions import looks_rgb

SUFFIX = ".npy"
MARK = b"\x93NUMPY"
"""The bytes with which such a file begins."""

_LEAST_SIDE = 16
"""In pixels. An array with a shorter side is taken for a table of something else."""
_LONGEST_HEADER = 10_000
"""In bytes. NumPy itself refuses a longer one."""
_BAD_HEADER = (
    *(ValueError, SyntaxError, TypeError, LookupError, ArithmeticError),
    *(RecursionError, MemoryError, tokenize.TokenError),
)
"""What parsing a damaged header can raise, since a header is a Python literal."""


class _Header(NamedTuple):
    """What an npy file says of its array, which may be one picture or a stack of them."""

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
    def holds_pictures(self) -> bool:
        return (
            self.dtype.kind in "uif"
            and len(self.shape) in (3, 4)
            and (self.channels_first or self.shape[-1] in (3, 4))
            and min(self.sides) >= _LEAST_SIDE
        )


def read_arrays(path: Path, members: Members, warn: Warn) -> Iterator[Frame]:
    """The pictures of each array that holds any. RGB is told from BGR by the colours."""
    is_rgb: bool | None = None
    for picture in _pictures(path, members, warn):
        if is_rgb is None:  # The first picture that tells decides for all the rest.
            is_rgb = looks_rgb(picture)
            if is_rgb:
                warn(f"{path}: read as RGB, going by its colours.")
        yield Frame(picture[..., ::-1].copy() if is_rgb else picture)


def _pictures(path: Path, members: Members, warn: Warn) -> Iterator[Picture]:
    """The pictures of all the arrays, in their stored channel order. Refuses a file with none."""
    others: list[_Header] = []
    count = 0
    for name in members.names:
        try:
            with members.open(name) as file:
                header = _read_header(file)
                if not header.holds_pictures:
                    others.append(header)
                    continue
                for picture in _read_array(path, file, header):
                    count += 1
                    yield picture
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


def _read_header(file: IO[bytes]) -> _Header:
    """Raises `EOFError` if it is damaged."""
    try:
        major, _ = np.lib.format.read_magic(file)
        # NumPy is given a copy, so that a damaged length cannot make it read gigabytes.
        length_field = file.read(2 if major == 1 else 4)
        length = min(int.from_bytes(length_field, "little"), _LONGEST_HEADER)
        header = io.BytesIO(length_field + file.read(length))
        with warnings.catch_warnings(action="ignore"):
            if major == 1:
                return _Header(*np.lib.format.read_array_header_1_0(header))
            return _Header(*np.lib.format.read_array_header_2_0(header))
    except _BAD_HEADER:
        raise EOFError from None


def _read_array(path: Path, file: IO[bytes], header: _Header) -> Iterator[Picture]:
    height, width = header.sides
    check_size(path, width, height)
    count, shape = math.prod(header.shape[:-3]), header.shape[-3:]
    if header.fortran_order and count > 1:
        raise CaptureError(
            f"{path} is in Fortran order, which cannot be read a frame at a time. "
            "Save numpy.ascontiguousarray(frames) instead."
        )
    size = math.prod(shape) * header.dtype.itemsize
    for _ in range(count):
        data = read_at_most(file, size)
        if len(data) < size:
            raise EOFError
        image = np.frombuffer(data, header.dtype).reshape(
            shape, order="F" if header.fortran_order else "C"
        )
        yield to_bgr(np.moveaxis(image, 0, -1) if header.channels_first else image)
