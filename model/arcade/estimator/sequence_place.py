"""Keep the place in the fright sequence, from the turns that frightened ghosts are seen to take.

It is a Bayes filter. `Track.shifts[n]` is the chance that the machine is n draws ahead of the
state, and `Track.off_sequence` that its ghosts follow no part of the sequence.
"""

from typing import Any

from mspacbot.model.codes import DOWN, LEFT, RIGHT, UP
from mspacbot.model.jit import kernel, routine

from ..fright_sequence import FIRST_TRIES, LENGTH, NO_DRAW, first_open
from ..grid import across, centre_of, tile_of
from ..state import ROAMING
from ..targeting import is_junction, ways_on
from .track import Track

_MISREAD = 0.02  # the chance of a turn that is misread, or differs on this ROM set
_SLIP, _WIDEST_SLIP = 0.004, 4  # between two turns: of miscounting by up to so many draws
_JUMP, _LEAVE, _RETURN = 0.0005, 0.002, 0.02  # of any other place; of leaving it; of coming back
_STILL_TRUSTED, _TRUSTED = 0.75, 0.95  # so that one odd turn does not lose the place
_CLEAR_OF, _LOST_AT = 3, 12  # pixels past a junction


@kernel
def start_place(track: Track, known: bool) -> None:
    """If it is not `known` to be at the start, it still is there after any death."""
    for shift in range(LENGTH):
        track.shifts[shift] = 0.0 if known else 0.8 / LENGTH
    track.shifts[0] = 1.0 if known else 0.1
    track.off_sequence = 0.0 if known else 0.1
    track.state.in_sequence, track.state.draws = known, 0


@kernel
def _allow_for_slips(track: Track) -> None:
    shifts = track.shifts
    on, slipped = 1.0 - track.off_sequence, shifts[0] * _SLIP
    anywhere = (on * _JUMP + track.off_sequence * _RETURN) / LENGTH
    shifts[0] -= slipped
    for slip in range(1, _WIDEST_SLIP + 1):
        shifts[slip] += slipped / (2 * _WIDEST_SLIP)
        shifts[LENGTH - slip] += slipped / (2 * _WIDEST_SLIP)
    for shift in range(LENGTH):
        shifts[shift] = shifts[shift] * (1 - _JUMP - _LEAVE) + anywhere
    track.off_sequence += on * _LEAVE - track.off_sequence * _RETURN


@kernel
def _reverse(values: Any, low: int, high: int) -> None:
    for step in range((high - low) // 2):
        values[low + step], values[high - 1 - step] = values[high - 1 - step], values[low + step]


@kernel
def _move_place(track: Track, shift: int) -> None:
    state = track.state
    state.draws = (state.draws + shift) % LENGTH
    for who in range(4):
        ghost, evidence = state.ghosts[who], track.evidence[who]
        ghost.draw = NO_DRAW if ghost.draw == NO_DRAW else (ghost.draw + shift) % LENGTH
        evidence.draw = (evidence.draw + shift) % LENGTH
    for low, high in ((0, shift), (shift, LENGTH), (0, LENGTH)):  # which rotates it in place
        _reverse(track.shifts, low, high)


@routine
def weigh_turn(track: Track, draw: int, ways: int, taken: int) -> None:
    """A ghost has `taken` one of `ways`, on what the state counted as this `draw`."""
    _allow_for_slips(track)
    shifts, best = track.shifts, 0
    track.off_sequence /= (ways & 1) + (ways >> 1 & 1) + (ways >> 2 & 1) + (ways >> 3)
    total = track.off_sequence
    for shift in range(LENGTH):
        fits = first_open(FIRST_TRIES[(draw + shift) % LENGTH] + 0, ways) == taken
        shifts[shift] *= 1 - _MISREAD if fits else _MISREAD
        total += shifts[shift]
        best = shift if shifts[shift] > shifts[best] else best
    for shift in range(LENGTH):
        shifts[shift] /= total
    track.off_sequence /= total
    kept = track.state.in_sequence and best == 0
    track.state.in_sequence = shifts[best] > (_STILL_TRUSTED if kept else _TRUSTED)
    if best and track.state.in_sequence:
        _move_place(track, best)


@routine
def watch_turn(track: Track, who: int) -> None:
    """Note a junction that a ghost has drawn for, and weigh its turn once the pictures show it."""
    ghost, evidence = track.state.ghosts[who], track.evidence[who]
    ahead = tile_of(ghost.col, ghost.row)
    if ghost.status != ROAMING:
        evidence.junction = 0
    elif evidence.junction and evidence.junction != ahead:
        x, y = centre_of(evidence.junction)
        dx, dy = across(ghost.x, x), ghost.y - y
        if abs(dx) + abs(dy) >= _LOST_AT:
            evidence.junction = 0
        elif abs(dx) + abs(dy) >= _CLEAR_OF and evidence.was_seen and not evidence.off_place:
            evidence.junction = 0
            taken = (RIGHT if dx > 0 else LEFT) if dx else (DOWN if dy > 0 else UP)
            if evidence.ways >> taken & 1:
                weigh_turn(track, evidence.draw, evidence.ways, taken)
    elif ghost.draw != NO_DRAW and is_junction(ways_on(track.state, ghost)):
        evidence.junction, evidence.draw = ahead, ghost.draw
        evidence.ways = ways_on(track.state, ghost)
