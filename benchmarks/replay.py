"""The time of `mspacbot replay --planner none` on H.264, and its memory on a long video.

    python benchmarks/replay.py --peer OLD_VENV/bin/python --videos FOLDER

Each video is a whole game, which `replay_videos.py` films. That takes some minutes, so they are
kept in FOLDER and used again. Each is decoded with nothing done to its pictures, which is the
*floor*, and then replayed by this version and by the peer. Times are of whole commands, start-up
included. A table goes to standard output as CSV. The CPU times need Linux or macOS.

`--memory` instead replays six minutes and an hour of one video, and gives the most that all the
processes of each held together. Memory that two of them share is counted for both.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import av
import psutil
from replay_videos import VIDEOS, filmed, looped

FLOOR = """
import av, sys
with av.open(sys.argv[1]) as video:
    video.streams.video[0].codec_context.thread_type = "AUTO"
    for frame in video.decode(video=0):
        pass
"""
SAMPLE_SECONDS = 0.1
"""How often the memory is measured."""
LONG_VIDEO = "arcade-720p30-stream"

Row = dict[str, Any]


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    """Of the process, and of all that it started."""


def cost_of(command: Sequence[str]) -> Cost:
    """Run a command, whose output is wanted only if it fails."""
    before, began = os.times(), time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    seconds, after = time.perf_counter() - began, os.times()
    if done.returncode:
        sys.exit(done.stderr)
    cpu_before, cpu_after = (t.children_user + t.children_system for t in (before, after))
    return Cost(round(seconds, 2), round(cpu_after - cpu_before, 2))


def replay(python: str, video: Path, *options: str) -> list[str]:
    return [python, "-P", "-m", "mspacbot", "replay", str(video), "--planner", "none", *options]


def rows_that_differ(ours: Path, theirs: Path) -> int:
    """In two tables of states. Columns that only ours has are left out."""
    with ours.open(encoding="utf-8") as new, theirs.open(encoding="utf-8") as old:
        pairs = zip_longest(csv.DictReader(new), csv.DictReader(old))
        return sum(not (a and b and b.items() <= a.items()) for a, b in pairs)


def times(video: Path, peer: str | None, states: Path | None) -> Row:
    """Time one video. With a folder for `states`, both replays write theirs, to be compared."""
    with av.open(str(video)) as container:
        row: Row = {"video": video.stem, "pictures": container.streams.video[0].frames}
    commands = {"floor": [sys.executable, "-c", FLOOR, str(video)]}
    for name, python in ("replay", sys.executable), ("peer", peer):
        if python:
            options = ["--states", str(states / f"{name}.csv")] if states else []
            commands[name] = replay(python, video, *options)
    for name, command in commands.items():
        row[f"{name}_seconds"], row[f"{name}_cpu_seconds"] = cost_of(command)
    row["times_the_floor"] = round(row["replay_seconds"] / row["floor_seconds"], 2)
    if peer:
        row["share_of_peer"] = round(row["replay_seconds"] / row["peer_seconds"], 3)
    if peer and states:
        row["rows_that_differ"] = rows_that_differ(states / "replay.csv", states / "peer.csv")
    return row


def memory(video: Path) -> Row:
    """Replay a video, and watch the resident memory of the process and its children."""
    peak, began = 0, time.perf_counter()
    with tempfile.TemporaryFile() as result:
        process = psutil.Popen(replay(sys.executable, video, "--json"), stdout=result)
        while process.poll() is None:
            with suppress(psutil.Error):  # One of them has just ended.
                tree = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in tree))
            time.sleep(SAMPLE_SECONDS)
        if process.returncode:
            sys.exit(f"The replay of {video} failed.")
        result.seek(0)
        told = json.load(result)
    return {
        "video": video.stem,
        "pictures": told["frames"],
        "games": len(told["games"]),
        "seconds": round(time.perf_counter() - began, 1),
        "peak_megabytes": round(peak / 1e6, 1),
    }


def measure(options: argparse.Namespace, scratch: Path) -> Iterator[Row]:
    folder = options.videos or scratch
    folder.mkdir(parents=True, exist_ok=True)
    names = options.only or ([LONG_VIDEO] if options.memory else [each.name for each in VIDEOS])
    chosen = [each for each in VIDEOS if each.name in names]
    paths = [filmed(each, folder) for each in chosen]
    # The first run of each edition may compile, so a short one goes untimed.
    for path in {each.edition: path for each, path in zip(chosen, paths, strict=True)}.values():
        for python in filter(None, (sys.executable, options.peer)):
            cost_of(replay(python, looped(path, seconds=6)))
    for path in paths:
        if options.memory:
            yield from (memory(looped(path, 60 * minutes)) for minutes in (6, 60))
        else:
            for _ in range(options.rounds):
                yield times(path, options.peer, scratch if options.states else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--peer", help="the Python of another version")
    parser.add_argument("--videos", type=Path, help="the folder in which the videos are kept")
    parser.add_argument("--only", nargs="+", choices=[each.name for each in VIDEOS], metavar="NAME")
    parser.add_argument("--rounds", type=int, default=1, help="the runs for each video")
    parser.add_argument("--states", action="store_true", help="write the states, and compare them")
    parser.add_argument("--memory", action="store_true", help="measure memory instead of time")
    options = parser.parse_args()
    if options.rounds < 1:
        parser.error("--rounds must be 1 or more")
    with tempfile.TemporaryDirectory() as scratch:
        rows = measure(options, Path(scratch))
        first = next(rows)
        table = csv.DictWriter(sys.stdout, list(first), lineterminator="\n")
        table.writeheader()
        for row in chain([first], rows):
            table.writerow(row)
            sys.stdout.flush()


if __name__ == "__main__":
    main()
