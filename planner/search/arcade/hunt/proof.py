"""A proof: a line of sticks that takes all four ghosts, even with its keys late."""

from typing import Any

from mspacbot.model.arcade.pills import power_pills_left
from mspacbot.model.arcade.state import RETURNING, State
from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel, routine

from ..moves import play_frame
from ..risks import crowding

_RUN_UP = 24  # frames before the power pill, from which the keys are tried late
_NO_RETURN = 48  # frames before it, from which the ghosts may be too near for her to leave it
_MOST_LOST = 2  # frames that one late key can cost, when it is a turn back
_GETAWAY = 80  # frames
_RUN_OUT = 12  # frames for which she must then outlive the line
_LEAST_GAP = 8  # pixels from a ghost, below which a line that has drifted is given up


@routine
def _pill_frame(trial: State, line: Any, spare: int) -> int:
    """The frame on which the line eats its power pill, 0 if it has, or -1 if it is no proof."""
    powers, eaten_at = power_pills_left(trial), 0
    hunting = trial.fright > 0 and trial.chain < 4
    for frame in range(len(line)):
        play_frame(trial, line[frame])
        if power_pills_left(trial) < powers:
            powers, eaten_at, hunting = powers - 1, frame, True
        if trial.phase > GHOST_EATEN or crowding(trial, _LEAST_GAP):
            return -1
        if hunting and trial.chain == 4:
            return eaten_at if trial.fright >= spare else -1
    return -1


@routine
def _frames_to_pill(scratch: Any, state: State, line: Any, spare: int) -> int:
    """The same for a line from `state`, which is left as it is."""
    scratch[0] = state
    return _pill_frame(scratch[0], line, spare)


@routine
def _bears_late_keys(scratch: Any, state: State, line: Any, pill: int, late: int) -> bool:
    """For a line that has just been played on time in `scratch[0]`, and ate its pill at `pill`."""
    powers = power_pills_left(scratch[0])
    for delay in range(1, late + 1):
        scratch[0] = state
        for frame in range(len(line) + delay + _RUN_OUT):
            key = frame - delay if frame >= pill - _RUN_UP else frame
            play_frame(scratch[0], line[min(max(key, 0), len(line) - 1)])
            if scratch[0].phase > GHOST_EATEN:
                return False
        if scratch[0].chain < 4 or power_pills_left(scratch[0]) != powers:
            return False
    return True


@routine
def is_proof(scratch: Any, state: State, line: Any, late: int, spare: int) -> bool:
    """Whether the line takes all four with `spare` ticks of fright in hand, and still takes them
    if every key of the chase lands up to `late` frames late."""
    pill = _frames_to_pill(scratch, state, line, spare)
    return pill >= 0 and _bears_late_keys(scratch, state, line, pill, late)


@routine
def still_holds(scratch: Any, state: State, line: Any, late: int, spare: int) -> bool:
    """As `is_proof`; but near the pill there is no going back, so there it only has to work."""
    pill = _frames_to_pill(scratch, state, line, 1)
    if pill <= _NO_RETURN:
        return pill >= 0
    return scratch[0].fright >= spare and _bears_late_keys(scratch, state, line, pill, late)


@kernel
def _keeps_clear(trial: State, line: Any) -> bool:
    for stick in line:
        play_frame(trial, stick)
        if trial.phase > GHOST_EATEN or crowding(trial, _LEAST_GAP):
            return False
    return True


@kernel
def _makes_up(scratch: Any, held: int, line: Any, committed: bool) -> bool:
    """Whether a line from `scratch[0]`, as it is or put off, will do with its first key late.

    Once she is committed it must take all four. Before, it need only get her away.
    """
    for lost in range(_MOST_LOST + 1):
        scratch[1] = scratch[0]
        for frame in range(lost + 1):
            play_frame(scratch[1], line[0] if frame else held)
        if committed and _pill_frame(scratch[1], line[1:], 1) >= 0:
            return True
        if not committed and _keeps_clear(scratch[1], line[1:_GETAWAY]):
            return True
    return False


@routine
def bears_slips(scratch: Any, state: State, line: Any) -> bool:
    """Whether she can make up for any slip: a single key of a proof that lands a frame late."""
    committed_from = _frames_to_pill(scratch, state, line, 1) - _NO_RETURN
    scratch[0] = state
    for frame in range(len(line)):
        held = line[max(frame - 1, 0)]
        committed = frame >= committed_from
        if line[frame] != held and not _makes_up(scratch, held, line[frame:], committed):
            return False
        play_frame(scratch[0], line[frame])
    return True


@routine
def is_settled(state: State, sticks: Any) -> bool:
    """Play the sticks. Whether nothing is then left to chance, and no fruit or chase calls."""
    powers, wave = power_pills_left(state), state.wave
    for stick in sticks:
        play_frame(state, stick)
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.by_chance or (ghost.blue and ghost.status < RETURNING):
            return False
    calm = wave > 0 and state.phase == PLAYING and not state.fruit.active
    return calm and powers == power_pills_left(state) < state.pills_left
