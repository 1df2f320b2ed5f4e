"""Finding what the stick did between two pictures, for a given count of frames."""

from mspacbot.model.estimator.measurement import PAC, Measurement
from mspacbot.model.estimator.record_types import Sticks
from mspacbot.model.jit import routine

from .misfit import WORST_MISFIT, is_merged, misfit, sprite_misfit
from .track import (
    HISTORY,
    MOVE_PERIOD,
    STICK_PAIRS,
    STICKS_FOR_ONE_MOVE,
    Memory,
    Track,
    play_move,
)

NO_COST_YET = 1 << 30
"""It is more than any real cost."""

# The guesses at the stick, in the order in which they are tried. The first two depend on the keys.
_OUR_KEYS = 0  # It did as our keys asked.
_HELD = 1  # It stayed as it was, because a key was late or an action stuck.
_FIRST_FIXED_GUESS = 2
_GUESSES_FOR_ONE_MOVE = _FIRST_FIXED_GUESS + STICKS_FOR_ONE_MOVE
_ALL_GUESSES = _FIRST_FIXED_GUESS + len(STICK_PAIRS)


@routine
def find_sticks(
    memory: Memory, track: Track, now: int, frames: int, keys: Sticks
) -> tuple[int, bool]:
    """Put in the scratch's `move` the sticks with which so many frames best lead to a picture.

    Sticks are guessed until one puts Ms. Pac-Man where she is seen.

    Args:
        memory: The past pictures, and room to work in.
        track: The track, which is still at the picture before, and is not changed.
        now: The picture's number.
        frames: The frames to play.
        keys: What our keys ask for on each of them, as in `PlayPicture.sticks`.

    Returns:
        The move's misfit, and whether its sticks are those of our keys.
    """
    measurement: Measurement = memory.measurements[now % HISTORY]
    trial, move = memory.scratch[0].trial, memory.scratch[0].move
    held = track.moves[(now - 1) % HISTORY].later_stick
    pac_moves_next = track.state.clock % MOVE_PERIOD == 1
    our_first = keys[0 if pac_moves_next else 1]
    several_moves = frames > MOVE_PERIOD
    move.frames = frames

    least_misfit, best_guess, best_first, best_later = NO_COST_YET, _OUR_KEYS, our_first, our_first
    for guess in range(_ALL_GUESSES if several_moves else _GUESSES_FOR_ONE_MOVE):
        if guess == _OUR_KEYS:
            move.first_stick = move.later_stick = our_first
            if several_moves:
                move.later_stick = keys[min(frames, len(keys)) - 1]
        elif guess == _HELD:
            move.first_stick = move.later_stick = held
        else:
            move.first_stick = STICK_PAIRS[guess - _FIRST_FIXED_GUESS, 0]
            move.later_stick = STICK_PAIRS[guess - _FIRST_FIXED_GUESS, 1]

        memory.scratch[0].trial = track.state
        play_move(trial, move)
        pixels = misfit(trial, measurement)
        if pixels < least_misfit:
            least_misfit, best_guess = pixels, guess
            best_first, best_later = move.first_stick, move.later_stick

        # Our own keys are believed even if she is a little off, when a blend explains that.
        pac_error = sprite_misfit(trial, measurement, PAC)
        keys_nearly_fit = guess == _OUR_KEYS and several_moves and pac_error < WORST_MISFIT
        if pac_error == 0 or (keys_nearly_fit and is_merged(trial, trial.pac, measurement[PAC])):
            break

    move.first_stick, move.later_stick = best_first, best_later
    return least_misfit, best_guess == _OUR_KEYS
