"""The mistakes of one game that are a matter of points: wasted power pills and missed fruit."""

from collections.abc import Iterator
from dataclasses import dataclass

from mspacbot.advice.rules import Rules
from mspacbot.editions import Edition
from mspacbot.model.events import EventKind
from mspacbot.model.observation import FruitKind, Mode, Observation, Phase
from mspacbot.replay.story import Level, Told

from .better import Advisor, turns_of
from .dangers import ghost_distances
from .findings import Cause, Mistake, MistakeKind, Waypoint
from .recent import Moment, RecentPlay, nearest, path_of

# The values below were chosen by judgement.
_SETTLING_SECONDS = 2.2
"""A fright or a fruit is over once it has been out of view for so long. By then the Bot has told of
its points, and a fruit would have come out of a tunnel again."""
_BEFORE_PILL_SECONDS = 1.5
"""A better hunt begins so long before the power pill was eaten."""
_NEAR_SECONDS = 2.0
"""A ghost is near if she could be there within so long. Further ones mostly get away."""
_BEFORE_CHANCE_SECONDS = 1.5
"""The way to a fruit begins so long before she was nearest to it."""
_FRUIT_LOOK_BACK_SECONDS = 9.0
"""It begins at most so long before the fruit was last seen."""
_NOTICE_SECONDS = 0.5
"""It begins at least so long after the fruit came, as a person has to see it first."""
_LONGEST_PATH_SECONDS = 6.0
"""Her real path is drawn for at most so long, as a longer one is a tangle."""


@dataclass
class _Fright:
    """One power pill, and what came of it."""

    before: Moment
    """The last moment before she ate it."""
    eaten: Moment
    most_points: int
    last_blue: float
    """The time at which its ghosts were last seen blue."""
    points: int = 0
    ghosts: int = 0
    is_cut_short: bool = False
    """She ate the next power pill while it lasted."""


@dataclass
class _Fruit:
    """A fruit that she has not eaten so far."""

    kind: FruitKind
    level: Level
    first_seen: float
    last_seen: float


class PrizeWatch:
    """Follows one game."""

    def __init__(
        self, edition: Edition, rules: Rules, recent: RecentPlay, advisor: Advisor
    ) -> None:
        self._edition, self._rules, self._recent, self._advisor = edition, rules, recent, advisor
        self._last: Moment | None = None
        self._last_level: Level | None = None
        """These two are of the last picture of play."""
        self._power_pills = 0
        """How many were left when the count of pills last changed."""
        self._frights: list[_Fright] = []
        self._fruit: _Fruit | None = None

    @property
    def ghost_points_open(self) -> int:
        """The points that the ghosts can still give, if they are blue in the last picture."""
        open_frights = [fright for fright in self._frights if fright.last_blue == self._recent.time]
        return sum(max(fright.most_points - fright.points, 0) for fright in open_frights)

    def note(self, told: Told) -> None:
        """Take in an event."""
        event = told.event
        if event.kind is EventKind.FRUIT_APPEARED and event.fruit:
            self._fruit = _Fruit(event.fruit, told.level, told.time, last_seen=self._recent.time)
        elif event.kind is EventKind.FRUIT_EATEN:
            self._fruit = None
        elif event.kind is EventKind.GHOST_EATEN and self._frights:
            begun = [fright for fright in self._frights if fright.before.time <= told.time]
            fright = (begun or self._frights)[-1]
            fright.points, fright.ghosts = fright.points + event.points, fright.ghosts + 1

    def watch(self, state: Observation, moment: Moment | None, level: Level) -> None:
        """Take in the last picture, which has a `moment` if it is of play."""
        if moment and moment.game.in_play:
            self._look_for_power_pill(moment, level)
        # A fruit stays on the screen while she dies, but is lost by then.
        if self._fruit and state.fruit and state.phase is not Phase.DYING:
            self._fruit.last_seen = self._recent.time
        is_blue = any(ghost and ghost.mode is Mode.FRIGHTENED for ghost in state.ghosts)
        if self._frights and (is_blue or state.phase is Phase.GHOST_EATEN):
            self._frights[-1].last_blue = self._recent.time

    def settle(self, is_end: bool = False) -> Iterator[Mistake]:
        """Yield the mistakes that have become certain. `is_end` says that no picture follows."""
        now = self._recent.time

        def is_over(last_seen: float) -> bool:
            return last_seen < now if is_end else now - last_seen > _SETTLING_SECONDS

        while self._frights and is_over(self._frights[0].last_blue):
            fright = self._frights.pop(0)
            if fright.points < fright.most_points:
                yield self._wasted(fright)
        if (fruit := self._fruit) and is_over(fruit.last_seen):
            self._fruit = None
            yield self._missed(fruit)

    def _look_for_power_pill(self, moment: Moment, level: Level) -> None:
        """Begin a fright if a power pill has gone since the last picture of play."""
        last = self._last if level is self._last_level else None
        self._last, self._last_level = moment, level
        state = moment.game.state
        if last and last.game.state["pills_left"] == state["pills_left"]:
            return
        stock = self._rules.stock(state)
        before, self._power_pills = self._power_pills, stock.power_pills
        if last and stock.power_pills < before:
            if self._frights:
                self._frights[-1].is_cut_short = self._frights[-1].last_blue >= last.time
            most = sum(stock.ghost_points)
            self._frights.append(_Fright(last, moment, most, last_blue=moment.time))

    def _wasted(self, fright: _Fright) -> Mistake:
        eaten, play = fright.eaten, self._recent.play_until(fright.last_blue)
        near_frames = _NEAR_SECONDS * self._edition.frames_per_second
        near = sum(
            gap <= near_frames for gap in ghost_distances(fright.before, self._rules).values()
        )
        if fright.is_cut_short:
            cause, how = Cause.POWER_PILLS_TOO_CLOSE, "She ate the next one while it still worked."
        elif near <= 1 and fright.ghosts <= 1:
            who = "Only one ghost" if near else "No ghost"
            cause, how = (
                Cause.GHOSTS_FAR_AWAY,
                f"{who} was within {_NEAR_SECONDS:g} seconds of her.",
            )
        else:
            cause, how = Cause.GHOSTS_LET_GO, "The rest got away."
        count = {0: "no ghost", 1: "1 ghost"}.get(fright.ghosts, f"{fright.ghosts} ghosts")
        mistake = Mistake(
            kind=MistakeKind.GHOSTS,
            frame=eaten.number,
            time=eaten.time,
            level=eaten.state.level,
            title=f"Power pill for {count}",
            advice=f"It brought {fright.points:,} of {fright.most_points:,} points. {how}",
            cost=fright.most_points - fright.points,
            cause=cause,
        )
        if play and play[0].time < eaten.time:
            start = nearest(play, eaten.time - _BEFORE_PILL_SECONDS)
            mistake.path = _path(play, start)
            prize = self._advisor.hunt(play, start, fright.most_points)
            if prize and prize.points > fright.points:
                mistake.better = prize.line
                mistake.advice += (
                    f" The better way takes {prize.points:,}, and begins {turns_of(prize.line)}."
                )
        return mistake

    def _missed(self, fruit: _Fruit) -> Mistake:
        recent, points = self._recent, self._edition.fruit_points[fruit.kind]
        if fruit.level.cleared:
            cause, how = Cause.LEVEL_ENDED_EARLY, "She ended the level while it was out."
        else:
            cause, how = Cause.FRUIT_IGNORED, "She did not get to it."
        play = recent.play_until(fruit.last_seen)
        since = max(fruit.last_seen - _FRUIT_LOOK_BACK_SECONDS, fruit.first_seen + _NOTICE_SECONDS)
        chances = [m for m in play if m.time >= since and m.game.state["fruit"]["active"]]
        best = min(chances, key=_pixels_to_fruit, default=play[-1] if play else None)
        mistake = Mistake(
            kind=MistakeKind.FRUIT,
            frame=best.number if best else recent.number,
            time=best.time if best else recent.time,
            level=fruit.level.number,
            title=f"Missed {fruit.kind}",
            advice=f"It was worth {points:,} points. {how}",
            cost=points,
            cause=cause,
        )
        if not best or not chances:
            return mistake
        starts = nearest(chances, best.time - _BEFORE_CHANCE_SECONDS), chances[0]
        mistake.path = _path(play, starts[0])
        for start in starts:
            if prize := self._advisor.fetch_fruit(play, start):
                mistake.better, mistake.path = prize.line, _path(play, start)
                mistake.advice += f" There was a safe way to it: {turns_of(prize.line)}."
                break
        return mistake


def _path(play: list[Moment], start: Moment) -> list[Waypoint]:
    return path_of([m for m in play if m.time <= start.time + _LONGEST_PATH_SECONDS], start.time)


def _pixels_to_fruit(moment: Moment) -> int:
    pac, fruit = moment.game.state["pac"], moment.game.state["fruit"]
    return sum(abs(int(pac[axis]) - int(fruit[axis])) for axis in "xy")
