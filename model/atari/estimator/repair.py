"""When an actor is not where a track has it: find what was wrong in the past, and replay."""

from mspacbot.model.atari.state import CHASING, CORNERING, WAITING, WANDERING, State
from mspacbot.model.codes import LOOKS_NORMAL, PLAYING
from mspacbot.model.estimator.measurement import FRUIT, HER
from mspacbot.model.jit import kernel, routine

from .fit import identify, misfit, sprite_misfit
from .placing import count_chasers, find_fruit, place_ghost, place_pac
from .track import HISTORY, Memory, Track, forget_past, make_move

_AIMS = 13  # chasing, four corners, and eight counts of wandering
_GHOST_GUESSES = 2 * _AIMS + 1 + 8  # each aim either way round; the tunnel's beat; the patience
_PAC_GUESSES = 6  # each stall, either way round
_FLICKER = 12  # the most pictures in a row that hide a ghost
_TRIAL, _BEST = range(2)


@kernel
def _vary(state: State, who: int, guess: int) -> None:
    """Change one thing that the screen hides. Guess -1 changes nothing."""
    if guess < 0:
        return
    if who == HER:
        state.pac.stall = guess % 3
        state.pac.dir ^= 2 * (guess >= 3)
        return
    ghost, aim = state.ghosts[who], guess % _AIMS
    if guess > 2 * _AIMS:
        if state.patience >= 0:
            state.patience = guess - 2 * _AIMS - 1
    elif guess == 2 * _AIMS:
        ghost.rested = not ghost.rested
    elif ghost.status == WAITING:
        ghost.count = guess & 3
    else:
        ghost.dir ^= 2 * (guess >= _AIMS)
        if ghost.status <= CHASING:
            ghost.status = CHASING if aim == 0 else CORNERING if aim <= 4 else WANDERING
            ghost.count = max(aim - 1, 0) if aim <= 4 else aim - 5
            count_chasers(state)


@routine
def _replay(memory: Memory, track: Track, now: int, state: State, limit: int) -> int:
    """Play a state from the track's past to the present. Returns its misfit, or `limit` if more."""
    total = 0
    for picture in range(now - track.depth + 1, now + 1):
        make_move(state, track.moves[picture % HISTORY])
        total += misfit(state, memory.measurements[picture % HISTORY])
        if total >= limit:
            return limit
    return total


@routine
def _revise_past(memory: Memory, track: Track, now: int, who: int, slot: int) -> bool:
    """Take the past that fits best of those that put the sprite right. False if none does."""
    scratch, measurement = memory.scratch, memory.measurements[now % HISTORY]
    least, found = 1 << 30, -1
    for guess in range(-1, _PAC_GUESSES if who == HER else _GHOST_GUESSES):
        scratch[_TRIAL] = track.past
        _vary(scratch[_TRIAL], who, guess)
        total = _replay(memory, track, now, scratch[_TRIAL], least)
        if total < least and (guess < 0 or not sprite_misfit(scratch[_TRIAL], measurement, slot)):
            least, found = total, guess
            scratch[_BEST] = scratch[_TRIAL]
    if found >= 0:
        _vary(track.past, who, found)
        track.state = scratch[_BEST]
    return found >= 0


@kernel
def _likeliest(track: Track, nearest: int) -> int:
    """Whose a sprite without a colour is: if the nearest ghost is in sight, one that is lost."""
    who = nearest
    for other in range(4):
        if track.lost[nearest] <= _FLICKER < track.lost[other] > track.lost[who]:
            who = other
    return who


@routine
def repair(memory: Memory, track: Track, now: int, slot: int, thorough: bool, sure: bool) -> bool:
    """False if nothing in the past explains the sprite, and it is not `sure` enough to go by."""
    state, measurement = track.state, memory.measurements[now % HISTORY]
    who = identify(state, measurement, slot) if slot < HER else slot
    if thorough and slot != FRUIT and _revise_past(memory, track, now, who, slot):
        return True
    if not sure:
        return False
    if slot == FRUIT:
        find_fruit(state, measurement[slot])
    else:
        state.phase = PLAYING
        if slot == HER:
            place_pac(state, memory.measurements, now, slot)
        else:
            who = who if measurement[slot].look == LOOKS_NORMAL else _likeliest(track, who)
            place_ghost(state, who, memory.measurements, now, slot)
            track.lost[who] = 0
    forget_past(track)
    return True
