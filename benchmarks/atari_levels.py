"""Where do the frames of an Atari level go, and how many points could a frame bring?

    python benchmarks/atari_levels.py --levels 32 [--sticky 0.25] [--params FILE ...]

`search` plays single levels with bananas and a one-second fright, on the bot's own model and from
its state. A move is held for four frames. The levels take turns at the two mazes of the late game,
at the cartridge's 32 starting clocks, and at the four frames on which a move can begin. With sticky
actions, a move always begins on a frame that reads the stick, as it does in `ALE/MsPacman-v5`.

Each row is CSV, with the means for a level. The first is of the search without its hunt. The last
is the ceiling: the last planner's level with every ghost and fruit, and no frame between pills.
This is also how to tune the search, as the real cartridge has few different starts.
"""

import argparse
import random
from collections import Counter
from typing import Any

from mspacbot.formats.params import load_params
from mspacbot.model.atari.chance import BANANA
from mspacbot.model.atari.flow import EATING_TIME, READY_TIME, TIMER_FRAMES
from mspacbot.model.atari.fruit import VALUES
from mspacbot.model.atari.game import Game
from mspacbot.model.codes import DYING, GHOST_EATEN, PLAYING
from mspacbot.model.events import GHOST_POINTS
from mspacbot.planner import make_planner

HOLD = 4
FIRST_LEVEL = 9
POWER_PILLS, FRUITS = 4, 2
ALL_PRIZE_POINTS = POWER_PILLS * sum(GHOST_POINTS) + FRUITS * int(VALUES[BANANA])
CLOCK_BEFORE_READING = 3
"""The clock, modulo `HOLD`, on which `ALE/MsPacman-v5` asks for a move."""
FRAMES_TO_NEXT_PILL = 14
"""She gets from a pill to its neighbour in so many frames, and any more count as between pills."""
MOST_FRAMES = 20_000
FRAME_COLUMNS = "eating_pills", "between_pills", "prize_pauses", "breaks"
COLUMNS = (*FRAME_COLUMNS, "pill_points", "prize_points", "lives_lost")


def play_level(planner: Any, number: int, sticky: float) -> Counter[str]:
    """Play from one READY to the next level's, and count the frames and points of `COLUMNS`."""
    level = FIRST_LEVEL + number % 2
    game, chance = Game(seed=number * 5 // 2, level=level), random.Random(number)
    state = game.state
    state["fruit"]["kind"] = BANANA
    state["timer"] = READY_TIME  # This READY is like any other, and has no opening tune.
    move_clock = CLOCK_BEFORE_READING if sticky else number // 2 % HOLD
    counts: Counter[str] = Counter()
    move = stick = None
    frames_since_pill = 0
    while state["level"] == level and state["lives"] and state["frame"] < MOST_FRAMES:
        if state["clock"] % HOLD == move_clock and game.in_play:
            move = planner.plan(game.copy(), None)
        if chance.random() >= sticky:
            stick = move
        phase, score, pills = state["phase"], game.score, state["pills_left"]
        game.step(stick)

        if phase == PLAYING:
            frames_since_pill += 1
            is_eating = frames_since_pill <= FRAMES_TO_NEXT_PILL
            counts["eating_pills" if is_eating else "between_pills"] += 1
        else:
            counts["prize_pauses" if phase == GHOST_EATEN else "breaks"] += 1
        if state["pills_left"] < pills:
            frames_since_pill = 0
        points = game.score - score
        counts["prize_points"] += points - points % 100  # No frame brings 100 points of pills.
        counts["pill_points"] += points % 100
        counts["lives_lost"] += bool(state["phase"] == DYING and phase != DYING)
    return counts


def print_row(name: str, means: dict[str, float]) -> None:
    frames = sum(means[column] for column in FRAME_COLUMNS)
    points_per_frame = (means["pill_points"] + means["prize_points"]) / frames
    figures = [round(means[column], 2 if column == "lives_lost" else None) for column in COLUMNS]
    print(name, *figures, round(frames), f"{points_per_frame:.2f}", sep=",", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--levels", type=int, default=32, help="how many to play for each row")
    parser.add_argument("--first", type=int, default=0, help="the number of the first")
    parser.add_argument("--sticky", type=float, default=0.0)
    parser.add_argument("--params", nargs="+", default=[], help="a further row for each file")
    given = parser.parse_args()
    rows: list[tuple[str, dict[str, Any]]] = [("no hunt", {"herd_patience": 0}), ("defaults", {})]
    for number, path in enumerate(given.params, 1):
        rows.append((f"file {number}", load_params(path, "search", "atari")))

    print("planner", *COLUMNS, "frames", "points_per_frame", sep=",")
    for name, params in rows:
        planner = make_planner("search", params, edition="atari")
        planner.hold_for(HOLD)
        totals: Counter[str] = Counter()
        for number in range(given.first, given.first + given.levels):
            totals.update(play_level(planner, number, given.sticky))
        means = {column: totals[column] / given.levels for column in COLUMNS}
        print_row(name, means)

    prizes = POWER_PILLS * len(GHOST_POINTS) + FRUITS
    shortest_pause = (EATING_TIME - 1) * TIMER_FRAMES + 2
    best = {"between_pills": 0, "prize_pauses": prizes * shortest_pause, "lives_lost": 0}
    print_row("ceiling", means | best | {"prize_points": ALL_PRIZE_POINTS})


if __name__ == "__main__":
    main()
