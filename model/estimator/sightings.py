"""What the pictures have really shown of each ghost, so that no guess is passed off as known.

A state always has all four ghosts somewhere. In a life that was joined midway, a ghost that has not
been seen yet is only where it happened to be put, and a blue one has only a guess for a name.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from mspacbot.model.observation import Ghost, Mode

from .measurement import GHOST_COUNT

_OUT_OF_SIGHT = 60
"""Frames after which a hidden ghost's place is in doubt, if the model has lately been wrong about
anything. That is a second, in which it may have taken a few turns. Chosen by judgement."""

_COVER = 8
"""Pixels, across plus down, within which one ghost can hide another: an Atari sprite's width."""

Ghosts = tuple[Ghost | None, ...]


@dataclass(slots=True)
class _Sighting:
    """What the tracks have been told of one ghost."""

    placed: bool
    """They have been told where it is."""
    named: bool
    """They have been told so by a sprite in its own colour."""
    last_frame: int
    """The frame at which a picture last showed it, or else at which they were started."""


class Sightings:
    """The sightings since the tracks were started at `frame`. From READY, every ghost is known."""

    def __init__(self, from_ready: bool, frame: int) -> None:
        self._ghosts = [
            _Sighting(placed=from_ready, named=from_ready, last_frame=frame)
            for _ in range(GHOST_COUNT)
        ]

    def note(self, ghosts: Ghosts, shown: Sequence[bool], frame: int) -> None:
        """Take in a picture of play.

        Args:
            ghosts: As vision read them.
            shown: For each ghost of the state, whether a sprite was taken for it.
            frame: The count of the game's frames.
        """
        for sighting, ghost, is_shown in zip(self._ghosts, ghosts, shown, strict=True):
            if is_shown:
                sighting.placed = True
                sighting.last_frame = frame
            if ghost and ghost.seen and ghost.mode is Mode.NORMAL:
                sighting.named = True

    def without_guesses(self, ghosts: Ghosts, frame: int, calm: bool) -> Ghosts:
        """Leave out the hidden ghosts whose places are guesses, and mark the guessed names.

        Args:
            ghosts: A picture's ghosts, with the hidden ones filled in from the state.
            frame: The count of the game's frames.
            calm: The last seconds went as the model foresaw.
        """
        if calm and all(sighting.placed and sighting.named for sighting in self._ghosts):
            return ghosts
        known = list(ghosts)
        for who, (sighting, ghost) in enumerate(zip(self._ghosts, ghosts, strict=True)):
            if ghost is None or ghost.unnamed:
                continue
            if ghost.seen:
                if ghost.mode is Mode.FRIGHTENED and not sighting.named:
                    known[who] = replace(ghost, seen=False, unnamed=True)
                continue
            recent = frame - sighting.last_frame <= _OUT_OF_SIGHT
            if not (sighting.placed and (calm or recent or _is_covered(ghost, ghosts))):
                known[who] = None
        return tuple(known)


def _is_covered(hidden: Ghost, ghosts: Ghosts) -> bool:
    """Whether a ghost in plain view lies over it, which would explain why it is not seen."""
    return any(
        other and other.seen and abs(other.x - hidden.x) + abs(other.y - hidden.y) <= _COVER
        for other in ghosts
    )
