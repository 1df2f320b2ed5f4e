"""Speed and memory of `replay` for each format of dump, and what drawing and recording cost.

python benchmarks/dump_formats.py [DUMP...]

Dumps that are named are timed too. Needs Linux or macOS, for a child's peak memory.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import cv2
import numpy as np

from mspacbot.cabinet import Cabinet
from mspacbot.capture import Frame, Picture, Recorder
from mspacbot.model.arcade.timing import FRAMES_PER_SECOND
from mspacbot.model.observation import Direction

SHORT = 500


def pictures() -> Iterator[Picture]:
    """Cabinet games without end, played by a stick that goes round."""
    for seed in range(sys.maxsize):
        cabinet = Cabinet(seed, started=True)
        while not cabinet.game.over:
            cabinet.step(list(Direction)[cabinet.game.state["frame"] // 23 % 4])
            yield cabinet.picture()


def write_video(path: Path, count: int) -> None:
    video = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"FFV1"), 2000 / 33, (224, 288))
    for picture in islice(pictures(), count):
        video.write(picture)
    video.release()


def write_folder(path: Path, count: int) -> None:
    path.mkdir()
    for number, picture in enumerate(islice(pictures(), count)):
        cv2.imwrite(str(path / f"{number}.png"), picture)


def write_recording(path: Path, count: int) -> None:
    with Recorder(path) as recorder:
        for number, picture in enumerate(islice(pictures(), count)):
            recorder.add(Frame(picture, number / FRAMES_PER_SECOND))
            while number - recorder.frames > 100:
                time.sleep(0.001)


def replay(dump: Path, scratch: Path) -> str:
    """One line on the whole command, start-up included."""
    options = ["--planner", "none", "--states", str(scratch / "states.csv"), "--json"]
    began = time.perf_counter()
    command = [sys.executable, "-m", "mspacbot", "replay", str(dump), *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        assert process.stdout is not None
        frames = json.load(process.stdout)["frames"]
        usage = os.wait4(process.pid, 0)[2]
    seconds, game = time.perf_counter() - began, frames / FRAMES_PER_SECOND
    cpu = usage.ru_utime + usage.ru_stime
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return (
        f"{dump.name:18} {frames:6} frames  {seconds:5.1f} s  {game / seconds:4.1f}x the game  "
        f"{cpu:5.1f} s of CPU ({game / cpu:.1f}x)  {megabytes:4.0f} MB"
    )


def drawing() -> str:
    source = pictures()
    next(source)
    began = time.process_time()
    count = sum(1 for _ in islice(source, 10 * SHORT))
    return f"cabinet step and picture: {(time.process_time() - began) / count * 1000:.3f} ms"


def recording(folder: Path) -> str:
    """A 448x576 BGRA window at the game's pace."""
    waits = []
    with Recorder(folder) as recorder:
        began, ours = time.process_time(), time.thread_time()
        for picture in islice(pictures(), SHORT):
            grab = cv2.cvtColor(
                cv2.resize(picture, (448, 576), interpolation=0), cv2.COLOR_BGR2BGRA
            )
            now = time.perf_counter()
            recorder.add(Frame(np.asarray(grab, np.uint8), now))
            waits.append((time.perf_counter() - now) * 1000)
            time.sleep(1 / FRAMES_PER_SECOND)
        thread = (time.process_time() - began - (time.thread_time() - ours)) / SHORT * 1000
    per_minute = recorder.path.stat().st_size / SHORT * FRAMES_PER_SECOND * 60 / 2**20
    return (
        f"Recorder.add: {np.median(waits):.2f} ms, {np.percentile(waits, 99):.2f} at p99; its "
        f"thread {thread:.2f} ms a frame; {per_minute:.1f} MB a minute; {recorder.dropped} dropped"
    )


def main() -> None:
    cv2.setNumThreads(1)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        write_video(scratch / "compile.mkv", 200)
        replay(scratch / "compile.mkv", scratch)
        for dump in sys.argv[1:]:
            print(replay(Path(dump), scratch), flush=True)
        for write, kind in ((write_video, "mkv"), (write_folder, "pngs"), (write_recording, "rec")):
            for count in (SHORT, 10 * SHORT):
                write(scratch / f"cabinet-{count}.{kind}", count)
                print(replay(scratch / f"cabinet-{count}.{kind}", scratch), flush=True)
        print(drawing())
        print(recording(scratch / "window"))


if __name__ == "__main__":
    main()
