"""Grade `FromPixels` against ALE's RAM, beside OC_Atari's vision on the same frames.

python benchmarks/from_pixels.py SEED... [--steps N]

`Policy` plays `ALE/MsPacman-v5` as it comes. A twin that stops at every frame gives the labels,
for pictures of play. OC_Atari is left out unless it is installed. It does not name blue ghosts, so
for both a ghost is found if any ghost is reported near it.
"""

import argparse
import importlib.util
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import ale_py
import gymnasium as gym
import numpy as np

from mspacbot.editions import ale_memory
from mspacbot.envs import FromPixels, Policy
from mspacbot.model.atari.mazes import PILL_X, PILL_Y, WIDTH
from mspacbot.model.observation import Observation, Phase, Point

gym.register_envs(ale_py)
NEAR = 4  # pixels on either axis: half a tile across
FIGURES = "her", "ghosts", "fruit", "no fruit", "each pill", "all pills", "ghost's look", "kind"


class Found(NamedTuple):
    pac: list[Point]
    ghosts: list[Point]
    fruit: list[Point]
    pills: np.ndarray


def found_in(seen: Observation) -> Found:
    places = (
        [(it.x, it.y) for it in group if it] for group in ([seen.pac], seen.ghosts, [seen.fruit])
    )
    return Found(*places, seen.pills != 0)


class OcAtari:
    """What `OCAtari(mode="vision")` does with each picture."""

    def __init__(self) -> None:
        from ocatari.ram.extract_ram_info import init_objects
        from ocatari.vision.extract_vision_info import detect_objects_vision

        self._objects = init_objects("MsPacman", False, vision=True)
        self._detect = detect_objects_vision

    def read(self, picture: np.ndarray) -> Found:
        self._detect(self._objects, picture, "MsPacman", False)
        places = defaultdict(list)
        for thing in filter(None, self._objects):
            places[thing.category].append(thing.center)
        pills = np.zeros((len(PILL_Y), len(PILL_X)), bool)
        for x, y in places["Pill"] + places["PowerPill"]:
            row, column = (np.abs(np.subtract(*it)).argmin() for it in ((PILL_Y, y), (PILL_X, x)))
            pills[row, column] = True
        return Found(places["Player"], places["Ghost"], places["Fruit"], pills)


def grade(found: Found, sprites: Observation, pills: np.ndarray) -> Iterator[tuple[str, float]]:
    truth = found_in(sprites)
    for figure, wanted, given in zip(FIGURES, truth[:3], found[:3], strict=False):
        for x, y in wanted:
            gaps = (max(abs((x - a + 80) % WIDTH - 80), abs(y - b)) for a, b in given)
            yield figure, min(gaps, default=WIDTH) <= NEAR
    if not truth.fruit:
        yield "no fruit", not found.fruit
    yield "each pill", (found.pills == pills).mean()
    yield "all pills", (found.pills == pills).all()


def games(seeds: list[int], steps: int) -> Iterator[tuple[Any, ...]]:
    """Each picture of play, with what both make of it, its sprites' label and its own."""
    screen = gym.make("ALE/MsPacman-v5", render_mode="rgb_array")
    env, policy = FromPixels(screen), Policy(screen)
    twin = gym.make("ALE/MsPacman-v5", frameskip=1, obs_type="ram")
    for seed in seeds:
        peer = OcAtari() if importlib.util.find_spec("ocatari") else None
        for part in env, twin:
            part.reset(seed=seed)
        policy.reset()
        score = 0.0
        for _ in range(steps):
            action = policy(screen.render())
            _, reward, terminated, truncated, _ = env.step(action)
            memories = [twin.step(action)[0].tolist() for _ in range(4)]
            if memories[-1] != screen.unwrapped.ale.getRAM().tolist():
                raise SystemExit("The twin is playing another game, so its labels are no good.")
            theirs, score = peer and peer.read(screen.render()), score + reward
            late, now = (ale_memory.observe(memory, 1) for memory in memories[-2:])
            if late.phase is now.phase is Phase.PLAYING:
                yield env.seen, theirs, late, now
            if terminated or truncated:
                break
        print(f"seed {seed}: {score:,.0f} points, level {env.seen.level}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("seeds", type=int, nargs="+")
    parser.add_argument("--steps", type=int, default=9000)
    given = parser.parse_args()
    marks: dict[tuple[str, str], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    fruits: dict[str, list[bool]] = defaultdict(list)
    for seen, theirs, late, now in games(given.seeds, given.steps):
        pills = now.pills != 0
        graded = {"FromPixels": list(grade(found_in(seen), late, pills))}
        looks = (a.mode is b.mode for a, b in zip(seen.ghosts, late.ghosts, strict=True))
        graded["FromPixels"] += [("ghost's look", right) for right in looks]
        if late.fruit:
            named = bool(seen.fruit and seen.fruit.kind is late.fruit.kind)
            fruits[late.fruit.kind.value].append(named)
            graded["FromPixels"].append(("kind", named))
        if theirs:
            graded["OC_Atari"] = list(grade(theirs, late, pills))
        for name, answers in graded.items():
            for figure, right in answers:
                for maze in "all", str(now.maze):
                    marks[name, maze][figure].append(right)
    print(f"{'':11}{'maze':>5}{'pictures':>9}" + "".join(f"{figure:>13}" for figure in FIGURES))
    for (name, maze), lists in sorted(marks.items()):
        shares = (f"{np.mean(lists[figure]):.2%}" if lists[figure] else "-" for figure in FIGURES)
        print(f"{name:11}{maze:>5}{len(lists['her']):>9,}" + "".join(f"{s:>13}" for s in shares))
    for kind, answers in fruits.items():
        print(f"{kind}: named in {np.mean(answers):.2%} of {len(answers):,} pictures")


if __name__ == "__main__":
    main()
