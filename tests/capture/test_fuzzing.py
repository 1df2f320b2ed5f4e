"""Damaged files give frames or a clear refusal: never a traceback, a hang or unbounded memory.

FUZZ_ROUNDS=5000 runs it for longer.
"""

import gzip
import io
import json
import math
import os
import random
import re
import struct
import tracemalloc
import zipfile
import zlib

import numpy as np
import pytest
from dump_files import FRAMES, mng, png, read, write_video
from PIL import Image

from mspacbot.capture import CaptureError, Frame
from mspacbot.capture.files import recording

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 100))
SMALL = np.ascontiguousarray(FRAMES[:3, 8:24, 8:24])
EXTREMES = [b"\0\0\0\0", b"\xff\xff\xff\xff", b"\x7f\xff\xff\xff", b"\0\0\0\1", b"\0\0\x13\x88"]


def saved(save, *arguments, **options):
    save(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


def zipped(method, members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, method)
    return file.getvalue()


def recorded():
    encoder = recording.Encoder()
    records = [encoder.frame(Frame(picture, 1.0, ("up",))) for picture in SMALL]
    return b"".join([recording.FIRST_LINE, *records, encoder.end(0)])


def animated(kind):
    first, *rest = map(Image.fromarray, SMALL)
    return saved(first.save, kind, save_all=True, append_images=rest, duration=20)


PNGS = {f"{number}.png": png(picture) for number, picture in enumerate(SMALL)}
SAMPLES = {
    "png": png(SMALL[0]),
    "apng": animated("PNG"),
    "webp": animated("WEBP"),
    "mng": mng(SMALL, size=(16, 16)),
    "npy": saved(np.save, SMALL),
    "npy.gz": gzip.compress(saved(np.save, SMALL), mtime=0),
    "npz": zipped(zipfile.ZIP_DEFLATED, {"a.npy": saved(np.save, SMALL)}),
    "recording": recorded(),
    "zip": zipped(zipfile.ZIP_STORED, PNGS),
    "bzip2": zipped(zipfile.ZIP_BZIP2, PNGS),
    "lzma": zipped(zipfile.ZIP_LZMA, PNGS),
    "zipped recording": zipped(zipfile.ZIP_DEFLATED, {"frames.rec": recorded()}),
}


def damaged(whole, rng):
    """Changed, lost or repeated bytes, mostly in the headers."""
    data = bytearray(whole)
    headers = [found.start() for found in re.finditer(rb"PK|[A-Z]{4}|fcTL|acTL|'", whole)] or [0]
    for _ in range(rng.randint(1, 3)):
        near = max(rng.choice(headers) + rng.randint(-4, 44), 0)
        at = rng.choice([near, near, rng.randrange(len(whole))])
        kind = rng.randrange(8)
        if kind < 4:
            data[at : at + 1] = rng.randbytes(1)
        elif kind < 6:
            data[at : at + 4] = rng.choice(EXTREMES)[:: rng.choice([1, -1])]
        elif kind == 6:
            data[at:at] = data[rng.randrange(len(whole)) :][: rng.randrange(200)]
        else:
            del data[at : rng.choice([None, at + rng.randrange(50)])]
    return data


def outcome(path, data):
    path.write_bytes(data)
    try:
        frames, warnings = read(path)
    except CaptureError as error:
        assert path.name in str(error) or ".png" in str(error)
        return "refused"
    for frame in frames:
        assert frame.picture.dtype == np.uint8 and frame.picture.shape[2] in (3, 4)
        assert frame.picture.size and math.isfinite(frame.time or 0)
    return "warned" if warnings else "read"


@pytest.fixture
def peak():
    tracemalloc.start()
    yield lambda: tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()


@pytest.mark.parametrize("kind", SAMPLES)
def test_any_damage_gives_frames_or_a_refusal(tmp_path, kind):
    rng, path = random.Random(kind), tmp_path / "dump"
    assert outcome(path, SAMPLES[kind]) == "read"
    assert "refused" in {outcome(path, damaged(SAMPLES[kind], rng)) for _ in range(ROUNDS)}


@pytest.mark.parametrize(("name", "codec"), [("a.mkv", "FFV1"), ("a.mp4", "mp4v")])
def test_any_damage_to_a_video_gives_frames_or_a_refusal(tmp_path, name, codec):
    path, rng = write_video(tmp_path / name, codec, frames=FRAMES[:2]), random.Random(0)
    whole = path.read_bytes()
    for _ in range(ROUNDS // 40):  # each starts a process
        outcome(path, damaged(whole, rng))
    assert outcome(path, whole[: len(whole) // 2]) != "read"


def test_a_recording_with_good_checksums_and_absurd_contents(tmp_path):
    good = {"shape": [16, 16, 3], "time": 1, "keys": []}
    shapes = [], [0, 0, 3], [-4, -4, 3], [1.5, 2, 3], [10**30, 0, 3], [6000, 6000, 4], "abc", None
    lines = [json.dumps(good | {"shape": shape}) for shape in shapes]
    lines += [json.dumps(good | {"time": time}) for time in (math.nan, 1e300, 10**400, [])]
    lines += [json.dumps(good | {"keys": keys}) for keys in (None, "x" * 10**6)]
    lines += ["[" * 4000, "7", '{"end": true, "dropped": Infinity}']
    for line in lines:
        packed = zlib.compress(line.encode() + b"\n\0\0")
        record = struct.pack("<II", len(packed), zlib.crc32(packed)) + packed
        assert outcome(tmp_path / "dump", recording.FIRST_LINE + record) == "refused", line[:80]


def test_no_header_sets_aside_memory_that_the_file_cannot_fill(tmp_path, peak):
    array = saved(
        np.lib.format.write_array_header_1_0,
        {"descr": "<f8", "fortran_order": False, "shape": (9, 6000, 6000, 4)},
    )
    for data in (
        array,
        b"\x93NUMPY\2\0\xff\xff\xff\x7f",
        recording.FIRST_LINE + struct.pack("<II", 170_000_000, 0),
        mng([], after=struct.pack(">I4s", 280_000_000, b"IHDR")),
    ):
        assert outcome(tmp_path / "dump", data) == "refused"
    assert peak() < 20_000_000


def test_a_zip_bomb_is_unpacked_a_little_at_a_time(tmp_path, peak):
    bomb = zipped(zipfile.ZIP_LZMA, {"a.npy": bytes(12_000_000)})
    tracemalloc.reset_peak()
    assert outcome(tmp_path / "dump", bomb) == "refused"
    assert peak() < 11_000_000  # 8 MB of it is LZMA's dictionary
