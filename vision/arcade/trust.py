"""How far each sprite of a picture can be trusted, going by what lies around it."""

from collections.abc import Sequence
from dataclasses import replace

from mspacbot.model.codes import BLINKY
from mspacbot.model.observation import Ghost, Mode, Pac, Trust

_OVERLAP = 12  # pixels within which sprites hide each other
_PARTLY_HIDDEN = 0.4
_NAMES = {Mode.NORMAL: 1.0, Mode.FRIGHTENED: 0.7, Mode.EYES: 1 / 12}
"""A colour names a ghost. A blue one has been followed, and eyes are small and fast."""
_IN_PEN = 1 / 12

Ghosts = tuple[Ghost | None, ...]


def with_trust(pac: Pac | None, ghosts: Ghosts) -> tuple[Pac | None, Ghosts]:
    """The same actors, each with its `trust`."""
    present = [ghost for ghost in ghosts if ghost]
    modes = {ghost.mode for ghost in present}
    # With eyes about and no blue ghost, a picture seldom shows whose sprite is shifted.
    stack_in_doubt = Mode.EYES in modes and Mode.FRIGHTENED not in modes
    rated = list(ghosts)
    for who, ghost in enumerate(ghosts):
        if ghost:
            place = _place(ghost, present, pac)
            name = _NAMES[ghost.mode]
            if ghost.in_pen:  # one that revives there is often given another's name
                name = _IN_PEN if modes == {Mode.NORMAL} else 0.0
            leeway = int(ghost.mode is not Mode.NORMAL or (stack_in_doubt and who == BLINKY))
            if (place, name, leeway) != (1, 1, 0):
                rated[who] = replace(ghost, trust=Trust(place, name, leeway))
    if pac and stack_in_doubt:
        pac = replace(pac, trust=Trust(leeway=1))
    return pac, tuple(rated)


def _place(ghost: Ghost, ghosts: Sequence[Ghost], pac: Pac | None) -> float:
    """A heap cannot be taken apart unless each ghost in it has its own colour."""
    heap = [other for other in ghosts if _overlap(ghost, other)]
    if len(heap) > 1:
        return _PARTLY_HIDDEN * all(other.mode is Mode.NORMAL for other in heap)
    return _PARTLY_HIDDEN if pac and pac.seen and _overlap(ghost, pac) else 1.0


def _overlap(a: Ghost, b: Ghost | Pac) -> bool:
    return abs(a.x - b.x) + abs(a.y - b.y) < _OVERLAP
