"""One hypothesis about the game: a state, and the evidence gathered against its parts."""

from typing import Any, TypeAlias

from mspacbot.model.records import record

from ..fright_sequence import LENGTH
from ..state import STATE

EVIDENCE = record(
    (
        "speed_errors",
        "f4",
        (5, 32),
    ),  # [pattern, shift]: were its phase that much later
    ("x", "i2"),  # where it was last seen
    ("y", "i2"),
    ("run_x", "i2"),  # pixels it has moved along x since it last moved the other way
    ("run_y", "i2"),
    ("sideways", "?"),  # its last move was along x
    ("was_seen", "?"),  # in the picture before
    ("placed", "?"),  # the state has been told where it is at least once
    ("off_place", "f4"),  # frames for which it has contradicted the state, as far as trusted
    ("off_looks", "f4"),
    ("off_turn", "i2"),
    ("junction", "i2"),  # the tile at which a frightened ghost's turn is awaited, or 0
    ("draw", "i2"),  # the place in the fright sequence that decides it
    ("ways", "u1"),  # the turns that it can take there, as bits
)

TRACK = record(
    ("state", STATE),
    ("evidence", EVIDENCE, (5,)),  # indexed like a measurement
    ("error", "f8"),  # the misfit of the last picture
    ("total_error", "f8"),
    ("shifts", "f8", (LENGTH,)),  # see `sequence_place`
    ("off_sequence", "f8"),
    ("off_pills", "u1", (256,)),  # as `off_place`, for each pill
    ("off_fruit", "f4"),
    ("off_pen_phase", "i2"),
    ("off_phase", "i2"),
    ("from_ready", "?"),  # it has followed this life from its start, when all was known
    ("repaired", "?"),  # the last picture moved an actor
    ("surprised", "?"),  # or showed a turn that the rules do not make
    ("stick", "u1"),  # what best explains her last move
    ("order", "u1"),  # row of `ORDERS` for the last picture
)
Track: TypeAlias = Any
"""A record of dtype `TRACK`."""
