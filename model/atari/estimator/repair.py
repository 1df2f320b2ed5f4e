"""Repairing the parts of an Atari track that the pictures go on contradicting.

When an actor is not where a track has it, the cause usually lies in the past: a ghost had another
aim than the track guessed, and so took another turn. So the repair uses *hindsight*. It changes one
hidden thing in the track's oldest remembered state, plays the remembered moves again, and keeps the
change that fits all those pictures best. Only if none explains the sprite does `placing.py` put the
actor where it is seen, which leaves its hidden parts as guesses.

The thresholds were chosen by judgement.
"""

import numpy as np

from mspacbot.model.atari.ghosts import CORNERS
from mspacbot.model.atari.grid import gap
from mspacbot.model.atari.state import CHASING, CORNERING, WAITING, WANDERING, State
from mspacbot.model.codes import BLINKY, INKY, LOOKS_BLUE, LOOKS_NORMAL, PINKY, PLAYING, SUE
from mspacbot.model.estimator.directions import opposite
from mspacbot.model.estimator.measurement import (
    FRUIT,
    GHOST_COUNT,
    PAC,
    Sprite,
    debounced_frames,
    weighted,
)
from mspacbot.model.estimator.record_types import Pills
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, RecordArray, Struct, UInt8, dtype_of, new_record

from .misfit import WORST_MISFIT, identify, is_merged, misfit, sprite_misfit
from .placing import (
    MOST_PATIENCE,
    copy_pills,
    pills_differ,
    place_fruit_on_route,
    place_ghost,
    place_pac,
    recount_chasers,
)
from .track import HISTORY, MOVE_PERIOD, Memory, Track, forget_past, play_move

_REPAIR_ERROR = 4
"""What a repair adds to a track's error. It is more than a sprite's worst misfit, so that a track
which needs none gains on one that does."""

_REPAIR_TROUBLE = 250
"""What a repair adds to a track's trouble. That fades by 1 a frame, so this lasts four seconds."""

MOST_TROUBLE = 8 * _REPAIR_TROUBLE
"""With more trouble than eight repairs at once, a track's frame counter is probably wrong."""

LONGEST_WAIT = 4
"""Pixels that a ghost can lose between two repairs, by waiting while absent ghosts choose."""

_MOST_COUNTED = 250
"""Where `Track.misses` and `Track.unseen_for` stop counting, so that a byte cannot overflow."""

_LONGEST_FLICKER = 12
"""The most pictures in a row that hide a ghost. One that is unseen for longer has been lost."""

_PICTURES_TO_SHOW_ALL = 3
"""Despite the flicker, so many pictures in a row nearly always show more than one ghost."""

_PILL_PATIENCE = 24
"""Frames for which the pictures may show other pills. It is long, since sprites hide pills, and
power pills are blinked off for 8 frames at a time."""

_PILL_CHECK_EVERY = 8
"""Pictures between two comparisons of the pills while they agree, which saves time."""

_FRUIT_PATIENCE = 120
"""Frames for which the state's fruit may go unseen. It is long, since the fruit flickers too."""

_REPAIR_ORDER = (PAC, FRUIT, BLINKY, PINKY, INKY, SUE)
"""Ms. Pac-Man comes first, because the ghosts' choices depend on where she is."""


@routine
def repair_sprites(memory: Memory, track: Track, now: int, use_hindsight: bool) -> None:
    """Repair a track for each sprite that is far off, or that keeps being a little off.

    Args:
        memory: The past pictures, and room to work in.
        track: The track, played on to the picture.
        now: The picture's number.
        use_hindsight: There is time to replay the past. Only then does a repair add to the track's
            trouble, since otherwise its frame counter is in doubt already.
    """
    measurement = memory.measurements[now % HISTORY]
    track.repaired = False
    for who in range(GHOST_COUNT):
        track.unseen_for[who] = min(track.unseen_for[who] + 1, _MOST_COUNTED)

    for slot in _REPAIR_ORDER:
        if not measurement[slot].seen:
            continue
        error = sprite_misfit(track.state, measurement, slot)
        if error == 0:
            track.misses[slot] = 0
            if slot < GHOST_COUNT:
                track.unseen_for[identify(track.state, measurement, slot)] = 0
            continue
        track.misses[slot] = min(track.misses[slot] + error, _MOST_COUNTED)
        if track.misses[slot] < WORST_MISFIT:
            continue

        if not track.repaired:
            track.before_repairs = track.state
        if _repair_sprite(memory, track, now, slot, use_hindsight):
            track.repaired = True
            track.misses[slot] = 0
            track.error += _REPAIR_ERROR
            if use_hindsight and not _may_be_unseen_wait(track, slot):
                track.trouble += _REPAIR_TROUBLE


@kernel
def _may_be_unseen_wait(track: Track, slot: int) -> bool:
    """Whether the repair for a slot only moved its ghost as far as an absent ghost can hold it up.

    A track that is adrift needs such repairs all the time, so they say nothing against its counter.
    """
    if slot >= GHOST_COUNT or not track.adrift:
        return False
    return gap(track.before_repairs.ghosts[slot], track.state.ghosts[slot]) <= LONGEST_WAIT


@kernel
def repair_items(track: Track, now: int, fruit_sprite: Sprite, pills: Pills) -> None:
    """Take the pills of picture `now`, or drop a fruit that it lacks, if that has lasted."""
    state = track.state
    frames = int(debounced_frames(track.moves[now % HISTORY].frames, _PILL_PATIENCE))
    if track.pill_doubt > 0 or now % _PILL_CHECK_EVERY == 0 or frames > MOVE_PERIOD:
        track.pill_doubt = track.pill_doubt + frames if pills_differ(state, pills) else 0
    if track.pill_doubt > _PILL_PATIENCE:
        copy_pills(state, pills)
        track.pill_doubt = 0
        forget_past(track)

    if fruit_sprite.seen or not state.fruit.active:
        track.fruit_doubt = 0
    elif state.phase == PLAYING:
        track.fruit_doubt += frames
    if track.fruit_doubt > _FRUIT_PATIENCE:
        state.fruit.active = False
        forget_past(track)


@routine
def _repair_sprite(memory: Memory, track: Track, now: int, slot: int, use_hindsight: bool) -> bool:
    """Make a track fit the sprite in one slot. The other arguments are as for `repair_sprites`.

    Returns:
        False if nothing in the past explains the sprite, and it is too doubtful to go by yet.
    """
    state, measurement = track.state, memory.measurements[now % HISTORY]
    sprite = measurement[slot]
    if use_hindsight and slot < GHOST_COUNT and is_merged(state, sprite, sprite):
        return False  # The track has a crowd there, whose colours can mix to any ghost's.
    who = identify(state, measurement, slot) if slot < GHOST_COUNT else slot
    if use_hindsight and slot != FRUIT and _revise_past(memory, track, now, who, slot):
        return True
    if weighted(sprite, track.misses[slot]) < WORST_MISFIT:
        return False
    is_unexpected_blue = slot < GHOST_COUNT and sprite.mode == LOOKS_BLUE and not state.fright
    if is_unexpected_blue and use_hindsight and _shows_own_colour(memory, now):
        return False  # A power pill turns them all blue, so this is other colours mixed.

    if slot == FRUIT:
        place_fruit_on_route(state, sprite)
    else:
        state.phase = PLAYING  # Somebody has moved, so the game cannot be frozen.
        if slot == PAC:
            place_pac(state, memory.measurements, now)
        else:
            if sprite.mode != LOOKS_NORMAL:
                who = _owner_of_nameless_sprite(track, who)
            place_ghost(state, who, memory.measurements, now, slot)
            track.unseen_for[who] = 0
    forget_past(track)
    return True


@kernel
def _shows_own_colour(memory: Memory, now: int) -> bool:
    """Whether any ghost has its own colour, in picture `now` or in those just before."""
    for picture in range(max(now - _PICTURES_TO_SHOW_ALL + 1, 0), now + 1):
        for slot in range(GHOST_COUNT):
            sprite = memory.measurements[picture % HISTORY][slot]
            if sprite.seen and sprite.mode == LOOKS_NORMAL:
                return True
    return False


@kernel
def _owner_of_nameless_sprite(track: Track, nearest: int) -> int:
    """The nearest ghost, unless that was just seen elsewhere and another has been lost."""
    owner = nearest
    if track.unseen_for[nearest] <= _LONGEST_FLICKER:
        for who in range(GHOST_COUNT):
            is_lost = (
                track.unseen_for[who] > _LONGEST_FLICKER and not track.state.ghosts[who].absent
            )
            if is_lost and track.unseen_for[who] > track.unseen_for[owner]:
                owner = who
    return owner


# Hindsight.

# The hidden things that a revision can change.
_STALL = 0  # The pixels that the last pill will still cost Ms. Pac-Man.
_LAPS = 1  # The laps that a waiting ghost will still do in the pen.
_AIM = 2  # Any other ghost's status and count.
_TUNNEL_BEAT = 3  # Which of every two steps a ghost skips in a tunnel.
_PATIENCE = 4  # How long the four ghosts will go on chasing.

# The most that the cartridge's rules give each of these.
_MOST_STALL = 2
_MOST_LAPS = 3
_MOST_WANDERING = 7


class _Revision(Struct):
    """One guess at what was wrong in a track's past."""

    change: UInt8  # Which hidden thing was, from `_STALL` to `_PATIENCE`.
    value: UInt8  # What it should have been. For `_AIM`, this is the ghost's `count`.
    status: UInt8  # For `_AIM`, the ghost's status.
    reverse: Bool  # For `_STALL` and `_AIM`, the actor was also going the opposite way.


def _all_revisions() -> RecordArray[_Revision]:
    """Every revision, in the order in which they are tried. Of equal ones, the first wins."""
    revisions = []

    def add(change: int, values: int, status: int = 0, reverse: bool = False) -> None:
        for value in range(values):
            revision = new_record(_Revision)
            revision.change, revision.value = change, value
            revision.status, revision.reverse = status, reverse
            revisions.append(revision)

    add(_LAPS, values=_MOST_LAPS + 1)
    for reverse in False, True:
        add(_STALL, values=_MOST_STALL + 1, reverse=reverse)
        add(_AIM, values=1, status=CHASING, reverse=reverse)
        add(_AIM, values=len(CORNERS), status=CORNERING, reverse=reverse)
        add(_AIM, values=_MOST_WANDERING + 1, status=WANDERING, reverse=reverse)
    add(_TUNNEL_BEAT, values=1)
    add(_PATIENCE, values=MOST_PATIENCE + 1)
    return np.array(revisions, dtype_of(_Revision))


_REVISIONS = _all_revisions()
_NO_REVISION = -1
_NO_LIMIT = 1 << 30


@routine
def _revise_past(memory: Memory, track: Track, now: int, who: int, slot: int) -> bool:
    """Take the revision that fits the remembered pictures best, of those that put a sprite right.

    Args:
        memory: The past pictures, and room to work in.
        track: The track.
        now: The number of the present picture.
        who: The actor whose past is in question: a ghost's number, or `PAC`.
        slot: The slot of its sprite in the present picture.

    Returns:
        Whether there was one that fits them better than the past as it is.
    """
    scratch, measurement = memory.scratch[0], memory.measurements[now % HISTORY]
    scratch.trial = track.past
    least_misfit = _replay(memory, track, now, scratch.trial, _NO_LIMIT)
    best = _NO_REVISION
    for index in range(len(_REVISIONS)):
        scratch.trial = track.past
        if not _revise(scratch.trial, who, _REVISIONS[index]):
            continue
        total = _replay(memory, track, now, scratch.trial, least_misfit)
        if total < least_misfit and sprite_misfit(scratch.trial, measurement, slot) == 0:
            least_misfit, best = total, index
            scratch.best = scratch.trial
    if best == _NO_REVISION:
        return False
    _revise(track.past, who, _REVISIONS[best])
    track.state = scratch.best
    return True


@routine
def _revise(state: State, who: int, revision: _Revision) -> bool:
    """Make a revision for one actor. Returns False, and changes nothing, if it does not apply."""
    change = revision.change
    if who == PAC:
        if change != _STALL:
            return False
        state.pac.stall = revision.value
        if revision.reverse:
            state.pac.dir = opposite(state.pac.dir)
        return True

    ghost = state.ghosts[who]
    if change == _LAPS and ghost.status == WAITING:
        ghost.count = revision.value
    elif change == _AIM and ghost.status != WAITING:
        if revision.reverse:
            ghost.dir = opposite(ghost.dir)
        if ghost.status <= CHASING:  # Eyes, and a ghost that is leaving the pen, have no aim.
            ghost.status, ghost.count = revision.status, revision.value
            recount_chasers(state)
    elif change == _TUNNEL_BEAT:
        ghost.rested = not ghost.rested
    elif change == _PATIENCE and state.patience >= 0:
        state.patience = revision.value
    else:
        return False
    return True


@routine
def _replay(memory: Memory, track: Track, now: int, state: State, limit: int) -> int:
    """Play a version of a track's `past` through its remembered moves, up to picture `now`.

    Returns:
        The sum of the misfits of `state` on the way, or `limit` as soon as it reaches that.
    """
    total = 0
    for picture in range(now - track.depth + 1, now + 1):
        play_move(state, track.moves[picture % HISTORY])
        total += misfit(state, memory.measurements[picture % HISTORY])
        if total >= limit:
            return limit
    return total
