"""The tests that a sequence of moves must pass to be a proof.

A proof eats a power pill and then all four ghosts. Each test plays the sequence on the model, with
some fault in its timing:

- `is_proof` makes every key of the chase late by the same few frames.
- `survives_slips` makes a single key one frame late, for each key in turn. That is called a slip.
- `survives_stalls` holds each key back for longer, and asks only that she get away.
- `still_holds` tests a proof again while Ms. Pac-Man is playing it.

Compiled code cannot allocate, so each is given `scratch`, an array of states that it may overwrite.
"""

from mspacbot.model.codes import GHOST_EATEN, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import RecordArray
from mspacbot.planner.search.interface import Sticks, play_frame

from .interface import ALL_GHOSTS, State, can_be_late, crowding, is_calm, power_pills_left

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# Frames before the power pill from which the keys are tried late. Before that, a late key leaves
# her time to give the proof up.
_RUN_UP_FRAMES = 24
# Frames before the power pill from which the ghosts may be too near for her to turn away from it.
_NO_RETURN_FRAMES = 48
# Frames that one slip can cost her. In turning back she loses the frame, and another to undo it.
_MOST_FRAMES_LOST = 2
# Frames after a slip for which the rest of a proof must keep her clear, for her to have got away.
_GETAWAY_FRAMES = 80
# Frames for which the last stick is held on after a late run, in which she must not be caught.
_RUN_OUT_FRAMES = 12
# Pixels, or one tile. A sequence that comes nearer than this to a dangerous ghost has failed.
_LEAST_MARGIN = 8
# The fright to spare that asks only that the last ghost be eaten.
_JUST_IN_TIME = 0

_FAILS = -1


@routine
def is_proof(
    scratch: RecordArray[State], state: State, sticks: Sticks, late_frames: int, spare_fright: int
) -> bool:
    """Whether the sticks eat all four ghosts, both on time and late.

    Args:
        scratch: [1 or more] states to overwrite.
        state: Where the sticks begin. It is not changed.
        sticks: A stick for each frame of play.
        late_frames: The chase must still succeed with its keys up to this many frames late.
        spare_fright: The fright that must be left at the last ghost, with the keys on time.
    """
    scratch[0] = state
    pill_frame = _play_chase(scratch[0], sticks, spare_fright)
    return pill_frame != _FAILS and _survives_late_keys(
        scratch, state, sticks, pill_frame, late_frames
    )


@routine
def still_holds(
    scratch: RecordArray[State], state: State, sticks: Sticks, late_frames: int, spare_fright: int
) -> bool:
    """Whether the rest of a proof is still worth playing. The arguments are those of `is_proof`.

    Near the power pill there is no going back, so from there it only has to work on time.
    """
    scratch[0] = state
    pill_frame = _play_chase(scratch[0], sticks, _JUST_IN_TIME)
    if pill_frame == _FAILS:
        return False
    if pill_frame <= _NO_RETURN_FRAMES:
        return True
    return scratch[0].fright >= spare_fright and _survives_late_keys(
        scratch, state, sticks, pill_frame, late_frames
    )


@routine
def survives_slips(scratch: RecordArray[State], state: State, sticks: Sticks) -> bool:
    """Whether Ms. Pac-Man can recover if any single key of a proof lands a frame late.

    One late key can change a ghost's turn while all four are close behind her.

    Args:
        scratch: [2] states to overwrite.
        state: Where the proof begins. It is not changed.
        sticks: The proof.
    """
    scratch[0] = state
    no_return = _play_chase(scratch[0], sticks, _JUST_IN_TIME) - _NO_RETURN_FRAMES
    scratch[0] = state
    for frame in range(len(sticks)):
        old_stick = sticks[max(frame - 1, 0)]
        if sticks[frame] != old_stick:
            must_eat_all = frame >= no_return
            if not _recovers_from_slip(scratch, old_stick, sticks[frame:], must_eat_all):
                return False
        play_frame(scratch[0], sticks[frame])
    return True


@routine
def survives_stalls(scratch: RecordArray[State], state: State, sticks: Sticks, frames: int) -> bool:
    """Whether Ms. Pac-Man gets away if any single key lands so many frames late, which may be 0.

    The last of `scratch` plays the sticks, and the edition's `can_be_late` has the others.
    """
    scratch[-1] = state
    on_time = scratch[-1]
    for frame in range(len(sticks)):
        is_change = frame == 0 or sticks[frame] != sticks[frame - 1]
        if frames > 0 and is_change and not can_be_late(on_time, sticks[frame], frames, scratch):
            return False
        play_frame(on_time, sticks[frame])
    return True


@routine
def leads_to_calm(state: State, sticks: Sticks) -> bool:
    """Play the sticks on `state`, and tell whether a search for a proof can start from there.

    An ordinary pill must be left, so that no power pill ends the level.
    """
    power_pills = power_pills_left(state)
    for stick in sticks:
        play_frame(state, stick)
    return (
        state.phase == PLAYING
        and is_calm(state)
        and power_pills_left(state) == power_pills
        and state.pills_left > power_pills
    )


@routine
def _play_chase(state: State, sticks: Sticks, spare_fright: int) -> int:
    """Play the sticks on `state` until the fourth ghost is eaten.

    Returns:
        The frame on which she eats the power pill, or 0 if the chase had already begun. `_FAILS` if
        she comes too near a ghost, or does not eat all four with `spare_fright` of fright left.
    """
    power_pills = power_pills_left(state)
    pill_frame = 0
    is_chasing = state.fright > 0 and state.chain < ALL_GHOSTS
    for frame in range(len(sticks)):
        play_frame(state, sticks[frame])
        if power_pills_left(state) < power_pills:
            power_pills -= 1
            pill_frame = frame
            is_chasing = True
        if state.phase > GHOST_EATEN or crowding(state, _LEAST_MARGIN) > 0:
            return _FAILS
        if is_chasing and state.chain == ALL_GHOSTS:
            return pill_frame if state.fright >= spare_fright else _FAILS
    return _FAILS


@routine
def _survives_late_keys(
    scratch: RecordArray[State], state: State, sticks: Sticks, pill_frame: int, late_frames: int
) -> bool:
    """Whether a chase still eats all four ghosts, with the same power pill, when its keys are late.

    Args:
        scratch: Its first state must be the end of the chase as played on time. It is overwritten.
        state: Where the sticks begin. It is not changed.
        sticks: A stick for each frame of play.
        pill_frame: The frame on which they eat the power pill when on time.
        late_frames: Every delay from 1 to this many frames is tried.
    """
    trial = scratch[0]
    power_pills_after = power_pills_left(trial)
    for delay in range(1, late_frames + 1):
        scratch[0] = state
        for frame in range(len(sticks) + delay + _RUN_OUT_FRAMES):
            index = frame - delay if frame >= pill_frame - _RUN_UP_FRAMES else frame
            play_frame(trial, sticks[min(max(index, 0), len(sticks) - 1)])
            if trial.phase > GHOST_EATEN:
                return False
        if trial.chain < ALL_GHOSTS or power_pills_left(trial) != power_pills_after:
            return False
    return True


@kernel
def _recovers_from_slip(
    scratch: RecordArray[State], old_stick: int, sticks: Sticks, must_eat_all: bool
) -> bool:
    """Whether the rest of a proof works after a slip, as it stands or put off by a frame or two.

    Args:
        scratch: Its first state is the game before the slip, and its second is overwritten.
        old_stick: The stick that stays down for one frame too many.
        sticks: The rest of the proof, beginning with the key that slips.
        must_eat_all: Whether she must still eat all four ghosts. If not, it is enough to get away.
    """
    trial = scratch[1]
    for frames_lost in range(_MOST_FRAMES_LOST + 1):
        scratch[1] = scratch[0]
        play_frame(trial, old_stick)
        for _ in range(frames_lost):
            play_frame(trial, sticks[0])
        if must_eat_all:
            if _play_chase(trial, sticks[1:], _JUST_IN_TIME) != _FAILS:
                return True
        elif _keeps_clear(trial, sticks[1:_GETAWAY_FRAMES]):
            return True
    return False


@kernel
def _keeps_clear(state: State, sticks: Sticks) -> bool:
    """Play the sticks on `state`, and tell whether no dangerous ghost came too near."""
    for stick in sticks:
        play_frame(state, stick)
        if state.phase > GHOST_EATEN or crowding(state, _LEAST_MARGIN) > 0:
            return False
    return True
