"""The estimator: keeps the model in step with a game that it only sees."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.arcade.timing import FRAMES_PER_SECOND
from mspacbot.model.codes import DIRECTION_CODES, DIRECTIONS, GHOST_EATEN, NONE, PLAYING, READY
from mspacbot.model.jit import routine
from mspacbot.model.key_delay import Keys
from mspacbot.model.observation import Direction, Observation, Phase

from ..game import Game
from ..levels import EXTRA_LIFE_SCORE, LAST_CARTOON_LEVEL
from ..mazes import PILLS
from ..state import State, copy_state, new_states
from ..stepping import run_frame
from ..timing import LEAST_LATENCY
from .align import BEFORE, HYPOTHESIS
from .candidates import MANY_PILLS, levels_after, new_tracks, plausible
from .follow import follow_all, start_track
from .measurement import to_measurement
from .track import TRACK

_IN_PLAY = (Phase.PLAYING, Phase.GHOST_EATEN)
_OUT_OF_GAME = (Phase.BOOT, Phase.ATTRACT, Phase.MENU, Phase.GAME_OVER)
_LASTING = 3  # pictures for which a surprise must last to be believed
_BROKEN_AFTER = 180  # frames without a maze; between two sound levels there are about 20
_PRUNE_EVERY = 16  # frames


@routine
def _roll(state: State, sticks: NDArray[np.uint8]) -> None:
    if state.phase == READY:
        state.phase = PLAYING
    for stick in sticks:
        run_frame(state, stick, True)


def _seen_or_known(seen: Any, known: Any) -> Any:
    in_view = seen and (seen.seen or getattr(seen, "unnamed", False))
    return seen if in_view else replace(known, seen=False)


class Estimator:
    """Feed it every observation with `update`, and every move sent with `send`.

    Where the level or the machine is not known, one track follows the game for each that it could
    be, and the one that has fitted best so far is believed.
    """

    def __init__(self, latency: int = 3) -> None:
        self.keys = Keys(latency, LEAST_LATENCY)
        self.in_play = False
        """The last observation was of play, and the state is in step with it."""
        self._tracks = np.zeros(0, TRACK)
        self._track: Any = None
        self._hypotheses, self._scratch = np.zeros(1, HYPOTHESIS), new_states(3)
        self._time: float | None = None
        self._owed = 0.0  # of a frame, while nothing moves to count frames by
        self._ready = self._out_of_game = self._strange = 0  # pictures
        self._score = 0
        self._mazeless = 0  # frames of a game since its maze was last seen
        self._clock: int | None = None  # `State.clock` less `keys.now`, once a pause has shown it

    @property
    def game(self) -> Game | None:
        """The state behind the last picture of play. It is the estimator's own: copy it to step."""
        return None if self._track is None else Game.from_state(self._track["state"])

    @property
    def stick(self) -> Direction | None:
        """The stick that best explains her last move."""
        return None if self._track is None else DIRECTIONS[self._track["stick"]]

    @property
    def broken_level(self) -> int | None:
        """The level that is being played, if the machine has failed to draw it. Else None."""
        game = self.game
        if game is None or self._mazeless < _BROKEN_AFTER or game.level <= LAST_CARTOON_LEVEL:
            return None
        return None if game.state["pills_left"] else game.level + 1

    def update(self, seen: Observation, time: float | None = None) -> None:
        """Take in a picture. With no `time`, in seconds, it most likely is the next frame's."""
        timed = time is not None and self._time is not None
        expected = max((time - self._time) * FRAMES_PER_SECOND, 0.0) if timed else 1.0  # type: ignore[operator]
        expected += self._owed
        self._time = time
        frames, self.in_play = None, False
        pills = seen.likely_pills if seen.pills is None else seen.pills
        if seen.phase in _IN_PLAY and seen.maze and pills is not None:
            frames = self._follow(seen, pills, expected)
        elif seen.phase == Phase.READY:
            self._ready += 1
        elif seen.phase in _OUT_OF_GAME:
            self._out_of_game += 1
        if frames is None:
            frames = max(round(expected), 0)
            self._owed = expected - frames
            self.keys.now += frames
        self._mazeless = self._mazeless + frames if seen.phase == Phase.INTERMISSION else 0
        if self.in_play:
            self._keep_clock()
        if measured := self.keys.measured_latency():
            self.keys.latency = measured

    def send(self, move: Direction | None) -> None:
        """Note the move that answers the last picture."""
        self.keys.send(DIRECTION_CODES[move])

    def ahead(self) -> Game:
        """A copy of the game at the last frame that a move sent now is too late for."""
        state = copy_state(self._track["state"])
        _roll(state, self.keys.coming(self._track["stick"])[:-1])
        return Game.from_state(state)

    def complete(self, seen: Observation) -> Observation:
        """The last observation, with what only the model knows: the level, and what is hidden."""
        if self._track is None or seen.phase in _OUT_OF_GAME or seen.maze is None:
            return seen
        if not self.in_play:
            return replace(seen, level=levels_after(self._tracks, self._score, seen)[0])
        game = Game.from_state(self._track["state"])
        hidden = not all(actor and actor.seen for actor in (seen.pac, *seen.ghosts))
        if not hidden or self._track["error"] or self._track["order"]:
            return replace(seen, level=game.level)
        known = game.observe()  # it fits all that can be seen, so trust it for the rest
        pac, *ghosts = map(_seen_or_known, (seen.pac, *seen.ghosts), (known.pac, *known.ghosts))
        return replace(seen, level=game.level, pac=pac, ghosts=tuple(ghosts))

    def _follow(self, seen: Observation, pills: NDArray[np.int8], expected: float) -> int | None:
        """Returns the frames passed, where the actors' moves tell."""
        if self._track is not None:
            state = self._track["state"]
            off = abs(np.count_nonzero(pills) - int(state["pills_left"])) > MANY_PILLS
            self._strange = self._strange + 1 if off or seen.maze != state["maze"] + 1 else 0
        if self._track is None or max(self._ready, self._out_of_game, self._strange) >= _LASTING:
            if seen.pac is None:
                return None
            self._start(seen, pills)
            expected = 0.0
        elif self._strange:
            return None
        self._ready = self._out_of_game = self._strange = 0
        if len(self._tracks) > 1 and self.keys.now % _PRUNE_EVERY == 0:
            self._tracks = self._tracks[plausible(self._tracks)]
        paused = seen.phase == Phase.GHOST_EATEN
        sticks = self.keys.coming(self._track["stick"])
        best, frames, turn, prompt, ignored, frozen = follow_all(
            self._tracks,
            to_measurement(seen),
            pills,
            paused,
            expected,
            sticks,
            self._hypotheses,
            self._scratch,
        )
        self._track, self.in_play = self._tracks[best], True
        self._copy_counters(seen)
        if frozen:
            return None
        self._owed = 0.0
        self.keys.now += frames
        if turn != NONE:
            self.keys.saw_turn(turn, prompt)
        elif ignored:
            self.keys.saw_no_turn()
        return frames

    def _keep_clock(self) -> None:
        """The clock that ends the pause for an eaten ghost runs on through deaths and levels."""
        state = self._track["state"]
        if state["phase"] != PLAYING:
            return
        if self._scratch["phase"][BEFORE] == GHOST_EATEN:
            self._clock = int(state["clock"]) - self.keys.now
        elif self._clock is not None:
            state["clock"] = (self._clock + self.keys.now) % 6

    def _copy_counters(self, seen: Observation) -> None:
        state = self._track["state"]
        if seen.score is not None:
            self._score = state["score"] = seen.score
            state["bonus_given"] = seen.score >= EXTRA_LIFE_SCORE or state["level"] > 7
        if seen.spare_lives is not None:
            state["lives"] = seen.spare_lives + 1

    def _start(self, seen: Observation, pills: NDArray[np.int8]) -> None:
        levels, from_ready = levels_after(self._tracks, self._score, seen), self._ready >= _LASTING
        counters = np.zeros(4, np.uint8)
        if self._track is not None and self._track["state"]["level"] == levels[0] and seen.score:
            counters[:] = self._track["state"]["ghosts"]["pills"]
        fresh = PILLS[(seen.maze or 1) - 1]
        if (
            from_ready
            and np.count_nonzero(fresh) - np.count_nonzero(pills) <= 4
            and not counters.any()
        ):
            pills = fresh.copy()  # but for power pills caught blinking
        self._tracks = new_tracks(levels, self._tracks)
        for track in self._tracks:
            start_track(track, int(track["state"]["level"]), pills, from_ready, counters)
        self._track = self._tracks[0]
