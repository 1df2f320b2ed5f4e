"""Readings that vision often gets wrong, and that a track which is surely in step does without.

To believe one would spoil hidden parts of the state, such as a speed phase, and so a later proof.
"""

from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record

from ..grid import across, gap
from ..state import State
from ..summary import LOOKS_BLUE, LOOKS_EYES, LOOKS_NORMAL, looks
from .measurement import Measurement
from .placing import in_pen
from .track import Track

CROWD = 12  # pixels within which sprites hide each other


@routine
def drop_nameless(track: Track, measurement: Measurement) -> None:
    """Mark as unseen the sprites of any heap that has a blue or eaten ghost in it, and those in
    the pen while eyes are about: a ghost that revives there is often given another's name."""
    if not (track.from_ready and track.state.in_sequence):
        return
    for index in range(4):
        sprite, near = measurement[index], 0
        nameless, eyes = sprite.kind != LOOKS_NORMAL, False
        for who in range(4):
            ghost = track.state.ghosts[who]
            eyes |= looks(ghost) == LOOKS_EYES
            if gap(ghost, sprite) < CROWD:
                near += 1
                nameless |= looks(ghost) != LOOKS_NORMAL
        if (near > 1 and nameless) or (eyes and in_pen(sprite)):
            sprite.seen = 0


@kernel
def is_stack_in_doubt(state: State) -> bool:
    """With eyes about and no blue ghost, a picture seldom shows which sprites are on top."""
    eyes = blue = False
    for who in range(4):
        eyes |= looks(state.ghosts[who]) == LOOKS_EYES
        blue |= looks(state.ghosts[who]) == LOOKS_BLUE
    return eyes and not blue


@kernel
def is_off_by_shift(track: Track, actor: Record, sprite: Record) -> bool:
    """Whether it is off by just the pixel that some emulators shift the top sprites by."""
    return track.from_ready and actor.y == sprite.y and abs(across(actor.x, sprite.x)) == 1
