"""Finding better moves than those that were played: to escape, to eat ghosts, or to get a fruit.

The search is the coach's, so a person could follow the moves: they are at least a quarter of a
second apart, and also work a little early or late. What it finds is then played in further futures
of the model, with other chance and with each move early or late by its own amount.
"""

import math
import random
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from mspacbot.advice import PATH_FRAMES
from mspacbot.advice.forecast import DIRECTION, HER, PLACE, X, Y, play_out
from mspacbot.advice.rules import NO_PLACE, Rules, Stock
from mspacbot.advice.search import BEAT_FRAMES, MOST_BEATS, MOST_FUTURES, Aims, find_plan
from mspacbot.editions import Edition
from mspacbot.model.codes import DIRECTION_CODES, DYING, NONE
from mspacbot.model.observation import Direction, Mode, Observation
from mspacbot.model.protocol import Game

from .findings import BetterLine, Waypoint
from .recent import Moment, pixels_apart

OUTLIVE_SECONDS = 4.0
"""An escape must keep her alive so long after the real danger, and not merely put it off."""
SLIP_FRAMES = 3
"""The moves must also work so many frames early or late."""

# The values below were chosen by judgement, and tried with benchmarks/advice.py.
_TRIALS = 32
"""An escape is played so many times with other chance, and as many with moves that slip."""
_SURE = 0.98
"""An escape is taken at once if she survives this share of them. Else an earlier one is sought."""
_WORTH_OFFERING = 0.5
"""If there is no such escape, the best is offered, unless she survives less than this share."""
_CLEARANCE_PIXELS = 8
"""An escape keeps so far from the middle of each ghost. In the arcade she can even pass through one
if the two swap tiles at once, but that is no advice for a person."""
_SEARCHES = 3
"""An escape is searched for at most so often from one moment, each time with the futures in which
the last one failed."""
_ASTRAY_COST = 300.0
"""An escape pays dearly for a turn that a slip makes her miss, as nothing is planned after that."""
_PRIZE_POINT_WORTH = 0.25
"""A ghost is then worth more than the way to it costs, and far less than a life."""
_PRIZE_PILL_WORTH = -2.45
"""This all but cancels a pill's 10 points. Otherwise the beam fills up with plans that go for
pills, and one may even end the level."""
_PRIZE_SCATTER_FRAMES = 120
"""In a chase, slips are tried only so far. By then a person is steering by sight again."""
_HUNT_FRAMES = 480
"""A hunt is given so long after the power pill may be eaten."""
_WAITS_FRAMES = 0, 180, 300
"""A hunt is tried with the power pill left alone for each of these times, for ghosts to come."""
_FRUIT_FRAMES = 420
"""She has so long to get a fruit, which is enough to cross the maze."""
_FRUIT_REACH_PIXELS = 32
"""A rise of the score is the fruit's only if she was within this of it a beat before."""
_AFTER_PRIZE_FRAMES = 60
"""The moves end so long after the last prize."""

_DIRECTIONS = tuple(Direction)
"""By their codes. A plan always holds the stick in one of them."""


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
        """Yield ever surer sticks for so many frames, with the share of trials survived."""
        aims = self._aims(play, start, frames)._replace(astray_cost=_ASTRAY_COST)
        futures = _futures(play, start)
        for _ in range(_SEARCHES):
            if (sticks := self._search(futures, aims)) is None:
                return
            fatal = [seed for seed in range(_TRIALS) if _is_fatal(_future(start, seed), sticks)]
            slips = [
                _is_fatal(_future(moment, seed), _with_slips(sticks, _heading(moment), seed))
                for moment in (start, *_just_before(play, start))
                for seed in range(_TRIALS // 2)
            ]
            yield sticks, 1 - (len(fatal) + sum(slips)) / (_TRIALS + len(slips))
            if not fatal or len(fatal) == _TRIALS:  # Either way, other chance has nothing to teach.
                return
            # About half the room that is left is used, so that the next search can add its own.
            more = (MOST_FUTURES - len(futures)) // 2 + 1
            futures = [*futures, *(_future(start, seed) for seed in fatal[:more])][:MOST_FUTURES]

    def _prize(self, play: Sequence[Moment], start: Moment, aims: Aims) -> Prize | None:
        """Search with these aims, and keep the moves up to just after the last prize."""
        if (sticks := self._search(_futures(play, start), aims)) is None:
            return None
        states = [start.game.observe(), *_states_after_beats(start, sticks, aims.beat_frames)]
        if aims.after_fruit:
            beats, points = self._fruit_taken(states)
        else:
            beats, points = self._ghosts_taken(states, self._rules.stock(start.game.state))
        end = beats * aims.beat_frames + _AFTER_PRIZE_FRAMES
        return Prize(self._line(play, start, sticks[:end]), points) if points else None

    def _fruit_taken(self, states: Sequence[Observation]) -> tuple[int, int]:
        """The beats after which she has the fruit, and its points. Both are 0 if she misses it."""
        for beat, (before, after) in enumerate(pairwise(states), 1):
            if before.pac and before.fruit and before.score is not None and after.score is not None:
                points = self._edition.fruit_points[before.fruit.kind]
                is_in_reach = pixels_apart(before.pac, before.fruit) <= _FRUIT_REACH_PIXELS
                if is_in_reach and after.score - before.score >= points:
                    return beat, points
        return 0, 0

    def _ghosts_taken(self, states: Sequence[Observation], stock: Stock) -> tuple[int, int]:
        """The beats after which she has the next power pill's last ghost, and all their points."""
        beats, count = 0, 0
        for beat, (before, after) in enumerate(pairwise(states), 1):
            if _power_pills(after) == stock.power_pills - 1:
                for was, now in zip(before.ghosts, after.ghosts, strict=True):
                    if was and now and was.mode is not Mode.EYES and now.mode is Mode.EYES:
                        beats, count = beat, count + 1
        return beats, sum(stock.ghost_points[:count])

    def _aims(self, play: Sequence[Moment], start: Moment, frames: int) -> Aims:
        """The aims of a plan that only has to stay alive for so many frames."""
        # The stick can change only with a picture, so a beat is a whole number of pictures.
        pace = max(round(_pace(play)), 1)
        beat_frames = pace * max(BEAT_FRAMES // pace, 1)
        beats = min(math.ceil(frames / beat_frames), MOST_BEATS)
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
            pill_worth=_PRIZE_PILL_WORTH,
            point_worth=_PRIZE_POINT_WORTH,
            scatter_beats=_PRIZE_SCATTER_FRAMES // aims.beat_frames,
        )

    def _search(self, futures: Sequence[Game], aims: Aims) -> list[int] | None:
        """The stick for each frame of the best plan, unless she is caught in one of its futures."""
        usual = futures[0].state
        plan = find_plan(
            [future.state for future in futures],
            arrow=int(usual["pac"]["dir"]),
            beats_shown=MOST_BEATS,  # She has held it for long enough to change it at once.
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
    headings = play_out(line.game.copy(), [DIRECTION_CODES[stick] for stick in line.sticks])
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
    """The games in which the moves begin: on time, late and, if a picture has it, early."""
    late = _future(start, seed=1)
    play_out(late, [_heading(start)] * SLIP_FRAMES)
    early = [_future(moment, seed=2) for moment in _just_before(play, start)]
    return [_future(start, seed=0), late, *early]


def _just_before(play: Sequence[Moment], start: Moment) -> list[Moment]:
    """The moment that is about `SLIP_FRAMES` before another, if the dump has one so near."""
    return [moment for moment in play if 0 < start.frame - moment.frame <= SLIP_FRAMES + 1][:1]


def _states_after_beats(start: Moment, sticks: Sequence[int], frames: int) -> Iterator[Observation]:
    """Play the sticks in the usual future, and yield what shows after every so many frames."""
    game = _future(start, seed=0)
    for frame in range(0, len(sticks), frames):
        play_out(game, sticks[frame : frame + frames])
        yield game.observe()


def _power_pills(state: Observation) -> int:
    return 0 if state.pills is None else int(np.count_nonzero(state.pills < 0))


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
    """Whether she is caught, or comes so near to a ghost that only a quirk saves her."""
    frames = play_out(game, sticks)
    ghosts, her = frames[:, :HER], frames[:, HER:]
    gaps = abs(ghosts - her)[..., [X, Y]].sum(axis=2)
    touches = (gaps < _CLEARANCE_PIXELS) & (ghosts[..., PLACE] != NO_PLACE)
    return bool(game.state["phase"] == DYING or touches.any())
