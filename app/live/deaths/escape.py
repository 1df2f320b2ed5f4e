"""Finding the point of no return: the last moment at which a key could have saved Ms. Pac-Man.

From a moment, the Bot's own belief is played through the keys that were already on their way. A
depth-first search then looks for any sticks with which she outlives the real catch. Unlike the way
out that a replay's report shows to a person, these may need a machine's timing.

The numbers in this file were chosen by judgement.
"""

from collections.abc import Sequence

from mspacbot.model.codes import DYING
from mspacbot.model.observation import Direction
from mspacbot.model.protocol import Game

from .witness import Moment

_OUTLIVE_FRAMES = 45
"""An escape must keep her alive so long after the real catch, and not merely put it off."""
_CATCH_TOLERANCE_FRAMES = 3
"""A model that has her caught within so many frames after the real catch has foreseen it."""
_LEG_FRAMES = 4
"""The stick may change once in so many frames, which is about half a tile."""
_MOST_LEGS = 2000
"""A search gives up after trying so many, which takes some hundredths of a second."""


def last_chance(moments: Sequence[Moment], catch_frame: int) -> int | None:
    """Return the index of the last moment with an escape, or None if none is found.

    Once there is no escape there is seldom one later, so this steps back from the end by doubling
    strides until it finds one, and then bisects.

    Args:
        moments: Moments of play, each with a `game`, the oldest first.
        catch_frame: When she was caught.
    """

    def has_escape(index: int) -> bool:
        return _has_escape(moments[index], catch_frame + _OUTLIVE_FRAMES)

    free, doomed, stride = len(moments) - 1, len(moments), 1
    while doomed > 0 and not has_escape(free):
        free, doomed, stride = max(free - stride, 0), free, 2 * stride
    if doomed == 0:
        return None
    while doomed - free > 1:
        middle = (free + doomed) // 2
        if has_escape(middle):
            free = middle
        else:
            doomed = middle
    return free


def foresees_catch(moment: Moment, catch_frame: int) -> bool:
    """Whether the Bot's belief at this moment, with the keys that it sent, has her caught too."""
    assert moment.game is not None
    frames = catch_frame - moment.frame + _CATCH_TOLERANCE_FRAMES
    held_on = moment.sticks[-1:] * frames
    return _played(moment.game, [*moment.sticks, *held_on][:frames]) is None


def _has_escape(moment: Moment, until_frame: int) -> bool:
    """Whether some answer to this moment's picture, and to later ones, keeps her alive so long."""
    assert moment.game is not None
    too_late_to_change = moment.sticks[:-1]
    start = _played(moment.game, too_late_to_change)
    if start is None:
        return False
    legs = (until_frame - moment.frame - len(too_late_to_change)) // _LEG_FRAMES
    to_try = [(start, legs)]
    visited = set()
    for _ in range(_MOST_LEGS // len(Direction)):
        if not to_try:
            break
        game, legs_left = to_try.pop()
        if legs_left <= 0 or not game.in_play:  # In the second case she has cleared the level.
            return True
        children = []
        for stick in Direction:
            if child := _played(game, [stick] * _LEG_FRAMES):
                pac = child.state["pac"]
                place = legs_left, int(pac["x"]), int(pac["y"]), int(pac["dir"])
                if place not in visited:
                    visited.add(place)
                    children.append(child)
        # The child that is furthest from the ghosts is tried first, as it most often gets away.
        to_try += [(child, legs_left - 1) for child in sorted(children, key=_room)]
    return False


def _played(game: Game, sticks: Sequence[Direction | None]) -> Game | None:
    """A copy of the game after a frame with each stick, or None if she is caught."""
    game = game.copy()
    for stick in sticks:
        game.step(stick)
    return None if game.state["phase"] == DYING else game


def _room(game: Game) -> int:
    """The pixels, across plus down, from her to the nearest ghost."""
    pac, ghosts = game.state["pac"], game.state["ghosts"]
    # A variant's record also has the ghosts that it leaves out.
    ghosts = ghosts[[ghost is not None for ghost in game.observe().ghosts]]
    x, y = int(pac["x"]), int(pac["y"])
    places = zip(ghosts["x"].tolist(), ghosts["y"].tolist(), strict=True)
    return min(abs(ghost_x - x) + abs(ghost_y - y) for ghost_x, ghost_y in places)
