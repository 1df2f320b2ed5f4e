"""The last seconds of a dump, which the review looks back on.

A mistake is certain only some seconds after it, and the decision behind it is earlier still. So
each picture is kept for a while as a *moment*, with what it shows and the model's state behind it.
"""

from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from mspacbot.bot import Step
from mspacbot.capture import Picture
from mspacbot.model.geometry import Positioned
from mspacbot.model.observation import Observation
from mspacbot.model.protocol import Game

from .findings import Shot, Waypoint

_KEPT_SECONDS = 18.0
"""The longest look back is from the end of a fright, with its four pauses, to before its pill."""
_MOST_MOMENTS = 5000
"""Without this limit, a dump whose clock stands still would pile them up."""
_SHOT_SECONDS = 0.045
"""Pictures are kept at least so far apart. That is every third frame, which looks smooth, and which
still has every sprite in turn under the Atari's flicker."""
_LONGEST_GAP_SECONDS = 1.5
"""Play that is out of view for longer has been broken off, by a death, a new level or a cut."""
_WAYPOINT_SECONDS = 0.06
"""A path has its points at least so far apart, which is still less than a tile."""


class Moment(NamedTuple):
    """One picture of the dump."""

    number: int
    """Counted from 0."""
    time: float
    frame: int
    """The game's frames since the first picture."""
    state: Observation
    game: Game
    """The model's state behind it. In the first pictures of a death, she is dying in it."""


class RecentPlay:
    """Keeps the last moments of play, and the last pictures of anything."""

    def __init__(self) -> None:
        self.moments: deque[Moment] = deque(maxlen=_MOST_MOMENTS)
        """Those of the pictures that the model was in step with."""
        self._shots: deque[Shot] = deque()
        self.number = -1
        self.time = 0.0
        self._frame = 0
        """These three are the last picture's."""

    def add(self, step: Step, time: float, game: Game | None, picture: Picture | None) -> None:
        """Take in a picture, and forget those that have grown too old.

        Args:
            step: The Bot's answer to it.
            time: Its time.
            game: The model's state behind it, if it is of play. It is copied.
            picture: The game's screen in it, if it is wanted for clips. It is copied.
        """
        self.number, self.time, self._frame = self.number + 1, time, self._frame + step.frames
        if game is not None:
            self.moments.append(Moment(self.number, time, self._frame, step.state, game.copy()))
        shots = self._shots
        if picture is not None and (not shots or time - shots[-1].time >= _SHOT_SECONDS):
            shots.append(Shot(time, picture[..., :3].copy(), step.state))
        for kept in self.moments, shots:
            while kept and kept[0].time < time - _KEPT_SECONDS:
                kept.popleft()

    def forget(self) -> None:
        """Forget all that is kept, as the pictures have jumped to another time or game."""
        self.moments.clear()
        self._shots.clear()

    def play_until(self, time: float, gap: float = _LONGEST_GAP_SECONDS) -> list[Moment]:
        """The unbroken play that ends at a time, or up to `gap` seconds before it.

        It has no moment of dying.
        """
        play: list[Moment] = []
        for moment in reversed(self.moments):
            if moment.time <= time and moment.game.in_play:
                if moment.time < (play[-1].time - _LONGEST_GAP_SECONDS if play else time - gap):
                    break
                play.append(moment)
        return play[::-1]

    def shots(self, start: float, end: float) -> list[Shot]:
        return [shot for shot in self._shots if start <= shot.time <= end]


def nearest(moments: Sequence[Moment], time: float) -> Moment:
    """The moment that is nearest to a time."""
    return min(moments, key=lambda moment: abs(moment.time - time))


def pixels_apart(one: Positioned, other: Positioned) -> int:
    """The distance between two sprites, across plus down."""
    return abs(one.x - other.x) + abs(one.y - other.y)


def path_of(moments: Sequence[Moment], start: float) -> list[Waypoint]:
    """Where Ms. Pac-Man went in some moments, from a time on."""
    path: list[Waypoint] = []
    for moment in moments:
        is_due = not path or moment.time - path[-1].time >= _WAYPOINT_SECONDS
        if moment.time >= start and (is_due or moment is moments[-1]):
            pac = moment.game.state["pac"]
            path.append(Waypoint(moment.time, int(pac["x"]), int(pac["y"])))
    return path
