"""Finding better moves than those that were played: to escape, to eat ghosts, or to get a fruit.

The search is the coach's, so a person could follow the moves: they are at least a quarter of a
second apart, and also work a little early or late. What it finds is then played in further futures
of the model, with other chance and with each move late by its own amount.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from mspacbot.advice import PATH_FRAMES
from mspacbot.advice.forecast import DIRECTION, HER, X, Y, play_out
from mspacbot.advice.rules import Rules
from mspacbot.advice.search import BEAT_FRAMES, MOST_BEATS, MOST_FUTURES, Aims, find_plan
from mspacbot.editions import Edition
from mspacbot.model.codes import DYING, NONE
from mspacbot.model.observation import Direction
from mspacbot.model.protocol import Game

from .findings import BetterLine, Waypoint
from .recent import Moment

OUTLIVE_SECONDS = 4.0
"""An escape must keep her alive so long after the real danger, and not merely put it off."""
SLIP_FRAMES = 3
"""The moves must also work so many frames early or late."""

# The values below were chosen by judgement, and tried with benchmarks/advice.py.
_TRIALS = 32
"""An escape is played so many times with other chance, and half as many with late moves."""
_SURE = 0.97
"""An escape is taken at once if she survives this share of them. Else an earlier one is sought."""
_WORTH_OFFERING = 0.5
"""If there is no such escape, the best is offered, unless she survives less than this share."""
_SEARCHES = 3
"""An escape is searched for at most so often from one moment, each time with the futures in which
the last one failed."""
_ASTRAY_COST = 300.0
"""An escape pays dearly for a turn that a slip makes her miss, as nothing is planned after that."""
_PRIZE_POINT_WORTH = 0.25
"""A ghost is then worth more than all the pills on the way to it, and far less than a life."""
_PRIZE_SCATTER_FRAMES = 120
"""In a chase, slips are tried only so far. By then a person is steering by sight again."""
_HUNT_FRAMES = 480
"""A hunt is given so long after the power pill may be eaten."""
_WAITS_FRAMES = 0, 180, 300
"""A hunt is tried with the power pill left alone for each of these times, to let the ghosts come."""
_FRUIT_FRAMES = 420
"""She has so long to get a fruit, which is enough to cross the maze."""
_AFTER_PRIZE_FRAMES = 60
"""The moves end so long after the last prize."""

_DIRECTIONS = tuple(Direction)


class Prize(NamedTuple):
    """Moves that take ghosts or a fruit."""

    line: BetterLine
    points: int
    """What those are worth, in the model."""


class Advisor:
    """Searches for better moves in one edition.

    Its methods take `play`, which is unbroken play that has the moment from which they start.
    """

    def __init__(self, edition: Edition, rules: Rules) -> None:
        self._edition, self._rules = edition, rules

    def escape(
        self, play: Sequence[Moment], starts: Sequence[Moment], danger_time: float
    ) -> BetterLine | None:
        """Find moves that keep her alive, from the first of `starts` that surely has any."""
        best, best_share = None, _WORTH_OFFERING
        for start in starts:
            seconds = danger_time - start.time + OUTLIVE_SECONDS
            frames = round(seconds * self._edition.frames_per_second)
            for sticks, share in self._escapes(play, start, frames):
                if share > best_share:
                    best, best_share = (start, sticks), share
                if share >= _SURE:
                    return self._line(play, start, sticks)
        return self._line(play, *best) if best else None

    def hunt(self, play: Sequence[Moment], start: Moment, most: int) -> Prize | None:
        """Find the moves that take the most ghosts with one power pill, up to `most` points."""
        state, best = start.game.state, None
        pills = self._rules.power_pill_places(state)
        if not len(pills):
            return None
        for wait in _WAITS_FRAMES:
            aims = self._prize_aims(play, start, wait + _HUNT_FRAMES)._replace(
                to_pill=self._rules.boards[state["maze"]].frames[pills].min(axis=0),
                after_ghosts=True,
            )
            aims.power_pills[wait // aims.beat_frames :] -= 1
            prize = self._prize(play, start, aims)
            if prize and (best is None or prize.points > best.points):
                best = prize
                if best.points >= most:
                    break
        return best

    def fetch_fruit(self, play: Sequence[Moment], start: Moment) -> Prize | None:
        """Find moves that take the fruit that is out, and use no power pill."""
        aims = self._prize_aims(play, start, _FRUIT_FRAMES)
        return self._prize(play, start, aims._replace(after_fruit=True))

    def _escapes(
        self, play: Sequence[Moment], start: Moment, frames: int
    ) -> Iterator[tuple[list[int], float]]:
        """Yield ever surer sticks for so many frames, with the share of trials that she survives."""
        aims = self._aims(play, start, frames)._replace(astray_cost=_ASTRAY_COST)
        futures = _futures(play, start)
        for _ in range(_SEARCHES):
            if (sticks := self._search(futures, aims)) is None:
                return
            fatal = [seed for seed in range(_TRIALS) if _is_fatal(_future(start, seed), sticks)]
            slips = [
                _is_fatal(_future(start, seed), _with_slips(sticks, _heading(start), seed))
                for seed in range(_TRIALS // 2)
            ]
            yield sticks, 1 - (len(fatal) + sum(slips)) / (_TRIALS + len(slips))
            if not fatal:
                return
            more = min(len(fatal), (MOST_FUTURES - len(futures)) // 2 + 1)
            futures = [*futures, *(_future(start, seed) for seed in fatal[:more])][:MOST_FUTURES]

    def _prize(self, play: Sequence[Moment], start: Moment, aims: Aims) -> Prize | None:
        """Search with these aims, and keep the moves up to just after the last prize."""
        if (sticks := self._search(_futures(play, start), aims)) is None:
            return None
        game, points, end = _future(start, seed=0), 0, 0
        for frame in range(0, len(sticks), aims.beat_frames):
            score, fruit = game.score, game.state["fruit"].copy()
            play_out(game, sticks[frame : frame + aims.beat_frames])
            # All the pills of one beat are worth less than the least prize, and are rounded off.
            gain = (game.score - score) // 100 * 100
            is_fruit = bool(fruit["active"] and not game.state["fruit"]["active"])
            if gain and is_fruit == aims.after_fruit:
                points, end = points + gain, frame + aims.beat_frames + _AFTER_PRIZE_FRAMES
        return Prize(self._line(play, start, sticks[:end]), points) if points else None

    def _aims(self, play: Sequence[Moment], start: Moment, frames: int) -> Aims:
        """The aims of a plan that only has to stay alive for so many frames."""
        # The stick can change only with a picture, so a beat is a whole number of pictures.
        pace = max(round(_pace(play)), 1)
        beat_frames = pace * max(BEAT_FRAMES // pace, 1)
        beats = min(-(-frames // beat_frames), MOST_BEATS)
        places = len(self._rules.boards[start.game.state["maze"]].points)
        return Aims(
            old_arrows=np.full(beats, NONE, np.uint8),
            power_pills=np.zeros(beats, np.int64),
            on_way=np.ones(places, np.bool_),
            to_pill=np.zeros(places, np.int64),
            hunger=0.0,
            scatter_beats=beats,
            beat_frames=beat_frames,
        )

    def _prize_aims(self, play: Sequence[Moment], start: Moment, frames: int) -> Aims:
        """The aims of a plan that goes for points, and eats no power pill."""
        aims = self._aims(play, start, frames)
        aims.power_pills[:] = len(self._rules.power_pill_places(start.game.state))
        return aims._replace(
            hunger=1.0,
            point_worth=_PRIZE_POINT_WORTH,
            scatter_beats=_PRIZE_SCATTER_FRAMES // aims.beat_frames,
        )

    def _search(self, futures: Sequence[Game], aims: Aims) -> list[int] | None:
        """The stick for each frame of the best plan, unless she is caught in one of its futures."""
        usual = futures[0].state
        plan = find_plan(
            [future.state for future in futures],
            arrow=int(usual["pac"]["dir"]),
            beats_shown=MOST_BEATS,
            board=self._rules.boards[usual["maze"]],
            aims=aims,
        )
        if plan.first_catch < len(plan.arrows):
            return None
        return [int(stick) for stick in np.repeat(plan.arrows, aims.beat_frames)]

    def _line(self, play: Sequence[Moment], start: Moment, sticks: list[int]) -> BetterLine:
        """Put the sticks for each frame from `start` into the forms that a reader needs."""
        pace, rate = _pace(play), self._edition.frames_per_second
        changes = [
            (start.number + round(frame / pace), _DIRECTIONS[stick])
            for frame, (before, stick) in enumerate(pairwise([NONE, *sticks]))
            if stick != before
        ]
        places = play_out(_future(start, seed=0), sticks)[:, HER, [X, Y]].tolist()
        return BetterLine(
            time=start.time,
            game=_future(start, seed=0),
            sticks=[_DIRECTIONS[stick] for stick in sticks],
            moves=changes,
            path=[
                Waypoint(start.time + frame / rate, *places[frame])
                for frame in range(0, len(places), PATH_FRAMES)
            ],
        )


def turns_of(line: BetterLine, most: int = 3) -> str:
    """The first directions in which a line takes her, as in "up, then left"."""
    headings = play_out(line.game.copy(), [_DIRECTIONS.index(stick) for stick in line.sticks])
    # The first frames are left out, as she may still be going the old way in them.
    turns = [heading for heading, _ in groupby(headings[BEAT_FRAMES:, HER, DIRECTION].tolist())]
    return ", then ".join(_DIRECTIONS[heading] for heading in turns[:most])


def _pace(play: Sequence[Moment]) -> float:
    """The game's frames from one picture to the next."""
    first, last = play[0], play[-1]
    frames, pictures = last.frame - first.frame, last.number - first.number
    return frames / pictures if frames and pictures else 1.0


def _heading(moment: Moment) -> int:
    return int(moment.game.state["pac"]["dir"])


def _future(moment: Moment, seed: int) -> Game:
    game = moment.game.copy()
    game.reseed(seed)
    return game


def _futures(play: Sequence[Moment], start: Moment) -> list[Game]:
    """The games in which the moves begin: on time, late and, if there is a picture for it, early."""
    late = _future(start, seed=1)
    play_out(late, [_heading(start)] * SLIP_FRAMES)
    earlier = [moment for moment in play if 0 < start.frame - moment.frame <= SLIP_FRAMES + 1]
    early = [_future(min(earlier, key=lambda moment: moment.frame), seed=2)] if earlier else []
    return [_future(start, seed=0), late, *early]


def _with_slips(sticks: Sequence[int], held: int, seed: int) -> list[int]:
    """The same sticks after the one that is `held`, with each change up to `SLIP_FRAMES` late."""
    chance, slipped = random.Random(seed), []
    for stick, run in groupby(sticks):
        frames = len(list(run))
        late = min(chance.randint(0, SLIP_FRAMES), frames)
        slipped += [held] * late + [stick] * (frames - late)
        held = stick
    return slipped


def _is_fatal(game: Game, sticks: Sequence[int]) -> bool:
    play_out(game, sticks)
    return bool(game.state["phase"] == DYING)
