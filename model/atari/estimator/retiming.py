"""Finding an Atari track's last few moves again, now that a later picture contradicts them.

A *move* is the count of frames from one picture to the next, and the stick meanwhile. One picture
often leaves it in doubt. Ms. Pac-Man and the ghosts move on alternate frames, flicker hides some of
them, and an afterglow shows a sprite a frame late. The clock then decides, and on a busy machine
it is a frame off. A move that is a frame off gives her a turn too early or too late, and that puts
her a pixel or two out for good. The ghosts' choices depend on her place, so they go wrong as well.

So when a picture does not fit, the moves to the last `RETIMED` pictures are searched for together,
by a beam search. This comes before any repair, as it needs nothing to be wrong with the state.
"""

from mspacbot.model.atari.state import State
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import signed

from .misfit import WORST_MISFIT, misfit
from .track import (
    BEAM_WIDTH,
    HISTORY,
    MOVE_PERIOD,
    RETIMED,
    STICK_PAIRS,
    STICKS_FOR_ONE_MOVE,
    Beam,
    Memory,
    Move,
    Timing,
    Track,
    play_move,
)

_MOST_SLIP = 2
"""Frames by which a move may be changed, either way. A picture is seldom later than that."""

_COST_A_PIXEL = 8
"""For each pixel of misfit, where each frame and each stick that is changed costs 1. So the
pictures decide, and of the timings that fit them equally, the one that changes least wins."""

_COST_A_FRAME_IN_ALL = _COST_A_PIXEL * WORST_MISFIT
"""For each frame beyond `_MOST_SLIP` by which the moves together get longer or shorter. A late
picture is made up for by the next, so that is rare. It costs as much as a misread sprite, which
could otherwise put the track several frames out while the ghosts are in a heap."""


@routine
def find_timing(memory: Memory, track: Track, now: int) -> bool:
    """Search for recent moves that fit the pictures up to number `now` better than a track's own.

    Returns:
        Whether there are any. If so, they are left for `take_timing`.
    """
    scratch, pictures = memory.scratch[0], min(track.depth, RETIMED)
    first = now - pictures + 1
    _rewind(memory, track, now, first)
    start = scratch.beam.timings[0]
    start.state = scratch.trial
    start.cost, scratch.beam.count = 0, 1
    limit = _COST_A_PIXEL * _play_own_moves(memory, track, first, now, scratch.trial)

    for picture in range(first, now + 1):
        scratch.next_beam.count = 0
        for index in range(scratch.beam.count):
            old_move = track.moves[picture % HISTORY]
            _extend(memory, scratch.beam.timings[index], old_move, picture, limit)
        scratch.beam = scratch.next_beam

    is_found = False
    for index in range(scratch.beam.count):
        timing = scratch.beam.timings[index]
        frames_moved = abs(timing.state.frame - track.state.frame)
        cost = timing.cost + _COST_A_FRAME_IN_ALL * max(frames_moved - _MOST_SLIP, 0)
        if cost < limit:
            scratch.timing, limit, is_found = timing, cost, True
    scratch.first_retimed = first
    return is_found


@routine
def take_timing(memory: Memory, track: Track, now: int) -> None:
    """Give a track the moves that `find_timing` found, if they fit better for this track too.

    Tracks differ only in their frame counters, so one search serves them all.
    """
    scratch = memory.scratch[0]
    first, moves = scratch.first_retimed, scratch.timing.moves
    if track.depth <= now - first:
        return
    _rewind(memory, track, now, first)
    scratch.best = scratch.trial
    gain = _play_own_moves(memory, track, first, now, scratch.trial)
    for picture in range(first, now + 1):
        play_move(scratch.best, moves[picture % RETIMED])
        gain -= misfit(scratch.best, memory.measurements[picture % HISTORY])
    if gain <= 0:
        return
    for picture in range(first, now + 1):
        if picture < now:
            track.slip += moves[picture % RETIMED].frames - track.moves[picture % HISTORY].frames
        track.moves[picture % HISTORY] = moves[picture % RETIMED]
    track.state = scratch.best
    track.error -= gain


@routine
def _rewind(memory: Memory, track: Track, now: int, first: int) -> None:
    """Make the scratch's `trial` what a track, now at picture `now`, was before picture `first`."""
    memory.scratch[0].trial = track.past
    for picture in range(now - track.depth + 1, first):
        play_move(memory.scratch[0].trial, track.moves[picture % HISTORY])


@routine
def _play_own_moves(memory: Memory, track: Track, first: int, now: int, state: State) -> int:
    """Play a state by a track's moves, through pictures `first` to `now`. Returns their misfit."""
    total = 0
    for picture in range(first, now + 1):
        play_move(state, track.moves[picture % HISTORY])
        total += misfit(state, memory.measurements[picture % HISTORY])
    return total


@routine
def _extend(memory: Memory, timing: Timing, old: Move, picture: int, limit: int) -> None:
    """Offer the next beam each way to go on from a timing to a picture, at a cost under `limit`."""
    scratch = memory.scratch[0]
    longer = scratch.timing
    for frames in range(max(old.frames - _MOST_SLIP, 0), old.frames + _MOST_SLIP + 1):
        for guess in range(-1, _stick_guesses(timing.state, frames)):  # -1 is the old sticks.
            cost = timing.cost + abs(frames - old.frames) + (1 if guess >= 0 else 0)
            if cost >= limit:
                break
            scratch.timing = timing
            move = longer.moves[picture % RETIMED]
            move.frames = frames
            move.first_stick = old.first_stick if guess < 0 else STICK_PAIRS[guess, 0]
            move.later_stick = old.later_stick if guess < 0 else STICK_PAIRS[guess, 1]
            play_move(longer.state, move)
            pixels = misfit(longer.state, memory.measurements[picture % HISTORY])
            longer.cost = cost + _COST_A_PIXEL * pixels
            if longer.cost < limit:
                _offer(scratch.next_beam, longer)


@kernel
def _stick_guesses(state: State, frames: int) -> int:
    """How many of `STICK_PAIRS` can make a difference, in so many frames from a state."""
    pac_moves = (signed(state.clock) % MOVE_PERIOD + frames) // MOVE_PERIOD
    if pac_moves == 0:
        return 0
    return STICKS_FOR_ONE_MOVE if pac_moves == 1 else len(STICK_PAIRS)


@routine
def _offer(beam: Beam, timing: Timing) -> None:
    """Put a timing in a beam, unless that has a cheaper one to the same end, or is full of such."""
    rival = 0
    for index in range(beam.count):
        if _end_alike(beam.timings[index].state, timing.state):
            rival = index
            break
        if beam.timings[index].cost > beam.timings[rival].cost:
            rival = index
    else:
        if beam.count < BEAM_WIDTH:
            beam.timings[beam.count] = timing
            beam.count += 1
            return
    if timing.cost < beam.timings[rival].cost:
        beam.timings[rival] = timing


@kernel
def _end_alike(a: State, b: State) -> bool:
    """Whether two states are at the same frame, and have Ms. Pac-Man in the same way."""
    same_place = a.pac.x == b.pac.x and a.pac.y == b.pac.y
    return a.clock == b.clock and same_place and a.pac.dir == b.pac.dir
