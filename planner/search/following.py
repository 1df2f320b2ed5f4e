"""Keeping to a plan: how far along it Ms. Pac-Man is, and whether the game goes as foreseen.

A plan has a stick for each frame of play. Beside it is kept the state that the game was in at the
last move. At the next move, that state is played forward along the plan over the frames that have
passed, and compared with the actual one. If they agree, the rest of the plan is still good.
"""

from enum import IntEnum
from typing import Any, Generic, cast

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DIRECTIONS, GHOST_EATEN, PLAYING
from mspacbot.model.jit import routine
from mspacbot.model.observation import Direction, Point
from mspacbot.model.records import Float, RecordArray, Struct, dtype_of, in_array, signed
from mspacbot.planner.common.pill_timer import PillTimer, run_pill_timer

from .interface import State, StateT, Sticks, as_foreseen, danger, play_frame, step

LONGEST_GAP = 30
"""Frames between two moves, beyond which there has been a break in play, such as a death. Half a
second is shorter than any such break, and longer than a usual stall. Chosen by judgement."""

_FRAMES_PER_ROUTE_POINT = 4  # The overlay's line then has a point every half a tile or so.


class Verdict(IntEnum):
    """What has become of a plan since the last move."""

    HOLDS = 0
    """The game has gone as the plan foresaw."""
    DEPARTED = 1
    """The game has gone otherwise, but the rest of the plan may still be worth trying."""
    VOID = 2
    """The plan has run out, or it belongs to another level or life."""


_VERDICTS = tuple(Verdict)  # By value.


class Cursor(Struct, Generic[StateT]):
    """What is remembered of the game from one move to the next."""

    state: StateT  # The game at the last move.
    pill_timer: PillTimer  # The time since a pill was last eaten.
    danger: Float  # That of `state` if the game had departed from the plan there, else 0.
    scratch: StateT  # Room for a copy of `state`, to play on from it.


class Plan(Generic[StateT]):
    """A stick for each frame of play, and how far along them the game has come.

    Its members are used on every frame, so they read the cursor's fields by subscript, which from
    Python is much faster than by attribute.
    """

    def __init__(self, state_dtype: np.dtype[Any]) -> None:
        self.sticks: Sticks = np.zeros(0, np.uint8)
        self.done = 0
        """How many sticks had been played before the last move."""
        # There is only one, but Python passes an array to compiled code faster than a record.
        self._cursors: RecordArray[Cursor[StateT]] = np.zeros(
            1, dtype_of(Cursor, state=state_dtype, scratch=state_dtype)
        )

    @property
    def state(self) -> StateT:
        """The game at the last move. This is a view, so copy it before playing on."""
        return self._cursors[0]["state"]

    @property
    def rest(self) -> Sticks:
        """The sticks that are left, beginning with that of the last move."""
        return self.sticks[self.done :]

    @property
    def frames_without_pill(self) -> int:
        """The frames of play that `follow` has been told of since a pill was last eaten."""
        return int(self._cursors[0]["pill_timer"]["frames"])

    @property
    def danger_at_departure(self) -> float:
        """How near she was to being caught, from 0 to 1, if `follow` has just said DEPARTED."""
        return float(self._cursors[0]["danger"])

    def start(self, state: StateT, sticks: Sticks) -> None:
        """Begin on other sticks, from this state."""
        self._cursors[0]["state"] = state
        self.replace(sticks)

    def replace(self, sticks: Sticks) -> None:
        """Begin on other sticks, from the state of the last move."""
        self.sticks = sticks
        self.done = 0

    def follow(self, state: StateT, played_frames: int) -> Verdict:
        """Move along the plan to a new state, so many frames of play after the last."""
        states = in_array(state)
        verdict, self.done = _follow(self._cursors, states, self.sticks, self.done, played_frames)
        return _VERDICTS[verdict]

    def route(self) -> list[Point]:
        """Where the rest of the plan takes Ms. Pac-Man, in the game's pixels."""
        rest = self.rest
        route = np.zeros((len(rest) // _FRAMES_PER_ROUTE_POINT, 2), np.int64)
        _trace_route(copy_of(self.state), rest, route)
        return [(x, y) for x, y in route.tolist()]

    def changes(
        self, frames: int, pressed: Sticks | None = None
    ) -> list[tuple[int, Direction | None]]:
        """The changes of stick within so many frames of the last move, each after its frame.

        `pressed` gives the sticks that will really be held, if those are not `rest`.
        """
        changes = np.empty((frames, 2), np.int64)
        count = _list_changes(self._cursors, self.rest if pressed is None else pressed, changes)
        return [(frame, DIRECTIONS[stick]) for frame, stick in changes[:count].tolist()]

    def state_after(self, sticks: Sticks) -> StateT | None:
        """A copy of the game after a frame with each stick, or None if play has stopped there."""
        _list_changes(self._cursors, sticks, np.empty((len(sticks) - 1, 2), np.int64))
        after = self._cursors[0]["scratch"]
        return copy_of(after) if after["phase"] == PLAYING else None


def copy_of(state: StateT) -> StateT:
    """A state record with memory of its own. Numpy's `copy` takes seven times as long."""
    record = cast(Any, state)
    return np.frombuffer(bytearray(record.tobytes()), record.dtype)[0]


def frames_of_play(gap: int, phase: int, hold: int) -> int:
    """Estimate how many of the frames between two moves were frames of play.

    Args:
        gap: The game's frames from the last move to this one. It can be 0 or less, when a picture
            is repeated or the estimator starts again.
        phase: The game's phase at this move. All of a short gap is taken to have been in it.
        hold: The frames for which each move is held. A break in play counts as only so many.
    """
    if gap <= 0 or phase != PLAYING:
        return 0
    return gap if gap <= LONGEST_GAP else min(gap, hold)


@routine
def _follow(
    cursors: RecordArray[Cursor[StateT]],
    states: RecordArray[StateT],
    sticks: Sticks,
    done: int,
    played_frames: int,
) -> tuple[int, int]:
    """Bring the cursor up to the game, and judge whether the plan led there.

    Args:
        cursors: Its one element is the game at the last move, and is changed in place.
        states: Its one element is the game now.
        sticks: The plan.
        done: How many of its sticks had been played before the last move.
        played_frames: The frames of play since then, for the pill timer.

    Returns:
        The value of a `Verdict`, and how many sticks have been played by now. Handing Python the
        enum's member itself was measured to double the time of this call.
    """
    cursor, state = cursors[0], states[0]
    run_pill_timer(cursor.pill_timer, state.pills_left, played_frames)
    expected = cursor.state
    gap = state.frame - expected.frame
    verdict = Verdict.VOID
    if 0 <= gap <= LONGEST_GAP and state.level == expected.level:
        while gap > 0 and done < len(sticks) and expected.phase <= GHOST_EATEN:
            stick = sticks[done]
            if expected.phase == PLAYING:
                done += 1
            step(expected, stick)
            gap -= 1
        if gap == 0:
            verdict = Verdict.HOLDS if as_foreseen(expected, state) else Verdict.DEPARTED
    cursor.state = state
    cursor.danger = danger(state) if verdict == Verdict.DEPARTED else 0.0
    return verdict.value, done


@routine
def _trace_route(state: State, sticks: Sticks, route: NDArray[np.int64]) -> None:
    """Play the sticks on `state`, and fill `route`, [points, 2], with Ms. Pac-Man's x and y."""
    for point in range(len(route)):
        for frame in range(_FRAMES_PER_ROUTE_POINT):
            play_frame(state, sticks[point * _FRAMES_PER_ROUTE_POINT + frame])
        route[point, 0] = state.pac.x
        route[point, 1] = state.pac.y


@routine
def _list_changes(
    cursors: RecordArray[Cursor[StateT]], sticks: Sticks, changes: NDArray[np.int64]
) -> int:
    """Play the sticks on a copy of the cursor's state, and note each frame on which they change.

    Args:
        cursors: Its one element is the game in which the sticks begin. The copy is its `scratch`.
        sticks: One for each frame of play.
        changes: [frames, 2]. Each change within so many frames, those of pauses included, gets a
            row with its frame and its stick.

    Returns:
        How many rows were filled before the plan, the life or the level ended.
    """
    cursor = cursors[0]
    cursor.scratch = cursor.state
    state = cursor.scratch
    done = count = last_stick = 0
    for frame in range(len(changes) + 1):
        if done == len(sticks) or state.phase > GHOST_EATEN:
            break
        stick = signed(sticks[done])
        if frame > 0 and stick != last_stick:
            changes[count, 0], changes[count, 1] = frame, stick
            count += 1
        last_stick = stick
        if state.phase == PLAYING:
            done += 1
        step(state, stick)
    return count
