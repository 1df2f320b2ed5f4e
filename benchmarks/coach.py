"""How long a simulated person lasts who follows the overlay late, in the cabinet or in ALE.

python benchmarks/coach.py --edition atari --follows advice --seeds 1 10 --out coach.csv

The Bot reads the pictures and does not steer. The person sees every other picture's overlay, one
picture after it was made, as in live play. They press what it shows 12 to 20 frames later, drawn
anew for each press, and do nothing else. They follow one of these:

    advice   the coach's large arrow
    route    the bot's own plan, read a reaction ahead, so that a turn is pressed in time
    moves    the bot's own move for this frame

Deaths, levels and the score are the console's own. Each game is a row of CSV. Its last columns
check the coach's other marks against where the Bot saw the ghosts a second later.
"""

import argparse
import csv
import random
import sys
from collections import Counter, deque
from pathlib import Path

from mspacbot import Bot
from mspacbot.advice import PATH_FRAMES, Advice
from mspacbot.model.codes import DYING, GAME_OVER, LEVEL_CLEAR, PLAYING
from mspacbot.model.observation import Mode

READ_AHEAD_FRAMES = 18
"""How far along the bot's plan the follower of `route` looks: the mean delay of their presses."""
CHECK_FRAMES = 60
"""The marks are checked so long after they were shown."""
CHECK_EVERY_FRAMES = 10
RIGHT_PIXELS = 8
"""A ghost that is this near to a mark, across plus down, is where the mark said."""


class Person:
    """Presses each direction that they are shown, after a delay of their own for each."""

    def __init__(self, seed, least_late, most_late):
        self._chance = random.Random(seed)
        self._lateness = least_late, most_late
        self._seen = None
        self._coming = deque()
        self.stick = None
        self.presses = 0

    def look(self, direction, frame):
        if direction is not None and direction != self._seen:
            self._coming.append((frame + self._chance.randint(*self._lateness), direction))
            self.presses += 1
        self._seen = direction
        while self._coming and self._coming[0][0] <= frame:
            _, self.stick = self._coming.popleft()


def direction_shown(follows, bot, step, coach):
    if follows == "advice":
        return coach.arrow if bot.game else None
    changes = bot.coming_moves(READ_AHEAD_FRAMES) if follows == "route" else []
    return changes[-1][1] if changes else step.move


def is_near(point, other):
    return abs(point[0] - other[0]) + abs(point[1] - other[1]) <= RIGHT_PIXELS


def check_marks(advice, state, tally):
    """Count how well the advice of `CHECK_FRAMES` ago foretold the ghosts that are in `state`."""
    index = CHECK_FRAMES // PATH_FRAMES
    danger = [end for stretch in advice.danger if stretch.seconds <= 1 for end in stretch[:2]]
    for path, ghost in zip(advice.paths, state.ghosts, strict=False):
        if ghost is None or ghost.in_pen or ghost.mode is not Mode.NORMAL:
            continue
        place = ghost.x, ghost.y
        kind = "firm" if index < path.firm else "likely"
        tally[kind] += 1
        tally[f"{kind}_right"] += is_near(path.points[index], place)
        tally["ghosts"] += 1
        tally["ghosts_right"] += any(is_near(end, place) for end in danger)


def play(options, seed):
    """Play one game, or its first `options.minutes` of play, and return its row."""
    bot = Bot(None if options.follows == "advice" else "search", edition=options.edition)
    bot.warm_up(console=True)
    bot.steering = False
    edition = bot.edition
    settings = {"level": options.level} if options.level > 1 else {}
    console, coach = edition.new_console(seed, **settings), edition.new_coach()
    person = Person(seed, *options.late)
    tally, phase, frame, shown, made = Counter(), None, 0, None, None
    recent = deque(maxlen=CHECK_FRAMES // CHECK_EVERY_FRAMES + 1)  # The advice at the last checks.
    while tally["frames"] < options.minutes * 60 * edition.frames_per_second:
        frame += 1
        step = bot.step(console.picture())
        if frame % 2 == 0:
            shown = made
        person.look(shown, frame)
        if game := bot.game:
            coach.watch(game.copy(), bot.frames)
        made = direction_shown(options.follows, bot, step, coach)
        if options.heard:
            bot.note_move(person.stick)
        console.step(person.stick)

        readout = console.readout()
        if readout.phase != phase:
            phase = readout.phase
            tally["deaths"] += phase == DYING
            tally["levels"] += phase == LEVEL_CLEAR
            recent.clear()
        if phase == PLAYING:
            tally["frames"] += 1
            if frame % CHECK_EVERY_FRAMES == 0:
                recent.append(coach.advice() if game else Advice())
                tally["unsafe"] += CHECK_EVERY_FRAMES * (not recent[-1].is_safe)
                if len(recent) == recent.maxlen:
                    check_marks(recent[0], step.state, tally)
        elif phase == GAME_OVER:
            break

    seconds = tally["frames"] / edition.frames_per_second
    return {
        "edition": edition.name,
        "follows": options.follows,
        "late": "{}-{}".format(*options.late),
        "heard": options.heard,
        "first_level": options.level,
        "seed": seed,
        "seconds": round(seconds, 1),
        "deaths": tally["deaths"],
        "levels": tally["levels"],
        "score": readout.score,
        "presses_a_second": round(person.presses / seconds, 2),
        "unsafe_share": round(tally["unsafe"] / tally["frames"], 3),
        **{
            name: tally[name]
            for kind in ("firm", "likely", "ghosts")
            for name in (kind, f"{kind}_right")
        },
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--edition", choices=["arcade", "atari"], default="arcade")
    parser.add_argument("--follows", choices=["advice", "route", "moves"], default="advice")
    parser.add_argument("--seeds", type=int, nargs=2, default=[1, 10], metavar=("FIRST", "LAST"))
    parser.add_argument("--late", type=int, nargs=2, default=[12, 20], metavar=("LEAST", "MOST"))
    parser.add_argument("--level", type=int, default=1, help="the first level, in the cabinet")
    parser.add_argument("--minutes", type=float, default=5, help="of play, after which a game ends")
    parser.add_argument("--heard", action="store_true", help="tell the Bot the person's keys")
    parser.add_argument("--out", type=Path, help="a CSV file to add the rows to")
    options = parser.parse_args()
    if options.level > 1 and options.edition != "arcade":
        parser.error("only the cabinet can begin at a later level")
    first, last = options.seeds
    for seed in range(first, last + 1):
        row = play(options, seed)
        write_row(row, sys.stdout, with_header=seed == first)
        if options.out:
            with options.out.open("a", newline="") as file:
                write_row(row, file, with_header=file.tell() == 0)


def write_row(row, file, with_header):
    writer = csv.DictWriter(file, list(row), lineterminator="\n")
    if with_header:
        writer.writeheader()
    writer.writerow(row)
    file.flush()


if __name__ == "__main__":
    main()
