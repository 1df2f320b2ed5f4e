"""Looking back from a death: the picture of the catch, and the last moment with a way out.

A death is only certain some seconds after it, so the last seconds of play are kept: a *moment* with
the model's state about every tenth of a second, and a *close call* for each picture in which a
dangerous ghost is near Ms. Pac-Man. The close calls tell which ghost caught her, and when. The
moments are then searched, the latest first, for one from which a person could have escaped.
"""

from collections import deque
from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2

from mspacbot.capture import Picture
from mspacbot.editions import Edition
from mspacbot.model.observation import GHOST_NAMES, Mode, Observation, Phase
from mspacbot.model.protocol import Game
from mspacbot.overlay import Box, cropped
from mspacbot.replay.way_out import REACTION_SECONDS, Route, find_way_out, gap

LOOK_BACK_SECONDS = 5.0
"""How long before a death a way out is searched for."""
OUTLIVE_SECONDS = 2.0
"""A way out must keep Ms. Pac-Man alive this long after the real death, not merely put it off."""
# Moments are at least this far apart. Each costs a search, and a person could not use a finer time.
_MOMENT_SECONDS = 0.09
# The Bot tells of a death within this time, which includes her dying and the READY after it.
_SETTLING_SECONDS = 8.0
# At most this many close calls are kept, or a dump whose clock stands still would pile them up.
_MOST_CLOSE_CALLS = round(_SETTLING_SECONDS * 60)
# The catch may show so long before or after the time that the Bot gives for the death.
_CATCH_BEFORE_SECONDS, _CATCH_AFTER_SECONDS = 0.7, 0.5
# A ghost that has been hidden for longer may not be where it is believed, and is not blamed.
_LAST_SEEN_SECONDS = 1.5
# A ghost this near to Ms. Pac-Man may catch her before the next picture, if the dump skips frames.
_NEAR_PIXELS = 16


class Moment(NamedTuple):
    """A picture of play, what it shows, and the model's state behind it."""

    time: float
    picture: Picture
    state: Observation
    game: Game


class WayOut(NamedTuple):
    """A route that escapes a death, and the moment from which it starts."""

    moment: Moment
    route: Route


@dataclass(frozen=True)
class Death:
    """All that can be told of one death. Its times are seconds."""

    time: float
    picture: Picture | None = None
    """The picture that best shows the catch."""
    ghost: str | None = None
    """The ghost that caught her, if the picture shows it."""
    early: float = 0.0
    """How long before the catch `picture` is. It is 0 unless the Atari's flicker hid the ghost."""
    looked_back: float = 0.0
    """For how long before the death the game was followed."""
    way_out: WayOut | None = None
    """The last way out, if one was found."""


class _CloseCall(NamedTuple):
    """A picture that may turn out to be of a catch."""

    time: float
    picture: Picture
    state: Observation
    gaps: dict[int, int]
    """For each dangerous ghost that is near her, by its number, the pixels between the sprites."""

    def shows_ghost(self, who: int) -> bool:
        ghost = self.state.ghosts[who]
        return ghost is not None and ghost.seen

    def shows_her(self) -> bool:
        return self.state.pac is not None and self.state.pac.seen


class Hindsight:
    """Keeps the last few seconds of play, and explains a death from them."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._moments: deque[Moment] = deque()
        self._close_calls: deque[_CloseCall] = deque(maxlen=_MOST_CLOSE_CALLS)

    def update(
        self, picture: Picture, box: Box | None, state: Observation, time: float, game: Game | None
    ) -> None:
        """Take in a picture.

        Args:
            picture: The whole picture.
            box: Where the game is in it.
            state: What it shows.
            time: Its time, in seconds.
            game: The model's state behind it, if it is of play.
        """
        moments, close_calls = self._moments, self._close_calls
        while moments and moments[0].time < time - LOOK_BACK_SECONDS - _SETTLING_SECONDS:
            moments.popleft()
        while close_calls and close_calls[0].time < time - _SETTLING_SECONDS:
            close_calls.popleft()
        if state.phase not in (Phase.PLAYING, Phase.DYING):
            return
        if (gaps := self._gaps(state)) or state.phase is Phase.DYING:
            close_calls.append(_CloseCall(time, self._screen(picture, box), state, gaps))
        is_due = not moments or time - moments[-1].time >= _MOMENT_SECONDS
        if is_due and state.phase is Phase.PLAYING and game and game.in_play:
            moments.append(Moment(time, self._screen(picture, box), state, game.copy()))

    def explain_death(self, about: float) -> Death:
        """Explain the death at `about` this many seconds, and forget the life that it ended."""
        death = self._find_catch(about)
        moments = [m for m in self._moments if 0 <= death.time - m.time <= LOOK_BACK_SECONDS]
        self._moments.clear()
        if not moments:
            return death
        way_out = self._last_way_out(moments, death.time)
        return replace(death, looked_back=death.time - moments[0].time, way_out=way_out)

    def _last_way_out(self, moments: list[Moment], death_time: float) -> WayOut | None:
        for moment in reversed(moments):
            if (ahead := death_time - moment.time) > REACTION_SECONDS:
                frames = round((ahead + OUTLIVE_SECONDS) * self._edition.frames_per_second)
                if route := find_way_out(moment.game, frames, self._edition):
                    return WayOut(moment, route)
        return None

    def _find_catch(self, about: float) -> Death:
        """The time, the picture and the ghost of the catch that was at about this time."""
        around = [
            call
            for call in self._close_calls
            if -_CATCH_BEFORE_SECONDS <= call.time - about <= _CATCH_AFTER_SECONDS
        ]
        with_ghosts = [call for call in around if call.gaps]
        if not with_ghosts:
            return Death(about, around[0].picture if around else None)

        # The ghost to blame is the one nearest to her, in the picture nearest to that time.
        gaps = min(with_ghosts, key=lambda call: abs(call.time - about)).gaps
        who = min(gaps, key=lambda ghost: gaps[ghost])
        calls = [call for call in with_ghosts if who in call.gaps]
        closest = min(calls, key=lambda call: call.gaps[who])
        time = min(closest.time, about)

        # The Atari's flicker leaves a sprite out of many pictures, so prefer one that has both.
        if with_ghost := [call for call in calls if call.shows_ghost(who)]:
            with_both = [call for call in with_ghost if call.shows_her()]
            best = min(with_both or with_ghost, key=lambda call: call.gaps[who])
            return Death(time, best.picture, GHOST_NAMES[who])
        # No close call shows the ghost, so go back to the last moment that does.
        for moment in reversed(self._moments):
            ghost, early = moment.state.ghosts[who], time - moment.time
            if ghost and ghost.seen and 0 < early <= _LAST_SEEN_SECONDS:
                return Death(time, moment.picture, GHOST_NAMES[who], early)
        # The ghost has been hidden for too long to be named.
        with_her = [call for call in calls if call.shows_her()]
        return Death(time, min(with_her or calls, key=lambda call: call.gaps[who]).picture)

    def _gaps(self, state: Observation) -> dict[int, int]:
        """For each dangerous ghost near Ms. Pac-Man, by its number, the pixels between them."""
        gaps = {
            who: gap(state.pac, ghost, self._edition)
            for who, ghost in enumerate(state.ghosts)
            if state.pac and ghost and ghost.mode is Mode.NORMAL
        }
        return {who: pixels for who, pixels in gaps.items() if pixels <= _NEAR_PIXELS}

    def _screen(self, picture: Picture, box: Box | None) -> Picture:
        """The game's part of a picture, at about the game's own size."""
        screen = cropped(picture, box)[..., :3]
        scale = max(self._edition.size) / max(screen.shape)
        if scale >= 1:
            return screen.copy()
        height, width = screen.shape[:2]
        size = [max(round(side * scale), 1) for side in (width, height)]
        return cv2.resize(screen, size, interpolation=cv2.INTER_AREA).astype("uint8", copy=False)
