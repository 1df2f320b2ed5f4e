"""A track: one guess at the arcade's full state, with the evidence gathered against its parts.

Most of the evidence is *doubts*. A doubt counts for how long the pictures have contradicted one
part of the state, and that part is repaired once the doubt reaches its patience. See `repair.py`.
"""

from typing import Annotated

import numpy as np

from mspacbot.model.estimator.measurement import ACTOR_COUNT
from mspacbot.model.records import Array, Bool, Float, Float32, Int16, Struct, UInt8, dtype_of

from ..fright_sequence import LENGTH as SEQUENCE_LENGTH
from ..levels import PATTERNS
from ..state import State

POWER_PILLS = 4
"""In a full maze."""

PATTERN_LENGTH = PATTERNS.shape[-1]
"""The ticks after which a speed pattern repeats: 32."""

_MOST_PATTERNS = 5  # A ghost has so many speed patterns, and Ms. Pac-Man has two.
_MOST_PILLS = 256  # As many as `State.pills` has bits.


class Evidence(Struct):
    """What the recent pictures have shown of one actor."""

    speed_errors: Annotated[np.ndarray, Array(Float32, _MOST_PATTERNS, PATTERN_LENGTH)]
    """[pattern, shift]: how badly its moves would fit if its speed phase were so much later."""

    x: Int16  # Where it was last seen.
    y: Int16
    run_x: Int16  # The pixels that it has moved along x since it last reversed, with their sign.
    run_y: Int16
    moved_horizontally: Bool  # Its last move was along x.
    was_seen: Bool  # The last picture told its place.
    placed: Bool  # The state has known where it is at least once.

    place_doubt: Float32  # Frames, weighted by trust, for which it has been seen elsewhere.
    mode_doubt: Float32  # The same for a ghost that is seen in another mode, such as blue.
    turn_doubt: Int16  # Pictures in which a ghost's eyes, or Ms. Pac-Man, have faced another way.

    # The turn of a frightened ghost that `fright_filter.py` is waiting to see.
    junction: Int16  # The tile at which it will turn, or 0 if no turn is awaited.
    draw: Int16  # The place in the fright sequence that the state says will decide it.
    exits: UInt8  # The turns that it can take there, with a bit for each direction.


class Track(Struct):
    """A state, how well it has fitted, and what speaks against it."""

    state: State
    evidence: Annotated[list[Evidence], ACTOR_COUNT]  # For each ghost, and then for Ms. Pac-Man.
    error: Float  # Its misfit with the last picture, in pixels.
    total_error: Float  # The sum of those, by which the tracks are ranked.

    shift_chances: Annotated[np.ndarray, Array(Float, SEQUENCE_LENGTH)]
    """[n]: the chance that the machine is n draws further on in the fright sequence."""
    off_sequence_chance: Float  # The chance that its ghosts follow no part of that sequence.

    pill_doubts: Annotated[list[UInt8], _MOST_PILLS]  # Frames for which each has been seen wrong.
    fruit_doubt: Float32  # Frames for which the fruit has been seen elsewhere, or not at all.
    pen_phase_doubt: Int16  # Moves in the pen, in a row, on frames when the state has none.
    phase_doubt: Float32  # Frames for which the state has been frozen in play, or the reverse.
    from_ready: Bool  # It has followed this life from its start, when everything was known.
    knows_clock: Bool  # It has seen an eaten ghost's pause end, which shows the machine's clock.

    # What the last picture brought.
    repaired: Bool  # An actor had to be moved.
    unforeseen_turn: Bool  # A ghost's eyes showed a turn that the rules do not make.
    stick: UInt8  # The stick that best explains Ms. Pac-Man's last move.
    assignment: UInt8  # The row of `misfit.ASSIGNMENTS` that says which sprite is which ghost.


TRACK = dtype_of(Track)
