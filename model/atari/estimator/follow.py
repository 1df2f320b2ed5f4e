"""The Atari's work for one picture: play each track on to it, and keep those that fit.

For each track, `_find_move` searches for the count of frames and the sticks that best lead to the
picture. If that does not fit, `retiming.py` tries other moves to the pictures just before. Where
the pace is known to be uneven, `branching.py` takes the place of both.

What still differs is left to `repair.py`. Misfits and repairs add to a track's error, and a track
that falls far behind the best is dropped. So the tracks with a wrong frame counter die out, until
usually one is left. If that one then needs many repairs, its counter is doubted again.

Costs are in pixels of misfit. The thresholds were chosen by judgement.
"""

from mspacbot.model.atari.grid import EXITS, OFF_GRID, point_at
from mspacbot.model.atari.state import State
from mspacbot.model.atari.variants import ghost_count
from mspacbot.model.codes import NONE, PLAYING
from mspacbot.model.estimator.directions import has_exit, opposite
from mspacbot.model.estimator.edition_rules import Fit, PlayPicture
from mspacbot.model.estimator.measurement import (
    ACTOR_COUNT,
    FRUIT,
    GHOST_COUNT,
    PAC,
    SLOT_COUNT,
    Measurement,
)
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import signed

from .branching import branch_tracks
from .misfit import WORST_MISFIT, identify, keep_on_screen, misfit, sprite_misfit
from .repair import MOST_TROUBLE, repair_items, repair_sprites
from .retiming import find_timing, take_timing
from .starting import doubt_clock
from .steering import NO_COST_YET, find_sticks
from .track import HISTORY, MOVE_PERIOD, Memory, Track, frames_to_try, play_move

USUAL_SLACK = 2
"""Frames by which any picture may be off its expected time, as when one is dropped or repeated."""

_DROPPED_AT = 28
"""The error by which a track must trail the best to be dropped. It is more than a picture in which
every sprite is misread costs, so that one such picture cannot drop the right track."""

_FEW_TRACKS = 32
"""The most tracks with which repairs replay the past, which is too slow to do for all 256. It is
as many as a life starts with."""

_COST_A_FRAME = 1
"""For each frame more or fewer than expected."""

_COST_A_FRAME_IF_STEADY = 4
"""The same for pictures that are several frames apart, while the track fits them. It is more than
one sprite's misfit, so that a single misread sprite cannot make a fixed frame skip slip."""

_COST_A_FRAME_IF_ADRIFT = WORST_MISFIT
"""The same for a track that has lost a variant's absent ghosts. Those hold up the others when it
does not expect it, so one ghost that is early or late says nothing of the time."""

_STRUGGLING = 2 * WORST_MISFIT
"""The sum of recent misfits, as of two lost sprites, from which a track is not steady."""


@routine
def follow_all(
    memory: Memory, count: int, now: int, picture: PlayPicture, frames: int, slack: int
) -> tuple[int, Fit]:
    """Bring every track up to a picture.

    Args:
        memory: The tracks and the past pictures.
        count: How many tracks are in use.
        now: The picture's number, which is one more than the last one's.
        picture: The picture.
        frames: The likeliest count of frames since the last picture.
        slack: The frames by which that may be wrong, either way.

    Returns:
        How many tracks are left, and how the best of them fitted.
    """
    measurement, sticks = memory.measurements[now % HISTORY], picture.sticks
    for slot in range(SLOT_COUNT):
        measurement[slot] = picture.measurement[slot]
        keep_on_screen(measurement[slot])
    memory.scratch[0].before = memory.tracks[0].state

    for index in range(count):
        track = memory.tracks[index]
        if track.depth == HISTORY:  # The oldest move is about to be overwritten.
            play_move(track.past, track.moves[now % HISTORY])
            track.depth -= 1
    is_uneven = picture.bounds[0] < picture.bounds[1]
    if is_uneven:
        count = branch_tracks(memory, count, now, picture, frames, slack)

    # Between pictures that are far apart there are too many moves to search through again.
    # While the pace is still being found, other moves would only hide that it is wrong.
    may_retime = count <= _FEW_TRACKS and picture.usual_frames <= MOVE_PERIOD and not is_uneven
    has_better_timing = False
    for index in range(count):
        track = memory.tracks[index]
        if is_uneven:  # It may be of another branch than the one that was believed until now.
            track.slip = track.state.frame - memory.scratch[0].before.frame
        else:
            track.error += _find_move(memory, track, now, frames, slack, picture)
            track.slip = 0
        play_move(track.state, track.moves[now % HISTORY])
        track.depth += 1
        if index == 0 and may_retime and _may_be_mistimed(track, measurement):
            has_better_timing = find_timing(memory, track, now)
        if has_better_timing:
            take_timing(memory, track, now)
        track.trouble = max(track.trouble - max(frames, 1), 0)
        repair_sprites(memory, track, now, count <= _FEW_TRACKS)
        repair_items(track, now, measurement[FRUIT], picture.pills)

    count = _keep_best(memory, count)
    if memory.tracks[0].trouble > MOST_TROUBLE:
        count = doubt_clock(memory)

    best, before = memory.tracks[0], memory.scratch[0].before
    state, move = best.state, best.moves[now % HISTORY]
    direction, played = state.pac.dir, max(signed(move.frames) + best.slip, 0)
    pac_had_a_move = before.phase == PLAYING and played >= MOVE_PERIOD - before.clock % MOVE_PERIOD
    keys_ask_for_turn = sticks[0] == sticks[1] and sticks[0] != direction
    return count, Fit(
        frames=played,
        frozen=state.phase != PLAYING or before.phase != PLAYING,
        stick=move.later_stick,
        turn=direction if direction != before.pac.dir else NONE,
        turn_is_timely=direction == opposite(before.pac.dir) and played <= MOVE_PERIOD,
        key_ignored=pac_had_a_move and keys_ask_for_turn and _could_turn(before, sticks[0]),
        ghosts_shown=(
            _is_shown(state, measurement, 0),
            _is_shown(state, measurement, 1),
            _is_shown(state, measurement, 2),
            _is_shown(state, measurement, 3),
        ),
        exact=misfit(state, measurement) == 0,
        repaired=best.repaired,
        unforeseen_turn=False,  # These ghosts' eyes do not show their turns.
    )


@routine
def _find_move(
    memory: Memory, track: Track, now: int, frames: int, slack: int, picture: PlayPicture
) -> int:
    """Set a track's move for picture `now` to the cheapest that is found, but do not play it.

    The counts of frames are tried from the likeliest outwards. The arguments are as for
    `follow_all`.

    Returns:
        The move's cost: its misfit, plus the cost of an unexpected count of frames.
    """
    frame_cost = _cost_a_frame(track, min(frames, picture.usual_frames), slack)
    least_cost = NO_COST_YET
    for rank in range(2 * slack + 1):
        count = frames_to_try(frames, rank)
        cost = abs(count - frames) * frame_cost
        if count < 0 or cost >= least_cost:
            continue
        cost += find_sticks(memory, track, now, count, picture.sticks)[0]
        if cost < least_cost:
            least_cost = cost
            track.moves[now % HISTORY] = memory.scratch[0].move
    return least_cost


@kernel
def _may_be_mistimed(track: Track, measurement: Measurement) -> bool:
    """Whether a track misses a picture in a way that a wrong count of frames could explain."""
    if track.adrift:
        return sprite_misfit(track.state, measurement, PAC) > 0
    return misfit(track.state, measurement) > 0


@kernel
def _cost_a_frame(track: Track, frames: float, slack: int) -> int:
    """What each frame more or fewer than expected costs, if pictures are `frames` apart."""
    if slack > USUAL_SLACK:  # The expected count is itself in doubt.
        return 0
    if track.adrift:
        return _COST_A_FRAME_IF_ADRIFT
    recent_misfits = 0
    for slot in range(ACTOR_COUNT):
        recent_misfits += track.misses[slot]
    if frames <= MOVE_PERIOD:
        return _COST_A_FRAME
    if recent_misfits < _STRUGGLING:
        return _COST_A_FRAME_IF_STEADY
    # In a variant, a track that is a frame out may be only one pixel off, for only one ghost.
    # But while Ms. Pac-Man is off too, a wrong stick is likelier, which a free slip would hide.
    is_variant = ghost_count(track.state) < GHOST_COUNT
    return 0 if is_variant and track.misses[PAC] == 0 else _COST_A_FRAME


@routine
def _keep_best(memory: Memory, count: int) -> int:
    """Put the best track first, and drop those far behind it or with another's frame counter.

    The others keep their order, so that of equals the likelier stays ahead. Returns how many are
    left.
    """
    tracks, clock_is_taken = memory.tracks, memory.clock_is_taken
    best = 0
    for index in range(count):
        if tracks[index].error < tracks[best].error:
            best = index
    if best != 0:
        memory.scratch[0].track = tracks[best]
        for index in range(best, 0, -1):
            tracks[index] = tracks[index - 1]
        tracks[0] = memory.scratch[0].track

    least_error, kept = tracks[0].error, 0
    for index in range(count):
        track = tracks[index]
        track.error -= least_error
        if track.error < _DROPPED_AT and not clock_is_taken[track.state.clock]:
            clock_is_taken[track.state.clock] = True
            if kept != index:
                tracks[kept] = track
            kept += 1
    for index in range(kept):
        clock_is_taken[tracks[index].state.clock] = False
    return kept


@kernel
def _could_turn(state: State, stick: int) -> bool:
    """Whether Ms. Pac-Man can go that way. Between the grid's points, she can only reverse."""
    point = point_at(state.pac.x, state.pac.y)
    if point < OFF_GRID:
        return has_exit(EXITS[state.maze, point], stick)
    return stick == opposite(state.pac.dir)


@routine
def _is_shown(state: State, measurement: Measurement, who: int) -> bool:
    """Whether any of a picture's sprites is taken for a ghost."""
    for slot in range(GHOST_COUNT):
        if measurement[slot].seen and identify(state, measurement, slot) == who:
            return True
    return False
