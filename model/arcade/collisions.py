"""Meeting a ghost: who is caught, and the pause when she eats one."""

from mspacbot.model.codes import DYING, GHOST_EATEN
from mspacbot.model.jit import kernel

from .flow import DYING_FRAMES, begin
from .state import RETURNING, State

NOBODY = -1
PAUSE_FRAMES = 60  # at most: ten ticks of a tenth-second clock that was already running


@kernel
def touching(state: State) -> int:
    """The ghost on her tile, or `NOBODY`. Two that swap tiles in one tick pass through each other.

    While she is energised, a ghost up to three pixels below and left of her counts too.
    """
    pac = state.pac
    found = NOBODY
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.tile == pac.tile and ghost.status < RETURNING:
            found = who
    if state.fright and found == NOBODY:
        for who in range(4):
            ghost = state.ghosts[who]
            if (ghost.y - pac.y | pac.x - ghost.x) & 0xFC == 0 and ghost.status < RETURNING:
                found = who
    return found


@kernel
def ghost_value(chain: int) -> int:
    """200, 400, 800, 1600 for the first to fourth ghost."""
    return 100 << min(chain, 4)


@kernel
def collide(state: State, who: int, tick: int) -> None:
    """She meets a ghost on the frame's first or second tick (0 or 1)."""
    state.victim = who
    if not state.ghosts[who].blue:
        begin(state, DYING, DYING_FRAMES)
        return
    state.chain += 1
    state.score += ghost_value(state.chain)
    begin(state, GHOST_EATEN, PAUSE_FRAMES + tick - (state.clock + tick) % 6)
