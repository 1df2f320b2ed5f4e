"""Each death's picture, and the last moment before it at which there was a way out."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import cv2

from mspacbot.capture import Picture
from mspacbot.editions import Edition
from mspacbot.model.observation import GHOST_NAMES, Mode, Observation, Phase
from mspacbot.model.protocol import Game
from mspacbot.replay.way_out import REACTION_SECONDS, Route, find_way_out, gap
from mspacbot.video import Box, cropped

LOOK_BACK_SECONDS = 5.0
OUTLIVE_SECONDS = 2.0
MOMENT_SECONDS = 0.09  # at least, from one moment that is tried to the next
_SETTLING_SECONDS = 8.0  # within which a death is known to be one
_BEFORE, _AFTER = 0.7, 0.5  # seconds around its first sign in which the catch may show
_LAST_SEEN = 1.5  # seconds: a ghost that was hidden for longer may not be where it is believed
_NEAR = 16  # pixels


class Moment(NamedTuple):
    time: float
    picture: Picture
    state: Observation
    game: Game


class WayOut(NamedTuple):
    moment: Moment
    route: Route


@dataclass(frozen=True)
class Death:
    time: float
    picture: Picture | None
    ghost: str | None
    """The one that caught her, if the picture shows it."""
    early: float
    """By how many seconds the picture is before the catch, if flicker hid that ghost in it."""
    looked_back: float
    """For how many seconds before it the game was followed."""
    way_out: WayOut | None


class _Shot(NamedTuple):
    """A picture that may turn out to be of a catch."""

    time: float
    picture: Picture
    state: Observation
    gaps: dict[int, int]
    """By ghost, for the dangerous ones that are near her."""


class Hindsight:
    """Keeps the last few seconds of play."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._moments: deque[Moment] = deque()
        self._shots: deque[_Shot] = deque(maxlen=round(_SETTLING_SECONDS * 60))

    def update(
        self, picture: Picture, box: Box | None, state: Observation, time: float, game: Game | None
    ) -> None:
        """`game` is the model's state behind a picture of play."""
        moments, shots = self._moments, self._shots
        while moments and moments[0].time < time - LOOK_BACK_SECONDS - _SETTLING_SECONDS:
            moments.popleft()
        while shots and shots[0].time < time - _SETTLING_SECONDS:
            shots.popleft()
        if state.phase not in (Phase.PLAYING, Phase.DYING):
            return
        if (gaps := self._gaps(state)) or state.phase is Phase.DYING:
            shots.append(_Shot(time, self._screen(picture, box), state, gaps))
        due = not moments or time - moments[-1].time >= MOMENT_SECONDS
        if due and state.phase is Phase.PLAYING and game and game.in_play:
            moments.append(Moment(time, self._screen(picture, box), state, game.copy()))

    def explain_death(self, first_sign: float) -> Death:
        time, picture, ghost, early = self._catch(first_sign)
        moments = [m for m in self._moments if 0 <= time - m.time <= LOOK_BACK_SECONDS]
        self._moments.clear()
        looked_back = time - moments[0].time if moments else 0.0
        for moment in reversed(moments):
            if (ahead := time - moment.time) > REACTION_SECONDS:
                frames = round((ahead + OUTLIVE_SECONDS) * self._edition.frames_per_second)
                if route := find_way_out(moment.game, frames, self._edition):
                    return Death(time, picture, ghost, early, looked_back, WayOut(moment, route))
        return Death(time, picture, ghost, early, looked_back, None)

    def _catch(self, first_sign: float) -> tuple[float, Picture | None, str | None, float]:
        """The first four fields of a `Death`. Flicker leaves the ghost out of many pictures."""
        shots = [shot for shot in self._shots if -_BEFORE <= shot.time - first_sign <= _AFTER]
        near = [shot for shot in shots if shot.gaps]
        if not near:
            return first_sign, shots[0].picture if shots else None, None, 0.0
        last = min(near, key=lambda shot: abs(shot.time - first_sign))
        who = min(last.gaps, key=last.gaps.__getitem__)
        near = [shot for shot in near if who in shot.gaps]
        time = min(min(near, key=lambda shot: shot.gaps[who]).time, first_sign)

        def rank(shot: _Shot) -> tuple[bool, bool, int]:
            pac, ghost = shot.state.pac, shot.state.ghosts[who]
            return not (ghost and ghost.seen), not (pac and pac.seen), shot.gaps[who]

        best = min(near, key=rank)
        if not rank(best)[0]:
            return time, best.picture, GHOST_NAMES[who], 0.0
        for moment in reversed(self._moments):
            ghost, early = moment.state.ghosts[who], time - moment.time
            if ghost and ghost.seen and 0 < early <= _LAST_SEEN:
                return time, moment.picture, GHOST_NAMES[who], early
        return time, best.picture, None, 0.0

    def _gaps(self, state: Observation) -> dict[int, int]:
        gaps = {
            who: gap(state.pac, ghost, self._edition)
            for who, ghost in enumerate(state.ghosts)
            if state.pac and ghost and ghost.mode is Mode.NORMAL
        }
        return {who: pixels for who, pixels in gaps.items() if pixels <= _NEAR}

    def _screen(self, picture: Picture, box: Box | None) -> Picture:
        """The game's part of a picture, at about the game's own size."""
        screen = cropped(picture, box)[..., :3]
        scale = max(self._edition.size) / max(screen.shape)
        if scale >= 1:
            return screen.copy()
        size = [max(round(side * scale), 1) for side in screen.shape[1::-1]]
        return cv2.resize(screen, size, interpolation=cv2.INTER_AREA).astype("uint8", copy=False)
