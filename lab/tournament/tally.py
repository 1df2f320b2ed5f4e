"""Keeping a game's score, frame by frame: deaths, ghosts, fruit, and whether it has ended.

This is the referee. It goes by the console's own memory, and never by the Bot's events, so that a
Bot which misreads the screen cannot misreport its result, and a game from the state needs no Bot.
"""

from typing import Annotated

import numpy as np
from numpy.typing import NDArray

from mspacbot.lab.tournament.match import Counts, Death, End, Match, Result
from mspacbot.model.codes import DYING, GAME_OVER, LEVEL_CLEAR
from mspacbot.model.jit import kernel, routine
from mspacbot.model.readout import Readout
from mspacbot.model.records import Bool, Int32, Struct, dtype_of
from mspacbot.planner.common.pill_timer import PillTimer, run_pill_timer

STALL_FRAMES = 10_000
"""A game ends after so many frames without a pill, which is nearly three minutes. A planner that
only flees would otherwise never finish."""
NO_LIMIT = 2**31 - 1
_MOST_DEATHS = 8  # This is room to spare, as a game has four lives at most.

ENDS = (None, End.GAME_OVER, End.MAX_LEVEL, End.STALLED, End.MAX_FRAMES)
GOES_ON, IS_OVER, IS_AT_MAX_LEVEL, HAS_STALLED, IS_AT_MAX_FRAMES = range(len(ENDS))

Records = NDArray[np.void]
"""Python hands compiled code an array of one record ten times as fast as the record itself."""


class Tally(Struct):
    """The count of one game so far."""

    # The game ends when this level is cleared, or after this many frames.
    max_level: Int32
    max_frames: Int32
    # Why it has ended, as an index into `ENDS`.
    end: Int32
    frames: Int32
    pill_timer: PillTimer
    # The number of deaths, and the level and the frame of each.
    deaths: Int32
    death_levels: Annotated[list[Int32], _MOST_DEATHS]
    death_frames: Annotated[list[Int32], _MOST_DEATHS]
    # The points won for ghosts, and the most that the cleared levels offered.
    ghost_points: Int32
    ghost_points_possible: Int32
    fruits_eaten: Int32
    fruits_shown: Int32
    # The rest is the last frame's `Readout`, by which a change is noticed.
    phase: Int32
    score: Int32
    level: Int32
    ghost_value: Int32
    fruit_out: Bool
    fruit_eaten: Bool


def new_tally(match: Match) -> Records:
    """An array of one `Tally`, for the start of a match."""
    tallies, conditions = np.zeros(1, dtype_of(Tally)), match.conditions
    tallies["level"] = conditions.first_level
    tallies["max_level"] = conditions.max_level or NO_LIMIT
    tallies["max_frames"] = conditions.max_frames or NO_LIMIT
    return tallies


def to_result(match: Match, tally: Tally, decisions: int, seconds: float) -> Result:
    """The result of a match that has ended, whose planner made so many decisions in that time."""
    deaths = zip(tally["death_levels"].tolist(), tally["death_frames"].tolist(), strict=True)
    counts = Counts(
        ghost_points=int(tally.ghost_points),
        ghost_points_possible=int(tally.ghost_points_possible),
        fruit_eaten=int(tally.fruits_eaten),
        fruit_shown=int(tally.fruits_shown),
    )
    return Result(
        match,
        End(str(ENDS[tally.end])),
        score=int(tally.score),
        level=int(tally.level),
        frames=int(tally.frames),
        deaths=tuple(Death(*death) for death in deaths)[: tally.deaths],
        decisions=decisions,
        seconds=seconds,
        counts=counts,
        rules=match.conditions.rules,
    )


@routine
def keep_score(tallies: Records, now: Readout) -> bool:
    """Note what the last frame brought. False once the game has ended."""
    tally = tallies[0]
    tally.frames += 1
    _count(tally, now)
    run_pill_timer(tally.pill_timer, now.pills_left, 1)
    tally.phase, tally.score, tally.level = now.phase, now.score, now.level
    tally.ghost_value = now.ghost_value
    tally.fruit_out, tally.fruit_eaten = now.fruit_out, now.fruit_eaten
    if now.phase == GAME_OVER:
        tally.end = IS_OVER
    elif now.phase == LEVEL_CLEAR and (now.last_level or now.level >= tally.max_level):
        tally.end = IS_AT_MAX_LEVEL
    elif tally.pill_timer.frames >= STALL_FRAMES:
        tally.end = HAS_STALLED
    elif tally.frames >= tally.max_frames:
        tally.end = IS_AT_MAX_FRAMES
    return tally.end == GOES_ON


@kernel
def _count(tally: Tally, now: Readout) -> None:
    """Count whatever is so in this frame and was not in the last."""
    if now.phase == DYING and tally.phase != DYING and tally.deaths < len(tally.death_levels):
        tally.death_levels[tally.deaths] = now.level
        tally.death_frames[tally.deaths] = tally.frames
        tally.deaths += 1
    if now.phase == LEVEL_CLEAR and tally.phase != LEVEL_CLEAR:
        tally.ghost_points_possible += now.ghost_points_possible
    if now.ghost_value != tally.ghost_value:
        tally.ghost_points += now.ghost_value
    if now.fruit_out and not tally.fruit_out:
        tally.fruits_shown += 1
    if now.fruit_eaten and not tally.fruit_eaten:
        tally.fruits_eaten += 1
