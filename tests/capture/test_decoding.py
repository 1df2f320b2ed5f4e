"""Tiles, the ring, threads and passes make a video quicker to read, and change no picture."""

import subprocess
import sys
import zlib
from itertools import islice

import av
import numpy as np
import pytest
from dump_files import read

from mspacbot.capture import CaptureError, open_dump
from mspacbot.capture.files import decoding, ring, tiles, video
from mspacbot.capture.files.passes import Passes

COUNT = 40
SIZE = 528, 296
"""It is large enough for tiles, and has padded rows and half a row of H.264's blocks."""
PICTURE_BYTES = 3 * SIZE[0] * SIZE[1]

needs_ring = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the ring")


def scene(size):
    """A sprite that crosses the corners, stands still, and twice has all around it change."""
    chance = np.random.default_rng(0)
    width, height = size
    for number in range(COUNT):
        if number in (0, 12, 13, 14):
            blocks = chance.integers(0, 256, (height // 32 + 1, width // 32 + 1, 3), np.uint8)
            backdrop = blocks.repeat(32, axis=0).repeat(32, axis=1)[:height, :width]
        share = min(number / (COUNT - 4), 1)
        x, y = round(share * (width - 21)), round(share * (height - 21))
        picture = backdrop.copy()
        picture[y : y + 21, x : x + 21] = 0, 255, 255
        yield picture


def film(path, pixels="yuv420p", size=SIZE, **options):
    with av.open(str(path), "w") as container:
        stream = container.add_stream("libx264", 60, {"preset": "veryfast", **options})
        codec = stream.codec_context
        (codec.width, codec.height), codec.pix_fmt = size, pixels
        codec.thread_count = 1  # The file is then the same on any machine.
        for picture in scene(size):
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture, format="bgr24")))
        container.mux(stream.encode())
    return path


def to_bgr(frame):
    return frame.reformat(format="bgr24", interpolation="BICUBIC").to_ndarray()


def plainly(path):
    """A checksum of each picture, when it is decoded alone and converted whole."""
    with av.open(str(path)) as container:
        return [zlib.crc32(to_bgr(frame).tobytes()) for frame in container.decode(video=0)]


def checksums(frames):
    return [zlib.crc32(frame.picture.tobytes()) for frame in frames]


def calls_of(monkeypatch, owner, name):
    """A list that grows with each call of a function."""
    calls, function = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(1) or function(*a, **k))
    return calls


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    return film(tmp_path_factory.mktemp("decoding") / "a.mp4")


@pytest.mark.parametrize(
    "settings",
    [
        {"pixels": "yuvj420p"},
        {"pixels": "yuv422p"},
        {"pixels": "yuv444p", "x264-params": "colormatrix=bt709"},
        {"x264-params": "colormatrix=bt709:fullrange=on"},
        {"x264-params": "interlaced=1"},
        {"size": (530, 298)},
    ],
    ids=str,
)
def test_each_picture_is_as_if_converted_whole(tmp_path, settings):
    path = film(tmp_path / "a.mkv", **settings)
    assert checksums(read(path)[0]) == plainly(path)


@pytest.mark.parametrize("ring_pictures", [100, 4.5, 1, None], ids="large small tiny none".split())
def test_tiles_arrive_by_a_ring_of_any_size_or_by_the_pipe(usual, monkeypatch, ring_pictures):
    if ring_pictures is None:
        monkeypatch.setattr(ring, "new_memory", lambda: None)
    else:
        monkeypatch.setattr(ring, "SIZE", int(ring_pictures * PICTURE_BYTES) // 64 * 64)
    pastes = calls_of(monkeypatch, tiles, "paste")
    assert checksums(read(usual)[0]) == plainly(usual)
    # Elsewhere FFmpeg may mix the colours of neighbours, and tiles are then rightly refused.
    assert pastes or sys.platform != "linux"


def test_a_video_may_change_its_size(tmp_path):
    sizes = SIZE, (640, 360), SIZE
    parts = [film(tmp_path / "part.ts", size=size).read_bytes() for size in sizes]
    (tmp_path / "a.ts").write_bytes(b"".join(parts))
    assert checksums(read(tmp_path / "a.ts")[0]) == plainly(tmp_path / "a.ts")


def test_tiles_are_refused_if_a_colour_depends_on_its_neighbours():
    frame = av.VideoFrame(*SIZE, "yuv420p")

    def is_tiled(convert):
        changes = tiles.ChangedTiles(lambda: convert)
        changes.of(frame)
        return changes.of(frame) is not None

    def luma(frame):
        return frame.to_ndarray()[: frame.height, :, None].repeat(3, axis=2)

    assert is_tiled(luma)
    assert not is_tiled(lambda frame: luma(frame) // 2 + np.roll(luma(frame), 1, axis=1) // 2)


@pytest.mark.parametrize("share", [0.4, 0.6, 0.8])
def test_damage_looks_as_it_does_without_threads(tmp_path, share):
    data = bytearray(film(tmp_path / "a.h264").read_bytes())
    whole, at = plainly(tmp_path / "a.h264"), int(share * len(data))
    data[at : at + 16] = range(100, 116)
    (tmp_path / "a.h264").write_bytes(data)
    with open_dump(tmp_path / "a.h264") as dump:
        assert checksums(dump) == plainly(tmp_path / "a.h264") != whole


@needs_ring
@pytest.mark.parametrize(("ring_pictures", "decoders"), [(100, 1), (4.5, 2)])
def test_passes_share_a_decoder_while_its_ring_has_the_start(
    usual, monkeypatch, ring_pictures, decoders
):
    monkeypatch.setattr(ring, "SIZE", int(ring_pictures * PICTURE_BYTES) // 64 * 64)
    started, expected = calls_of(monkeypatch, decoding, "AvProcess"), plainly(usual)
    with Passes() as passes:
        for count in 3, 1, 30:
            with passes.open(usual) as dump:
                assert checksums(islice(dump, count)) == expected[:count]
        with passes.open_last(usual) as dump:
            assert checksums(dump) == expected
    assert len(started) == decoders


@pytest.mark.parametrize(
    ("mishap", "cause"),
    [("__import__('os')._exit(9)", "exit code 9"), ("time.sleep(600)", "it hung")],
    ids=["dies", "hangs"],
)
def test_all_that_a_failing_decoder_had_sent_is_read(usual, tmp_path, monkeypatch, mishap, cause):
    program = video.DECODER.read_text(encoding="utf-8")
    failing = program.replace("self.count += 1", f"self.count += 1; self.count == 25 and {mishap}")
    (tmp_path / "decoder.py").write_text(failing, encoding="utf-8")
    monkeypatch.setattr(video, "DECODER", tmp_path / "decoder.py")
    monkeypatch.setattr(decoding, "_LOOK_SECONDS", 0.05)
    with open_dump(usual) as dump:
        assert checksums(islice(dump, 25)) == plainly(usual)[:25]
        if cause == "it hung":
            monkeypatch.setattr(decoding, "_HANG_SECONDS", 0)
        with pytest.raises(CaptureError, match=rf"decoder died \({cause}.* after 25 frames"):
            next(iter(dump))


def test_the_decoder_is_kept_from_opencv():
    check = "import sys, mspacbot.capture.files.decoder; sys.exit('cv2' in sys.modules)"
    assert subprocess.run([sys.executable, "-P", "-c", check]).returncode == 0
