"""Following pictures that come an uneven number of frames apart, within known bounds.

No count of frames is then likelier than another, and one picture often fits several: Ms. Pac-Man
and the ghosts move on alternate frames, and in a pause nobody moves. To choose one would be to
guess. A wrong guess lands the next key on the wrong frame, which puts her a step out for good, and
the ghosts' choices depend on her place.

So a track *branches*, into one for each count that fits, and later pictures tell them apart. Of the
branches that reach the same value of the frame counter, only the cheapest is kept. That is the
Viterbi algorithm, and it keeps their number within `CLOCK_VALUES`.

Costs are in pixels of misfit. The thresholds were chosen by judgement.
"""

from mspacbot.model.estimator.edition_rules import PlayPicture
from mspacbot.model.jit import kernel, routine

from .misfit import WORST_MISFIT
from .steering import NO_COST_YET, find_sticks
from .track import CLOCK_VALUES, HISTORY, Memory, frames_to_try

_COST_A_FRAME_OUT_OF_BOUNDS = WORST_MISFIT + 1
"""Such a count only makes up for an earlier wrong one. One misread sprite cannot pay for it."""

_COST_OF_OTHER_STICKS = 1
"""For a stick that our keys did not ask for. Actions do stick, but most often they do not."""

_DROPPED_AT = WORST_MISFIT
"""The cost by which a branch must trail the best of its track to be dropped at once. One that is
kept fits too well to be repaired, so no time is spent on making a wrong count look right."""


@routine
def branch_tracks(
    memory: Memory, count: int, now: int, picture: PlayPicture, frames: int, slack: int
) -> int:
    """Replace the tracks by their branches, each with its move to a picture set but not played.

    The arguments are as for `follow_all`. The likelier branches of the likelier tracks come first.

    Returns:
        How many tracks there are now.
    """
    branches, kept = memory.branches, 0
    for index in range(count):
        track = memory.tracks[index]
        least_cost = _least_cost(memory, index, now, picture, frames, slack)
        for rank in range(2 * slack + 1):
            tried = frames_to_try(frames, rank)
            cost = _cost(memory, index, now, picture, tried, least_cost + _DROPPED_AT)
            if cost >= least_cost + _DROPPED_AT:
                continue
            slot = _slot_for(memory, kept, (track.state.clock + tried) % CLOCK_VALUES, now)
            if slot == kept or track.error + cost < branches[slot].error:
                branches[slot] = track
                branches[slot].error += cost
                branches[slot].moves[now % HISTORY] = memory.scratch[0].move
                kept = max(kept, slot + 1)
    for index in range(kept):
        memory.tracks[index] = branches[index]
    return kept


@kernel
def _least_cost(
    memory: Memory, index: int, now: int, picture: PlayPicture, frames: int, slack: int
) -> int:
    """The cost of the cheapest move of the track with this index."""
    least = NO_COST_YET
    for rank in range(2 * slack + 1):
        least = min(least, _cost(memory, index, now, picture, frames_to_try(frames, rank), least))
    return least


@routine
def _cost(
    memory: Memory, index: int, now: int, picture: PlayPicture, frames: int, limit: int
) -> int:
    """The cost of a track's best move of so many frames, which is left in the scratch's `move`.

    If the count of frames alone costs `limit` or more, or is negative, it returns `limit` at once.
    """
    fewest, most = picture.bounds
    cost = _COST_A_FRAME_OUT_OF_BOUNDS * max(fewest - frames, frames - most, 0)
    if frames < 0 or cost >= limit:
        return limit
    pixels, is_ours = find_sticks(memory, memory.tracks[index], now, frames, picture.sticks)
    return cost + pixels + (0 if is_ours else _COST_OF_OTHER_STICKS)


@kernel
def _slot_for(memory: Memory, kept: int, clock: int, now: int) -> int:
    """The index of the kept branch whose move leads to this frame counter, or else `kept`."""
    for slot in range(kept):
        branch = memory.branches[slot]
        if (branch.state.clock + branch.moves[now % HISTORY].frames) % CLOCK_VALUES == clock:
            return slot
    return kept
