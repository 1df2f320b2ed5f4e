"""The danger over one game, and the mistakes that are a matter of life: deaths and close calls."""

from collections import deque
from collections.abc import Iterator, Sequence

from mspacbot.advice.forecast import DIRECTION, HER, PLACE, X, Y, actors_in
from mspacbot.advice.rules import NO_PLACE, Rules
from mspacbot.advice.survival import REACTION_FRAMES, TRIALS, Survival
from mspacbot.editions import Edition
from mspacbot.model.codes import DX, DY
from mspacbot.model.observation import GHOST_NAMES, Mode, Observation, Phase

from .better import Advisor, turns_of
from .catch import Catch, Frozen, find_catch
from .findings import BetterLine, Cause, Mistake, MistakeKind
from .recent import Moment, RecentPlay, nearest, path_of

LOOK_BACK_SECONDS = 6.0
"""An escape is searched for up to so long before a death."""
CLOSE_CALL_DANGER = 0.6
"""A position that is at least so dangerous is a close call, if a ghost then does come near."""

# The values below were chosen by judgement.
_LEAST_WARNING_SECONDS = 0.3
"""No escape begins later than this before the catch, as a person could not have used it."""
_FIRST_STEP_SECONDS = 0.1
_STEP_GROWTH = 1.15
"""The starts of an escape are tried so far apart at first, and each step back is so much longer."""
_LONGEST_SAMPLE_FRAMES = 75
"""Pictures that are further apart are not of one stretch of play. The sparsest dumps skip 60."""
_EVEN_DANGER = 0.5
"""The decision behind a death is no later than the last position that was at most so dangerous."""
_CALM_DANGER = 0.25
"""The decision behind a close call is the last position that was no more dangerous than this."""
_EARLIER_SECONDS = 0.0, 0.5, 1.0
"""A safer way is tried from each of these times before that decision, in turn."""
_GETTING_AWAY_SECONDS = 0.5
"""Her path in a close call is drawn on for so long after the ghost was nearest."""
_GOT_AWAY_SECONDS = 2.5
"""A close call is over when she has played on for so long without another."""
_NEAR_FRAMES = 28
"""A ghost has come near if she could run into it within so many frames, which is four tiles."""
_STILL_SECONDS = 0.5
"""She stood still if she had not moved for so long when she was caught."""
_RECOVERED_SECONDS = 1.5
"""She chased a ghost too long if it was still blue within so long of the catch."""
_TRAP_SECONDS = 1.0
"""She was trapped if her escape begins more than so long before the catch."""
_FROZEN_PICTURES = 4
"""So many pictures of her dying show every sprite, even under the Atari's flicker."""
_SPELLS_KEPT = 10
"""Those of so many last spells of dying are kept, since a misread picture splits a death in two."""

_HOW_CAUGHT = {
    Cause.STOOD_STILL: "She was standing still when {ghost} reached her.",
    Cause.CHASED_TOO_LONG: "{ghost} had only just stopped being blue.",
    Cause.TRAPPED: "She went into a corridor that the ghosts could close, and {ghost} got her.",
    Cause.RAN_INTO_GHOST: "She ran into {ghost}.",
    Cause.OVERTAKEN: "{ghost} caught up with her.",
}


class DangerWatch:
    """Follows one game. `curve` grows as `Review.danger` describes it."""

    def __init__(
        self,
        edition: Edition,
        rules: Rules,
        recent: RecentPlay,
        advisor: Advisor,
        survival: Survival,
    ) -> None:
        self._rules, self._recent = rules, recent
        self._advisor, self._survival = advisor, survival
        self._reaction_seconds = REACTION_FRAMES / edition.frames_per_second
        self.curve: list[tuple[float, float]] = []
        self._sampled: Moment | None = None
        """The position whose danger is judged next, once a person could have answered it."""
        self._alarms: list[tuple[float, float]] = []
        """The points of the curve that belong to a close call that is not yet over."""
        self._frozen: deque[Frozen] = deque(maxlen=_SPELLS_KEPT * _FROZEN_PICTURES)
        self._dying_pictures = 0
        """For how many pictures in a row she has been dying."""

    def watch(self, state: Observation, moment: Moment | None) -> Iterator[Mistake]:
        """Take in the last picture, which has a `moment` if it is of play. Yield any close call."""
        recent = self._recent
        self._dying_pictures = self._dying_pictures + 1 if state.phase is Phase.DYING else 0
        if 0 < self._dying_pictures <= _FROZEN_PICTURES:
            self._frozen.append(Frozen(recent.number, recent.time, state))
        if moment is None or not moment.game.in_play:
            return
        self._sample(moment)
        if self._alarms and moment.time - self._alarms[-1][0] >= _GOT_AWAY_SECONDS:
            alarms, self._alarms = self._alarms, []
            if close_call := self._close_call(alarms, recent.play_until(moment.time)):
                yield close_call

    def death(self, about: float, level: int | None) -> Mistake:
        """Explain the death that the Bot dates at `about` this time."""
        recent = self._recent
        period = recent.time / recent.number if recent.number and recent.time else 1.0
        catch = find_catch(about, recent, self._frozen, self._rules, period)
        self._alarms = [alarm for alarm in self._alarms if alarm[0] > catch.time]
        self.curve.append((catch.time, 1.0))
        ghost = None if catch.who is None else GHOST_NAMES[catch.who]
        mistake = Mistake(
            kind=MistakeKind.DEATH,
            frame=catch.number,
            time=catch.time,
            level=level,
            title=f"Caught by {ghost.title()}" if ghost else "Caught",
            advice="The dump does not show the play before it.",
            ghost=ghost,
        )
        if not (play := catch.play):
            return mistake
        # The model may find a way out of a position that is all but hopeless for a person. The
        # decision that mattered is before that, so those positions are tried last.
        decision = self._last_time_below(_EVEN_DANGER, before=catch.time) + self._reaction_seconds
        starts = sorted(_starts(play, catch.time), key=lambda start: start.time > decision)
        better = self._advisor.escape(play, starts, catch.time)
        mistake.cause = _cause_of(catch, better)
        how = _HOW_CAUGHT[mistake.cause].format(ghost=ghost.title() if ghost else "a ghost")
        if better:
            seconds = catch.time - better.time
            what = (
                f"{seconds:.1f} seconds earlier there was still a sure way out: {turns_of(better)}."
            )
        else:
            seconds = min(catch.time - play[0].time, LOOK_BACK_SECONDS)
            what = f"No sure way out was found in the {seconds:.1f} seconds before."
        mistake.advice, mistake.better = f"{how[0].upper()}{how[1:]} {what}", better
        mistake.path = path_of(play, start=catch.time - seconds)
        return mistake

    def _sample(self, moment: Moment) -> None:
        """Judge the last sampled position once a person has had time to answer it."""
        seen = self._sampled
        frames = moment.frame - seen.frame if seen else 0
        if seen and frames < REACTION_FRAMES:
            return
        self._sampled = moment
        is_same_maze = seen and seen.game.state["maze"] == moment.game.state["maze"]
        if seen and is_same_maze and frames <= _LONGEST_SAMPLE_FRAMES:
            danger = self._survival.danger(seen.game.state, moment.game.state)
            self.curve.append((seen.time, danger))
            if danger >= CLOSE_CALL_DANGER:
                self._alarms.append((seen.time, danger))

    def _close_call(
        self, alarms: Sequence[tuple[float, float]], play: Sequence[Moment]
    ) -> Mistake | None:
        """The close call of these points of the curve, if she played on and a ghost came near."""
        began, ended = alarms[0][0], alarms[-1][0]
        if play[0].time > ended:
            return None
        during = [moment for moment in play if began <= moment.time]
        gaps = ((*self._nearest_ghost(moment), index) for index, moment in enumerate(during))
        frames, who, index = min(gaps)
        if frames > _NEAR_FRAMES:
            return None
        closest, name = during[index], GHOST_NAMES[who]
        calm = self._last_time_below(_CALM_DANGER, before=began)
        decision = max(calm, closest.time - LOOK_BACK_SECONDS)
        starts = [nearest(play, decision - seconds) for seconds in _EARLIER_SECONDS]
        better = self._advisor.escape(play, starts, closest.time)
        risk = max(danger for _, danger in alarms)
        advice = f"A simulated person was caught there in {round(risk * TRIALS)} of {TRIALS} tries."
        if better:
            seconds = closest.time - better.time
            advice += f" {seconds:.1f} seconds earlier there was a safe way: {turns_of(better)}."
        until = [moment for moment in play if moment.time <= closest.time + _GETTING_AWAY_SECONDS]
        return Mistake(
            kind=MistakeKind.CLOSE_CALL,
            frame=closest.number,
            time=closest.time,
            level=closest.state.level,
            title=f"Close call with {name.title()}",
            advice=advice,
            risk=risk,
            cause=Cause.NEARLY_CAUGHT,
            ghost=name,
            path=path_of(until, start=better.time if better else decision),
            better=better,
        )

    def _last_time_below(self, danger: float, before: float) -> float:
        """The time of the last position before a time that was at most so dangerous, or 0."""
        times = (time for time, each in reversed(self.curve) if time < before and each <= danger)
        return next(times, 0.0)

    def _nearest_ghost(self, moment: Moment) -> tuple[float, int]:
        """The frames by road to the nearest dangerous ghost, and its number."""
        gaps = ghost_distances(moment, self._rules)
        return min(((frames, who) for who, frames in gaps.items()), default=(float("inf"), 0))


def ghost_distances(moment: Moment, rules: Rules) -> dict[int, int]:
    """For each dangerous ghost out in the maze, by its number, the frames from her to it."""
    places = actors_in(moment.game)[:, PLACE].tolist()
    frames = rules.boards[moment.game.state["maze"]].frames[places[HER]]
    return {who: int(frames[place]) for who, place in enumerate(places[:HER]) if place != NO_PLACE}


def _starts(play: Sequence[Moment], catch_time: float) -> list[Moment]:
    """The moments from which an escape is tried, the latest first."""
    starts, seconds, step = [], _LEAST_WARNING_SECONDS, _FIRST_STEP_SECONDS
    for moment in reversed(play):
        if seconds <= catch_time - moment.time <= LOOK_BACK_SECONDS:
            starts.append(moment)
            seconds, step = catch_time - moment.time + step, step * _STEP_GROWTH
    return starts


def _cause_of(catch: Catch, better: BetterLine | None) -> Cause:
    """How a death came about, going by the play before it."""

    def last(seconds: float) -> list[Moment]:
        return [m for m in catch.play if catch.time - m.time <= seconds] or catch.play[-1:]

    def was_blue(moment: Moment, who: int) -> bool:
        ghost = moment.state.ghosts[who]
        return ghost is not None and ghost.mode is Mode.FRIGHTENED

    who, actors = catch.who, [actors_in(m.game) for m in last(_STILL_SECONDS)]
    if who is not None and any(was_blue(moment, who) for moment in last(_RECOVERED_SECONDS)):
        return Cause.CHASED_TOO_LONG
    if len(actors) > 1 and len({(row[HER, X], row[HER, Y]) for row in actors}) == 1:
        return Cause.STOOD_STILL
    if who is None or better is None or catch.time - better.time > _TRAP_SECONDS:
        return Cause.TRAPPED
    her, ghost = actors[-1][HER], actors[-1][who]
    ahead = DX[her[DIRECTION]] * (ghost[X] - her[X]) + DY[her[DIRECTION]] * (ghost[Y] - her[Y])
    return Cause.RAN_INTO_GHOST if ahead > 0 else Cause.OVERTAKEN
