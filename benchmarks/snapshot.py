"""Save all that the bot reads and decides, so that `diff -r` shows what a change has changed.

    python benchmarks/snapshot.py /tmp/before [DUMP ...]
    python benchmarks/snapshot.py /tmp/after [DUMP ...]
    diff -rq /tmp/before /tmp/after

For each dump it saves replay's states, report and JSON. With none given, it takes the fixtures.
It also plays seeded games of both editions from pictures, and saves the states and the moves.
"""

import argparse
import json
from collections import deque
from pathlib import Path
from typing import NamedTuple

from typer.testing import CliRunner

from mspacbot import Bot, cli
from mspacbot.editions import edition_named
from mspacbot.formats.states import StateWriter

FIXTURES = Path(__file__).parent.parent / "tests" / "fixtures"


class Trial(NamedTuple):
    edition: str
    planner: str
    seed: int
    frameskip: int


TRIALS = [
    Trial(edition, planner, seed, frameskip)
    for edition in ("arcade", "atari")
    for planner, seed, frameskip in (("search", 1, 1), ("search", 2, 4), ("reactive", 3, 1))
]


def save_replay(dump: Path, folder: Path) -> None:
    states, report, summary = (folder / f"{dump.stem}.{kind}" for kind in ("csv", "html", "json"))
    words = ["replay", dump, "--states", states, "--report", report, "--json"]
    done = CliRunner().invoke(cli.build(), list(map(str, words)), catch_exceptions=False)
    result = json.loads(done.stdout)
    del result["frame_ms"]  # It is the one figure that differs from run to run.
    summary.write_text(json.dumps(result, indent=1))
    print(dump.name, result["games"], flush=True)


def save_game(trial: Trial, frames: int, folder: Path) -> None:
    edition = edition_named(trial.edition)
    console, latency = edition.new_console(trial.seed), edition.console.latency
    bot = Bot(trial.planner, latency, edition=edition.name)
    on_the_way = deque([None] * (latency - edition.least_latency + trial.frameskip))
    name = "-".join(map(str, trial))
    with StateWriter(folder / f"{name}.csv", edition=edition) as table:
        for frame in range(1, frames + 1):
            console.step(on_the_way.popleft())
            if frame % trial.frameskip == 0:
                step = bot.step(console.picture())
                on_the_way.extend([step.move] * trial.frameskip)
                table.write(step.state, move=step.move)
    print(name, console.readout().score, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="where to save it all")
    parser.add_argument("dumps", type=Path, nargs="*", default=sorted(FIXTURES.glob("*.rec")))
    parser.add_argument("--frames", type=int, default=5000, help="of each seeded game")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for dump in options.dumps:
        save_replay(dump, options.folder)
    for trial in TRIALS:
        save_game(trial, options.frames, options.folder)


if __name__ == "__main__":
    main()
