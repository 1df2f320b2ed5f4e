"""The H.264 videos that `replay.py` times: whole games, as a screen recorder would film them."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import av
import cv2
import numpy as np

from mspacbot.bot import Bot
from mspacbot.capture import Picture
from mspacbot.editions import EDITIONS, Edition
from mspacbot.model.codes import GAME_OVER

X264 = {"preset": "veryfast", "crf": "23"}
"""The default preset of OBS, and the default quality of x264."""
GAME_OVER_FRAMES = 120
"""A video shows the end of its game for so long."""


class Video(NamedTuple):
    edition: str
    height: int
    rate: int
    """Pictures a second: 60 for each of the game's frames, or 30 for every other."""
    layout: str
    """`pillarbox` has the game between black bars. `stream` has it on a backdrop, by a camera."""

    @property
    def name(self) -> str:
        return f"{self.edition}-{self.height}p{self.rate}-{self.layout}"


VIDEOS = (
    Video("arcade", 720, 60, "pillarbox"),
    Video("arcade", 720, 30, "stream"),
    Video("arcade", 1080, 60, "stream"),
    Video("arcade", 1080, 30, "pillarbox"),
    Video("atari", 720, 60, "stream"),
    Video("atari", 720, 30, "pillarbox"),
    Video("atari", 1080, 60, "pillarbox"),
    Video("atari", 1080, 30, "stream"),
)


def whole_game(edition: Edition) -> Iterator[Picture]:
    """The screens of a game that the `reactive` planner plays to its end."""
    console = edition.new_console(0, **edition.console.settings)
    bot = Bot("reactive", latency=edition.least_latency, edition=edition.name)
    bot.warm_up(console=True)
    while console.readout().phase != GAME_OVER:
        yield (screen := console.picture())
        console.step(bot.step(screen).move)
    yield from [console.picture()] * GAME_OVER_FRAMES


class Scene:
    """What is around the game. It is kept in planes of Y, U and V, which spares converting it."""

    def __init__(self, video: Video) -> None:
        height, width = video.height, video.height * 16 // 9
        self._is_stream = video.layout == "stream"
        game_height = _even(height * 0.85) if self._is_stream else height
        true_width, true_height = EDITIONS[video.edition].true_size
        self._game_size = _even(game_height * true_width / true_height), game_height
        left = _even(width / 30 if self._is_stream else (width - self._game_size[0]) / 2)
        self._game_corner = left, _even((height - game_height) / 2)
        self._camera_size = _even(width / 5), _even(height / 4)
        self._camera_corner = _even(width * 0.78), _even(height / 12)
        self._chance = np.random.default_rng(0)
        self._face = self._clouds(_even(width / 4), _even(height / 3))
        backdrop = np.zeros((height, width, 3), np.uint8)
        if self._is_stream:
            backdrop = self._clouds(width, height) // 3
            for line in range(8):
                corner = self._camera_corner[0], height // 2 + line * height // 20
                cv2.putText(backdrop, f"viewer{line}: go left", corner, 0, height / 1200, [230] * 3)
        self._yuv = cv2.cvtColor(backdrop, cv2.COLOR_BGR2YUV_I420)

    def around(self, screen: Picture, seconds: float) -> av.VideoFrame:
        """The whole picture at this time."""
        self._paste(cv2.resize(screen, self._game_size, interpolation=0), *self._game_corner)
        if self._is_stream:
            width, height = self._camera_size
            x, y = (round(height / 8 * (1 + math.sin(seconds * speed))) for speed in (1.3, 0.7))
            self._paste(self._face[y : y + height, x : x + width], *self._camera_corner)
        return av.VideoFrame.from_ndarray(self._yuv, format="yuv420p")

    def _clouds(self, width: int, height: int) -> Picture:
        spots = self._chance.integers(0, 256, (9, 16, 3), np.uint8)
        return cv2.resize(spots, (width, height), interpolation=cv2.INTER_CUBIC)

    def _paste(self, picture: Picture, left: int, top: int) -> None:
        parts = _planes(cv2.cvtColor(picture, cv2.COLOR_BGR2YUV_I420))
        for plane, part, step in zip(_planes(self._yuv), parts, (1, 2, 2), strict=True):
            plane[top // step :, left // step :][: len(part), : part.shape[1]] = part


def _planes(yuv: Picture) -> list[Picture]:
    height, width = len(yuv) * 2 // 3, yuv.shape[1]
    return [yuv[:height], *yuv[height:].reshape(2, height // 2, width // 2)]


def _even(length: float) -> int:
    return round(length / 2) * 2


def filmed(video: Video, folder: Path) -> Path:
    """The video's file in a folder. It is made only if it is not there yet."""
    path = folder / f"{video.name}.mp4"
    if path.exists():
        return path
    edition, scene, skip = EDITIONS[video.edition], Scene(video), 60 // video.rate
    rate = Fraction(edition.frames_per_second / skip).limit_denominator(1000)
    draft = path.with_suffix(".unfinished.mp4")
    with av.open(str(draft), "w") as container:
        stream = container.add_stream("libx264", rate, X264)
        codec = stream.codec_context
        codec.width, codec.height = video.height * 16 // 9, video.height
        codec.thread_type = "FRAME"  # PyAV's default would cut each picture into slices.
        for number, screen in enumerate(islice(whole_game(edition), 0, None, skip)):
            container.mux(stream.encode(scene.around(screen, float(number / rate))))
        container.mux(stream.encode())
    return draft.rename(path)


def looped(source: Path, seconds: int) -> Path:
    """A video of so many seconds beside `source`, which repeats that without encoding it again."""
    path = source.with_stem(f"{source.stem}-{seconds}s")
    if path.exists():
        return path
    draft = path.with_suffix(".unfinished.mp4")
    with av.open(str(source)) as original, av.open(str(draft), "w") as container:
        old = original.streams.video[0]
        stream, end = container.add_stream_from_template(old), seconds / old.time_base
        for start in range(0, int(end), old.duration):
            original.seek(0)
            for packet in original.demux(old):
                if packet.size and start + packet.dts < end:
                    packet.pts, packet.dts = start + packet.pts, start + packet.dts
                    packet.stream = stream
                    container.mux(packet)
    return draft.rename(path)
