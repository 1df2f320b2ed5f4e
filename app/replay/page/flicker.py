"""Drawing back the ghosts that a flickering console leaves out of a picture.

On a television the eye blends the frames. A still, or a clip that has only some of the frames,
could lack the very ghost that caught her.
"""

from collections.abc import Sequence

import numpy as np

from mspacbot.capture import Picture
from mspacbot.editions import Edition
from mspacbot.model.observation import GHOST_NAMES, Ghost, Pac, Phase
from mspacbot.replay.review.findings import Shot

_LEAST_CONTRAST = 90
"""A sprite's pixel differs from the corridor by so much, in its three channels together."""
_DRAWN_IN = Phase.PLAYING, Phase.DYING


def without_flicker(shots: Sequence[Shot], edition: Edition) -> list[Shot]:
    """Return the shots with each hidden ghost copied in, from the nearest shot that shows it."""
    pictures = [shot.picture.copy() for shot in shots]
    for who in range(len(GHOST_NAMES)):
        ghosts = {
            number: ghost
            for number, shot in enumerate(shots)
            if shot.state.phase in _DRAWN_IN and (ghost := shot.state.ghosts[who])
        }
        shown = [number for number, ghost in ghosts.items() if ghost.seen]
        models = [number for number in shown if _stands_alone(shots[number], who, edition)] or shown
        for number, ghost in ghosts.items():
            alike = [model for model in models if ghosts[model].mode is ghost.mode]
            if alike and not (ghost.seen or ghost.unnamed):
                model = min(alike, key=lambda other: abs(other - number))
                sprite = shots[model].picture[_pixels(ghosts[model], edition)]
                _paste(sprite, pictures[number], ghost, edition)
    return [shot._replace(picture=picture) for shot, picture in zip(shots, pictures, strict=True)]


def _stands_alone(shot: Shot, who: int, edition: Edition) -> bool:
    """Whether no other actor is drawn over a ghost, and would be copied with it."""
    others: list[Pac | Ghost | None] = [*shot.state.ghosts, shot.state.pac]
    ghost, (width, height) = others.pop(who), edition.sprite_size
    return ghost is not None and not any(
        other and other.seen and abs(other.x - ghost.x) < width and abs(other.y - ghost.y) < height
        for other in others
    )


def _pixels(ghost: Ghost, edition: Edition) -> tuple[np.ndarray, ...]:
    """The index of a sprite's rectangle in a picture. It wraps round the screen, as sprites do."""
    (width, height), (screen_width, screen_height) = edition.sprite_size, edition.size
    rows = (ghost.y - height // 2 + np.arange(height)) % screen_height
    columns = (ghost.x - width // 2 + np.arange(width)) % screen_width
    return np.ix_(rows, columns)


def _paste(sprite: Picture, picture: Picture, ghost: Ghost, edition: Edition) -> None:
    corridor = sprite[0, 0].astype(int)  # A ghost's head is round, so this corner is not of it.
    is_ghost = abs(sprite - corridor).sum(axis=2, keepdims=True) >= _LEAST_CONTRAST
    place = _pixels(ghost, edition)
    picture[place] = np.where(is_ghost, sprite, picture[place])
