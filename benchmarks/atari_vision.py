"""Grade the Atari edition's vision against ALE's RAM, on games that `search` plays.

Each game is shown in several looks. With --keep, its video and labels stay, for
`mspacbot accuracy DIR/SEED.mp4 DIR/SEED.csv --every 4`.
"""

import argparse
import sys
import tempfile
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from mspacbot import Bot
from mspacbot.capture import Picture, open_dump
from mspacbot.editions import edition_named
from mspacbot.editions.ale import Ale
from mspacbot.lab.accuracy.examiner import Examiner
from mspacbot.model.observation import Observation, Phase

sys.path.append(str(Path(__file__).resolve().parent.parent / "tests" / "support"))
import atari_looks as looks

ATARI = edition_named("atari")
EVERY = 4
LOOKS = {
    "ALE": (looks.ale, 1),
    "ALE, every 4th": (looks.ale, EVERY),
    "Stella, phosphor": (looks.stella, 1),
    "MAME": (looks.mame, 1),
}
"""By name: what makes the look, and the game frames from one picture to the next."""
VIDEO = "video, every 4th"
FIGURES = "pac", "ghosts", "modes", "fruit", "no_fruit", "pills", "score", "lives", "maze"


def examine(seed: int, frames: int, names: list[str], folder: Path) -> dict[str, Examiner]:
    """Play one game, and grade it in the looks with these names, and as a video.

    The video and its labels are written into `folder`. Returns each look's examiner, by name.
    """
    bot, console = Bot("search", latency=1, edition="atari"), Ale(seed, sticky=0.25)
    shown = {name: (LOOKS[name][0](), LOOKS[name][1]) for name in names}
    examiners = {name: Examiner(ATARI, every=every) for name, (_, every) in shown.items()}
    labels: list[Observation] = []

    def play() -> Iterator[Picture]:
        move = None
        while len(labels) < frames and not (labels and labels[-1].phase is Phase.GAME_OVER):
            console.step(move)
            picture = console.picture()
            labels.append(console.label())
            move = bot.step(picture).move
            for name, (look, every) in shown.items():
                if len(labels) % every == 0:
                    examiners[name].add(look(picture), labels[-every:])
            if len(labels) % EVERY == 0:
                yield picture

    looks.write_video(video := folder / f"{seed}.mp4", play())
    looks.write_labels(folder / f"{seed}.csv", labels, ATARI)
    examiners[VIDEO] = Examiner(ATARI, every=EVERY)
    with open_dump(video) as dump:
        examiners[VIDEO].run(dump, iter(labels))
    print(f"seed {seed}: {len(labels):,} frames, to level {labels[-1].level}", flush=True)
    return examiners


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=int, nargs="+")
    parser.add_argument("--frames", type=int, default=30_000)
    parser.add_argument("--looks", nargs="*", choices=LOOKS, default=list(LOOKS))
    parser.add_argument("--keep", type=Path, metavar="DIR")
    given = parser.parse_args()
    right: dict[str, Counter[str]] = defaultdict(Counter)
    asked: dict[str, Counter[str]] = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as spare:
        folder = given.keep or Path(spare)
        folder.mkdir(parents=True, exist_ok=True)
        for seed in given.seeds:
            for name, examiner in examine(seed, given.frames, given.looks, folder).items():
                right[name] += examiner.grader.right
                asked[name] += examiner.grader.asked
                examiner.sheet.write(folder / f"{seed} {name}.png")
    print(f"{'':18}" + "".join(f"{figure:>9}" for figure in FIGURES))
    for name, counts in asked.items():
        shares = (f"{right[name][f] / counts[f]:.2%}" if counts[f] else "-" for f in FIGURES)
        print(f"{name:18}" + "".join(f"{share:>9}" for share in shares))
    print(f"{time.process_time():.0f} s of CPU time")


if __name__ == "__main__":
    main()
