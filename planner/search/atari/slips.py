"""Keys that cannot be pressed early, and whether Ms. Pac-Man survives if one lands late.

A turn can be pressed before it is due, so a sticky action seldom spoils it. Turning back cannot be,
and nor can setting off from a standstill. Such a key is called fragile, and its landing late a
slip. After a slip the ghosts may turn otherwise than was planned, so the plan says nothing about
what follows. All that counts is that some way out is left, and one that needs no fragile key.
"""

from mspacbot.model.atari.grid import EXITS, OFF_GRID, point_at
from mspacbot.model.atari.state import State
from mspacbot.model.codes import DYING, PLAYING
from mspacbot.model.geometry import has_exit
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import RecordArray, signed
from mspacbot.planner.search.interface import is_in_mask, opposite

from .moves import crowding, play_frame, useful_sticks

# The numbers in this file were chosen by judgement, unless their comment gives another reason.

# Pixels. With no dangerous ghost this near, a slip leaves her time to think again.
_RANGE_OF_HARM = 40
# A way out is so many strides long, of so many frames each.
_STRIDES, _STRIDE_FRAMES = 10, 8
# Pixels that it must keep from any dangerous ghost, which is two more than would catch her.
_MARGIN = 7
_DIRECTIONS = 4

STICK_PERIOD = 2
"""The cartridge reads the stick once in so many frames, so a slip lasts a multiple of this."""
SCRATCH_STATES = _STRIDES + 1
"""The states that `survives_slip` needs to play on."""


@kernel
def is_fragile(state: State, stick: int) -> bool:
    """Whether the stick turns her back, or sets her off from a standstill."""
    pac = state.pac
    if state.phase != PLAYING:
        return False  # A key that is pressed in a pause has time to land.
    if stick == opposite(pac.dir):
        return True
    point = point_at(pac.x, pac.y)
    if point >= OFF_GRID:
        return False
    exits = EXITS[state.maze, point]
    return has_exit(exits, stick) and not has_exit(exits, pac.dir)


@routine
def survives_slip(state: State, stick: int, most_frames: int, scratch: RecordArray[State]) -> bool:
    """Whether a way out is left, however late a stick lands.

    Args:
        state: The game as the stick is due. It is not changed.
        stick: The stick. If it is not fragile, it cannot slip.
        most_frames: The longest slip to try.
        scratch: [SCRATCH_STATES] states to overwrite.
    """
    if not is_fragile(state, stick) or crowding(state, _RANGE_OF_HARM) == 0:
        return True
    for frames_late in range(most_frames, 0, -STICK_PERIOD):
        scratch[0] = state
        if not (
            _keeps_clear(scratch[0], signed(state.pac.dir), frames_late)
            and _keeps_clear(scratch[0], stick, STICK_PERIOD)
            and _has_way_out(scratch)
        ):
            return False
    return True


@routine
def _has_way_out(scratch: RecordArray[State]) -> bool:
    """Search depth first, from `scratch[0]`, for a safe path that has no fragile key.

    `scratch[n]` is the game after `n` strides of the present path.
    """
    path = 0  # Its sticks so far, as the digits of a number in base 4.
    depth = stick = 0
    while depth < _STRIDES:
        if stick == _DIRECTIONS:  # All have been tried here, so go back a stride.
            if depth == 0:
                return False
            path, stick = divmod(path, _DIRECTIONS)
            depth, stick = depth - 1, stick + 1
            continue
        state = scratch[depth]
        if is_in_mask(useful_sticks(state), stick) and not is_fragile(state, stick):
            scratch[depth + 1] = state
            if _keeps_clear(scratch[depth + 1], stick, _STRIDE_FRAMES):
                path = path * _DIRECTIONS + stick
                depth, stick = depth + 1, 0
                continue
        stick += 1
    return True


@routine
def _keeps_clear(state: State, stick: int, frames: int) -> bool:
    """Hold a stick for so many frames of play, and tell whether no ghost came too near."""
    for _ in range(frames):
        play_frame(state, stick)
        if state.phase == DYING or crowding(state, _MARGIN) > 0:
            return False
    return True


class SlipMeter:
    """Measures how often keys slip, by how often the game departs from the hunter's moves."""

    # Frames of those moves over which a slip is gradually forgotten.
    _MEMORY = 5000
    # So many slips in memory make the planner as wary as it can be. With ALE's sticky actions and
    # a move for every fourth frame, there are more.
    _SLIPS_FOR_FULL_WARINESS = 6
    # With fewer than this, which is 6,000 frames after a single slip, none is expected.
    _FORGOTTEN = 0.3

    def __init__(self) -> None:
        self._slips = 1.0  # Keys have to earn her trust.

    def note(self, frames: int, has_slipped: bool) -> None:
        """Count so many frames of the hunter's moves, and whether they ended in a slip."""
        self._slips = self._slips * (1 - frames / self._MEMORY) + has_slipped

    @property
    def wariness(self) -> float:
        """How much to fear a slip: from 0, where keys land on time, to 1."""
        if self._slips < self._FORGOTTEN:
            return 0.0
        return min(self._slips / self._SLIPS_FOR_FULL_WARINESS, 1.0)
