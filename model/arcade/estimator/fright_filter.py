"""Keeping the place in the fright sequence, from the turns that frightened ghosts are seen to take.

Frightened ghosts take their turns from one fixed sequence, one *draw* at each tile. If the state's
count of draws is right, those turns can be foreseen. This is a Bayes filter over that count.
`Track.shift_chances[n]` is the chance that the machine is n draws ahead of the state, and
`Track.off_sequence_chance` is the chance that its ghosts follow no part of the sequence. Each turn
that is seen first spreads the chances a little, since draws may have been miscounted, and then
favours the shifts that would have made it. Once a shift is sure, the state's count is moved to it.

The chances below are priors that were chosen by judgement.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DOWN, LEFT, RIGHT, UP
from mspacbot.model.estimator.directions import has_exit
from mspacbot.model.estimator.measurement import GHOST_COUNT
from mspacbot.model.jit import kernel, routine

from ..fright_sequence import FIRST_TRIES, LENGTH, NO_DRAW, first_open
from ..grid import across, centre_of, tile_of
from ..state import ROAMING
from ..targeting import is_junction, ways_on
from .track import Track

# The chances with which a life is joined after a power pill has been eaten.
_JOINED_AT_START = 0.1  # The sequence is at its start even so, as it is after any death.
_JOINED_ANYWHERE = 0.8  # It is at some other place.
_JOINED_OFF_SEQUENCE = 0.1  # This machine does not follow it.

# The chances of what can happen between two turns.
_SLIP = 0.004  # The state miscounts by up to `_WIDEST_SLIP` draws, either way.
_WIDEST_SLIP = 4  # That is one draw for each ghost.
_JUMP = 0.0005  # The machine goes to any other place. This keeps every place possible.
_LEAVE = 0.002  # Its ghosts stop following the sequence.
_RETURN = 0.02  # Ghosts that were not following it start to.

_MISREAD = 0.02
"""The chance of a turn that is misread, or that differs on this ROM set."""

_SURE = 0.95
"""The chance that a shift needs before frightened turns are foreseen by it."""

_STILL_SURE = 0.75
"""The chance that it needs to stay in use. It is lower, so that one odd turn does not lose it."""

_CLEAR_OF_JUNCTION = 3
"""Pixels past a junction at which a ghost's turn is plain, even if it is misread by one or two."""

_FAR_FROM_JUNCTION = 12
"""Pixels past it at which the turn is no longer awaited, as the ghost may have turned again."""


@kernel
def start_filter(track: Track, at_start: bool) -> None:
    """Start the count of draws at 0. `at_start` says that this is known to be right."""
    for shift in range(LENGTH):
        track.shift_chances[shift] = 0.0 if at_start else _JOINED_ANYWHERE / LENGTH
    track.shift_chances[0] = 1.0 if at_start else _JOINED_AT_START
    track.off_sequence_chance = 0.0 if at_start else _JOINED_OFF_SEQUENCE
    track.state.in_sequence = at_start
    track.state.draws = 0


@routine
def watch_turn(track: Track, who: int) -> None:
    """Note a junction that a ghost has drawn for, and weigh its turn once the pictures show it."""
    ghost, evidence = track.state.ghosts[who], track.evidence[who]
    tile_ahead = tile_of(ghost.col, ghost.row)
    if ghost.status != ROAMING:
        evidence.junction = 0
    elif evidence.junction and evidence.junction != tile_ahead:  # It has passed the junction.
        x, y = centre_of(evidence.junction)
        dx, dy = across(ghost.x, x), ghost.y - y
        distance = abs(dx) + abs(dy)
        is_where_seen = evidence.was_seen and evidence.place_doubt == 0
        if distance >= _FAR_FROM_JUNCTION:
            evidence.junction = 0
        elif distance >= _CLEAR_OF_JUNCTION and is_where_seen:
            evidence.junction = 0
            taken = (RIGHT if dx > 0 else LEFT) if dx else (DOWN if dy > 0 else UP)
            if has_exit(evidence.exits, taken):
                _weigh_turn(track, evidence.draw, evidence.exits, taken)
    elif ghost.draw != NO_DRAW:
        exits = ways_on(track.state, ghost)
        if is_junction(exits):
            evidence.junction = tile_ahead
            evidence.draw = ghost.draw
            evidence.exits = exits


@routine
def _weigh_turn(track: Track, draw: int, exits: int, taken: int) -> None:
    """Update the filter with one turn.

    Args:
        track: The track.
        draw: The place in the sequence that decided the turn, by the state's count.
        exits: The directions that the ghost could take, with a bit for each.
        taken: The direction that it took.
    """
    _spread_chances(track)
    chances, state = track.shift_chances, track.state

    # Multiply each chance by the likelihood of this turn. Off the sequence, all exits are alike.
    exit_count = 0
    for direction in (UP, LEFT, DOWN, RIGHT):
        if has_exit(exits, direction):
            exit_count += 1
    track.off_sequence_chance /= exit_count
    total, best = track.off_sequence_chance, 0
    for shift in range(LENGTH):
        foreseen = first_open(FIRST_TRIES[(draw + shift) % LENGTH], exits)
        chances[shift] *= 1 - _MISREAD if foreseen == taken else _MISREAD
        total += chances[shift]
        if chances[shift] > chances[best]:
            best = shift
    for shift in range(LENGTH):
        chances[shift] /= total
    track.off_sequence_chance /= total

    already_in_use = state.in_sequence and best == 0
    state.in_sequence = chances[best] > (_STILL_SURE if already_in_use else _SURE)
    if state.in_sequence and best != 0:
        _shift_count(track, best)


@kernel
def _spread_chances(track: Track) -> None:
    """The filter's prediction step: allow for all that can go wrong between two turns."""
    chances, off_sequence = track.shift_chances, track.off_sequence_chance
    on_sequence = 1.0 - off_sequence
    slipped = chances[0] * _SLIP
    chances[0] -= slipped
    for slip in range(1, _WIDEST_SLIP + 1):
        chances[slip] += slipped / (2 * _WIDEST_SLIP)
        chances[LENGTH - slip] += slipped / (2 * _WIDEST_SLIP)
    arriving = (on_sequence * _JUMP + off_sequence * _RETURN) / LENGTH
    for shift in range(LENGTH):
        chances[shift] = chances[shift] * (1 - _JUMP - _LEAVE) + arriving
    track.off_sequence_chance += on_sequence * _LEAVE - off_sequence * _RETURN


@kernel
def _shift_count(track: Track, shift: int) -> None:
    """Move every count of draws on by `shift`, and the chances with them, so that it becomes 0."""
    state = track.state
    state.draws = (state.draws + shift) % LENGTH
    for who in range(GHOST_COUNT):
        ghost, evidence = state.ghosts[who], track.evidence[who]
        if ghost.draw != NO_DRAW:
            ghost.draw = (ghost.draw + shift) % LENGTH
        evidence.draw = (evidence.draw + shift) % LENGTH
    # Three reversals rotate an array in place.
    _reverse(track.shift_chances, 0, shift)
    _reverse(track.shift_chances, shift, LENGTH)
    _reverse(track.shift_chances, 0, LENGTH)


@routine
def _reverse(values: NDArray[np.float64], start: int, end: int) -> None:
    """Reverse `values[start:end]` in place."""
    for step in range((end - start) // 2):
        low, high = start + step, end - 1 - step
        values[low], values[high] = values[high], values[low]
