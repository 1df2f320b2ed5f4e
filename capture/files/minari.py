"""Minari's datasets, which are HDF5 files: the observations of each episode, one after another.

`minari_reader.py` takes them out of the file, in another process. That needs the `minari` extra.
"""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from mspacbot.capture.files import foreign
from mspacbot.capture.files.arrays import Stack
from mspacbot.capture.files.av_process import AvProcess
from mspacbot.capture.files.pixels import (
    MOST_IMAGE_BYTES,
    check_size,
    decode_image,
    read_at_most,
    to_bgr,
)
from mspacbot.capture.files.total import Total
from mspacbot.capture.source import CaptureError, Frame, Picture, Warn
from mspacbot.extras import require

MARK = b"\x89HDF\r\n\x1a\n"
"""The bytes with which an HDF5 file begins."""
FILE_NAME = "main_data.hdf5"
"""What the file is called in a dataset's folder."""
READER = Path(__file__).with_name("minari_reader.py")


def read_minari(path: Path, file: IO[bytes], warn: Warn, total: Total) -> Iterator[Frame]:
    """The pictures of every episode, in the order of the episodes' numbers. They have no clock."""
    require("h5py", "minari", f"{path} is HDF5, and reading it as a Minari dataset")
    reader = AvProcess(READER, [str(MOST_IMAGE_BYTES)], reads=file)
    count = 0
    try:
        dataset = _message(reader.pipe)
        if not dataset["frames"]:
            raise _refusal(path, dataset["other"])
        total.know(dataset["frames"])
        while "end" not in (facts := _message(reader.pipe)):
            yield Frame(_picture(path, reader.pipe, facts))
            count += 1
    except EOFError:
        reader.wait()
        if not count:
            raise CaptureError(
                f"{path} is an HDF5 file that is truncated or damaged. Copy or collect it again."
                f"{reader.last_words}"
            ) from None
        warn(f"{path} is truncated or damaged: read the {count:,} frames before that.")
    finally:
        reader.kill()


def check_folder(path: Path) -> None:
    """Refuse a dataset's folder, or the `data` in it, if it is in Minari's other formats."""
    for episode in path / "0", path / "data" / "0":
        for ending, name in (".arrow", "Arrow"), (".parquet", "Parquet"):
            if os.path.isfile(episode / f"part-0{ending}"):
                cure = 'Collect it with data_format="hdf5".'
                raise foreign.refusal(path, f"a Minari dataset in {name} files", cure)


def _refusal(path: Path, observations: str | None) -> CaptureError:
    """The error for a file with no pictures, given the kind of `observations` that it has."""
    if observations is None:
        return foreign.refusal(path, "an HDF5 file with no episode of Minari's", foreign.EXPORT)
    return CaptureError(
        f"The observations of {path} are {observations}, not colour pictures. Collect the dataset "
        "with RGB observations."
    )


def _message(pipe: IO[bytes]) -> dict[str, Any]:
    """The reader's next line of JSON. Raises `EOFError` if the reader has died."""
    if not (line := pipe.readline()).endswith(b"\n"):
        raise EOFError
    return dict(json.loads(line))


def _picture(path: Path, pipe: IO[bytes], facts: dict[str, Any]) -> Picture:
    """The picture that a message announced, as BGR. Raises `EOFError` if it is damaged."""
    row = Stack(tuple(facts["shape"]), fortran_order=False, dtype=np.dtype(facts["dtype"]))
    is_jpeg = len(row.shape) == 1
    if not is_jpeg:
        height, width = row.sides
        check_size(path, width, height)
    size = row.picture_bytes
    data = read_at_most(pipe, min(size, MOST_IMAGE_BYTES))
    if len(data) < size:
        raise EOFError
    if not is_jpeg:
        rgb = to_bgr(row.channels_last(np.frombuffer(data, row.dtype).reshape(row.shape)))
        return rgb[..., ::-1].copy()
    if (picture := decode_image(path, bytes(data))) is None:
        raise EOFError
    return picture
