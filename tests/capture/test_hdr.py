"""HDR video comes back with the colours that the screen had. FFmpeg's zscale makes the videos."""

import shutil
import subprocess

import numpy as np
import pytest
from dump_files import pictures, read

ARCADE = (0, 0, 255), (255, 184, 255), (255, 255, 0), (71, 184, 255), (222, 33, 33), (222,) * 3
ATARI = (111, 111, 228), (136, 28, 0), (74, 164, 210), (153, 184, 84), (72, 72, 200), (0, 0, 0)
PQ, HLG = "smpte2084", "arib-std-b67"
H264 = "-c:v", "libx264", "-preset", "ultrafast", "-crf", "4"
HEVC = "-c:v", "libx265", "-preset", "ultrafast", "-crf", "4"
VP9 = "-c:v", "libvpx-vp9", "-lossless", "1"
AV1 = "-c:v", "libaom-av1", "-cpu-used", "8", "-crf", "4"
FFV1 = "-c:v", "ffv1"  # Only the container has its tags.

pytestmark = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="needs ffmpeg")


def stripes(colours):
    """A stripe of each colour, with black between them as in the game."""
    picture = np.uint8([colours]).repeat(64, axis=0).repeat(32, axis=1)
    picture[:, np.arange(picture.shape[1]) % 32 < 4] = 0
    return picture


def write_hdr(path, frames, transfer, nits, span="tv", primaries="bt2020", codec=H264):
    height, width = frames[0].shape[:2]
    source = f"-f rawvideo -pix_fmt bgr24 -s {width}x{height} -i -"
    mapping = (
        f"format=gbrp,zscale=tin=iec61966-2-1:pin=bt709:min=gbr:rin=full:t={transfer}:"
        f"p={primaries}:m=bt2020nc:r={span}:npl={nits}:agamma=0,format=yuv420p10le"
    )
    tags = (
        f"-color_trc {transfer} -color_primaries {primaries} -colorspace bt2020nc "
        f"-color_range {span}"
    )
    command = ["ffmpeg", "-v", "error", *source.split(), "-vf", mapping, *tags.split(), *codec]
    subprocess.run([*command, path], input=np.stack(frames).tobytes(), check=True)
    return path


def error(picture, colours):
    """The most by which a channel is wrong in the middle of a stripe."""
    return abs(picture[32, 16::32].astype(int) - colours).max()


@pytest.mark.parametrize(
    ("name", "colours", "transfer", "nits", "span", "primaries", "codec"),
    [
        ("a.mp4", ARCADE, PQ, 203, "tv", "bt2020", H264),
        ("a.mov", ATARI, PQ, 100, "pc", "bt2020", H264),
        ("a.mp4", ATARI, HLG, 203, "tv", "bt2020", HEVC),
        ("a.webm", ARCADE, HLG, 100, "pc", "bt2020", VP9),
        ("a.mkv", ARCADE, PQ, 1000, "tv", "smpte432", AV1),
        ("a.mkv", ARCADE, PQ, 300, "tv", "bt709", FFV1),
    ],
)
def test_the_screens_colours(tmp_path, name, colours, transfer, nits, span, primaries, codec):
    frames = [stripes(colours)] * 3
    path = write_hdr(tmp_path / name, frames, transfer, nits, span, primaries, codec)
    frames, warnings = read(path)
    assert len(frames) == 3 and warnings == []
    assert error(frames[-1].picture, colours) <= 20


def test_a_dark_screen_does_not_change_the_white(tmp_path):
    dark = [(100, 100, 100)] * len(ARCADE)
    path = write_hdr(tmp_path / "a.mp4", [stripes(ARCADE), stripes(dark)], PQ, 400)
    assert error(pictures(path)[1], dark) <= 5
