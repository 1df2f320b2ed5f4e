"""When Ms. Pac-Man meets a ghost in the arcade game, and what follows.

They meet when they are on the same tile as a tick begins. So if they swap tiles within one tick,
they pass through each other, as they do on the machine.
"""

from mspacbot.model.codes import DYING, GHOST_EATEN
from mspacbot.model.jit import kernel

from .flow import DYING_FRAMES, begin
from .state import RETURNING, State

NOBODY = -1

CLOCK_FRAMES = 6
"""The period of the machine's tenth-second clock."""
PAUSE_FRAMES = 10 * CLOCK_FRAMES
"""The pause for an eaten ghost is ten periods of that clock, less what has run of the first."""

_ENERGISED_REACH = 3
"""While she is energised, she also meets a ghost up to so many pixels below and left of her."""


@kernel
def touching(state: State) -> int:
    """The ghost that she meets now, or `NOBODY`. Of several it is the last, and never eyes."""
    pac = state.pac
    found = NOBODY
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.tile == pac.tile and ghost.status < RETURNING:
            found = who
    if state.fright and found == NOBODY:
        for who in range(4):
            ghost = state.ghosts[who]
            # The differences wrap as bytes, so a ghost above or right of her counts as far away.
            below, left = (ghost.y - pac.y) & 0xFF, (pac.x - ghost.x) & 0xFF
            if max(below, left) <= _ENERGISED_REACH and ghost.status < RETURNING:
                found = who
    return found


@kernel
def ghost_value(chain: int) -> int:
    """The points for a power pill's first to fourth ghost: 200, 400, 800 and 1600."""
    return 100 << min(chain, 4)


@kernel
def collide(state: State, who: int, tick: int) -> None:
    """She eats a ghost if it is blue, and otherwise dies. `tick` is the frame's half, 0 or 1."""
    state.victim = who
    if not state.ghosts[who].blue:
        begin(state, DYING, DYING_FRAMES)
        return
    state.chain += 1
    state.score += ghost_value(state.chain)
    # A pause that begins on a frame's second tick is timed from the next frame.
    begin(state, GHOST_EATEN, tick + PAUSE_FRAMES - (state.clock + tick) % CLOCK_FRAMES)
