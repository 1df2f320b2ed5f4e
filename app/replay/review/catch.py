"""Finding the picture in which Ms. Pac-Man was caught, and the ghost that caught her.

As a rule the model is caught in the same picture as she is, and by the same ghost. Where the dump
skips frames or is misread, it may not be. It is then played on from the last picture of play, with
each direction of the stick, and the catch is taken that best fits where the sprites froze.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mspacbot.advice.forecast import X, Y, actors_in, play_out
from mspacbot.advice.rules import Rules
from mspacbot.model.codes import DOWN, DYING, LEFT, RIGHT, UP
from mspacbot.model.observation import Mode, Observation
from mspacbot.model.protocol import Game

from .recent import Moment, RecentPlay, pixels_apart

_DATE_SECONDS = 0.7
"""The catch is at most so long after the time that the Bot gives for the death."""
_UNNOTICED_SECONDS = 2.0
"""It is at most so long before that time, for vision may notice only the end of her dying."""
_UNSEEN_FRAMES = 60
"""The model is played on for at most so long. No dump that can be followed skips more."""
_LAST_MOMENTS = 3
"""It is played on from each of so many last moments, since the very last may be misread."""
_NEAR_PIXELS = 16
"""Failing all else, the nearest ghost is blamed, if it is within about a sprite of her."""


class Catch(NamedTuple):
    """When and by whom she was caught."""

    number: int
    """That of the first picture that shows it."""
    time: float
    who: int | None
    """The ghost's number, if it can be told."""
    play: list[Moment]
    """The unbroken play before it, which may be none."""


class Frozen(NamedTuple):
    """A picture that vision read as one of her dying."""

    number: int
    time: float
    state: Observation


def find_catch(
    about: float, recent: RecentPlay, frozen: Sequence[Frozen], rules: Rules, period: float
) -> Catch:
    """Find the catch behind a death.

    Args:
        about: The time that the Bot gives for the death.
        recent: The last seconds of the dump.
        frozen: The first pictures in which she was dying. They show the sprites as at the catch.
        rules: The edition's.
        period: The seconds from one picture to the next.
    """
    play = recent.play_until(about + _DATE_SECONDS, gap=_DATE_SECONDS + _UNNOTICED_SECONDS)
    frozen = [picture for picture in frozen if abs(picture.time - about) <= _DATE_SECONDS]
    if not play:
        number = (
            frozen[0].number if frozen else recent.number - round((recent.time - about) / period)
        )
        return Catch(max(number, 0), about, _nearest_ghost([f.state for f in frozen]), play)

    last = play[-1]
    followed = [
        moment
        for moment in recent.moments
        if 0 < moment.number - last.number and moment.time - last.time <= _DATE_SECONDS
    ]
    if caught := [moment for moment in followed if moment.game.state["phase"] == DYING]:
        return Catch(caught[0].number, caught[0].time, rules.catcher(caught[-1].game.state), play)

    states = [picture.state for picture in frozen]
    games = [game for moment in play[::-1][:_LAST_MOMENTS] for game in _catches_after(moment)]
    if states and games:
        best = min(games, key=lambda game: _misfit(game.observe(), states))
        who: int | None = rules.catcher(best.state)
    else:
        who = _nearest_ghost(states or [last.state])
    # Vision takes a few pictures to see that all stands still, and follows them as play.
    while len(play) > 1 and _places(play[-2].game) == _places(play[-1].game):
        play.pop()
    if play[-1] is not last:
        last = play.pop()
        return Catch(last.number, last.time, who, play)
    return Catch(min(last.number + 1, recent.number), last.time + period, who, play)


def _catches_after(moment: Moment) -> Iterator[Game]:
    """The states in which she is soon caught, if the stick is held in one direction."""
    for stick in UP, LEFT, DOWN, RIGHT:
        game = moment.game.copy()
        play_out(game, [stick] * _UNSEEN_FRAMES)
        if game.state["phase"] == DYING:
            yield game


def _places(game: Game) -> list[list[int]]:
    """The x and y of every actor."""
    return actors_in(game)[:, [X, Y]].tolist()


def _misfit(model: Observation, pictures: Sequence[Observation]) -> int:
    """The pixels by which the sprites that are in view lie away from the model's, added up."""
    return sum(
        pixels_apart(seen, expected)
        for picture in pictures
        for seen, expected in zip(
            (picture.pac, *picture.ghosts), (model.pac, *model.ghosts), strict=True
        )
        if seen and expected and seen.seen
    )


def _nearest_ghost(pictures: Sequence[Observation]) -> int | None:
    """The number of the dangerous ghost that comes nearest to her in some pictures, if any does."""
    gaps = [
        (pixels_apart(ghost, picture.pac), who)
        for picture in pictures
        for who, ghost in enumerate(picture.ghosts)
        if picture.pac and ghost and ghost.mode is Mode.NORMAL
    ]
    return min(gaps)[1] if gaps and min(gaps)[0] <= _NEAR_PIXELS else None
