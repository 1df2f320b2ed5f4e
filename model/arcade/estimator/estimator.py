"""The arcade's estimator: the shared life cycle, with a track for each level and machine.

The screen does not show a late level's number, nor whether the machine has the speed-up chip or its
switch set to hard. So `starting.py` makes a track for each that is possible, and `follow.py` brings
them all up to each picture. This module is the Python around that compiled code.
"""

from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from mspacbot.model.codes import GHOST_EATEN, PLAYING, READY
from mspacbot.model.estimator.edition_rules import EditionRules, Fit, PlayPicture, Restart, Sprites
from mspacbot.model.estimator.keys import Keys
from mspacbot.model.estimator.levels import Levels
from mspacbot.model.estimator.life_cycle import LifeCycle, PlayerMemory
from mspacbot.model.estimator.measurement import GHOST_COUNT
from mspacbot.model.estimator.pace import Speeds
from mspacbot.model.estimator.record_types import Pills, Sticks
from mspacbot.model.jit import routine
from mspacbot.model.observation import Ghost, Mode, Observation, Pac
from mspacbot.model.records import RecordArray, dtype_of, in_array

from ..game import Game
from ..levels import PATTERNS
from ..mazes import PILLS
from ..state import BLUE, NORMAL, State
from ..stepping import run_frame
from ..timing import FRAMES_PER_SECOND, LEAST_LATENCY
from .align import CLOCK_PERIOD, Workspace
from .breakdown import BreakdownWatch
from .follow import follow_all
from .level_inference import FIRST_REPEATING_LEVEL, possible_levels
from .misfit import AS_VISION_NAMED
from .starting import new_tracks, plausible_tracks, ranked_levels, start_track
from .track import POWER_PILLS, TRACK, Track

_PRUNE_EVERY = 16
"""Pictures between two searches for tracks to drop. Searching more often only costs time."""

_TICKS_A_FRAME = 2

_Actor = TypeVar("_Actor", Pac, Ghost)


class Estimator(LifeCycle):
    """Keeps a `Game` of the arcade in step with the observations of one.

    Args:
        latency: The frames from a picture to the first picture that can show its move.
        level: The level of a game that is joined, which the screen does not tell from 7 on.
    """

    def __init__(self, latency: int = 3, level: int | None = None) -> None:
        levels = Levels(possible_levels, FIRST_REPEATING_LEVEL, given=level)
        keys = Keys(latency, LEAST_LATENCY)
        other_levels = Levels(possible_levels, FIRST_REPEATING_LEVEL, given=None)
        second_player = PlayerMemory(ArcadeRules(other_levels), other_levels)
        super().__init__(ArcadeRules(levels), keys, levels, FRAMES_PER_SECOND, second_player)


class ArcadeRules(EditionRules):
    """The arcade's tracks. As they are fitted, they rank the candidates of `levels` anew."""

    game_class = Game

    def __init__(self, levels: Levels) -> None:
        self._levels = levels
        self._tracks = np.zeros(0, TRACK)
        self._believed = 0  # The index of the track that fits best.
        self._workspaces = np.zeros(1, dtype_of(Workspace))
        self._pictures = 0
        self._breakdown = BreakdownWatch()
        self._clock_offset: int | None = None  # See `_keep_clock`.

    @property
    def _track(self) -> Track:
        return self._tracks[self._believed]

    @property
    def has_tracks(self) -> bool:
        return len(self._tracks) > 0

    @property
    def state(self) -> State:
        return self._track["state"]

    @property
    def state_before_repairs(self) -> State:
        return self._workspaces[0]["best"]

    @property
    def ghost_speeds(self) -> Speeds:
        return _GHOST_SPEEDS[self.state["rules"]]

    @property
    def is_sure(self) -> bool:
        """It is if the life was followed from READY, and frightened turns can be foreseen."""
        track = self._track
        return bool(track["from_ready"] and track["state"]["in_sequence"])

    @property
    def is_left_to_chance(self) -> bool:
        """The ghosts are in a life's random opening, or are frightened in a joined life."""
        state = self.state
        return not state["wave"] or bool(state["fright"] and not self._track["from_ready"])

    @property
    def broken_level(self) -> int | None:
        if not (self._breakdown.is_suspect and self.has_tracks):
            return None
        return self._breakdown.broken_level(self.state, self._levels.candidates)

    def start(self, seen: Observation, pills: Pills, levels: list[int], restart: Restart) -> None:
        # The pills that count towards each ghost's release from the pen outlast a death.
        release_counts = np.zeros(GHOST_COUNT, np.uint8)
        if restart.same_game and self.state["level"] == levels[0]:
            release_counts[:] = self.state["ghosts"]["pills"]

        # Power pills blink, so the picture of a new level may lack them.
        full_maze = PILLS[(seen.maze or 1) - 1]
        missing = np.count_nonzero(full_maze) - np.count_nonzero(pills)
        if restart.from_ready and missing <= POWER_PILLS and not release_counts.any():
            pills = full_maze.copy()

        self._tracks = new_tracks(levels, old_tracks=self._tracks)
        self._believed = 0
        for track in self._tracks:
            start_track(track, pills, restart.from_ready, release_counts)

    def follow(self, picture: PlayPicture) -> Fit:
        self._pictures += 1
        if len(self._tracks) > 1 and self._pictures % _PRUNE_EVERY == 0:
            self._tracks = plausible_tracks(self._tracks)
            self._levels.candidates = ranked_levels(self._tracks)
        self._believed, fit = follow_all(self._tracks, picture, self._workspaces)
        return fit

    def roll(self, game: Any, sticks: Sticks) -> None:
        states = in_array(game.state)
        _roll(states, sticks)
        game.state = states[0]

    def fill_in(self, seen: Observation, fit: Fit) -> Sprites:
        """Add hidden actors and their directions, if the state fits all that can be seen."""
        any_hidden = not all(actor and actor.seen for actor in (seen.pac, *seen.ghosts))
        directions_are_stale = fit.frames > 1  # Vision tells them from the last two pictures.
        needed = any_hidden or directions_are_stale
        if not (needed and fit.exact and self._track["assignment"] == AS_VISION_NAMED):
            return Sprites(pac=seen.pac, ghosts=seen.ghosts, fruit=seen.fruit)
        modelled = Game.from_state(self.state).observe()
        return Sprites(
            pac=_combine(seen.pac, modelled.pac),
            ghosts=tuple(map(_combine, seen.ghosts, modelled.ghosts)),
            fruit=seen.fruit,
        )

    def after_picture(
        self, seen: Observation, *, in_play: bool, frame: int, expected_frames: float
    ) -> None:
        self._breakdown.note(seen, in_play=in_play, frame=frame, expected_frames=expected_frames)
        if in_play:
            self._keep_clock(frame)

    def _keep_clock(self, frame: int) -> None:
        """Keep `State.clock` right over deaths and levels, through which the machine's runs on.

        Only the end of the pause for an eaten ghost shows that clock. From then on, it keeps a
        fixed offset from the count of frames.
        """
        state = self.state
        if state["phase"] != PLAYING:
            return
        if self._workspaces[0]["before"]["phase"] == GHOST_EATEN:
            self._clock_offset = int(state["clock"]) - frame
        elif self._clock_offset is not None:
            state["clock"] = (self._clock_offset + frame) % CLOCK_PERIOD


@routine
def _roll(states: RecordArray[State], sticks: Sticks) -> None:
    """Play a frame with each stick on the one state. If it waits at READY, play begins at once."""
    state = states[0]
    if state.phase == READY:
        state.phase = PLAYING
    for stick in sticks:
        run_frame(state, stick, True)


def _combine(shown: _Actor | None, modelled: _Actor | None) -> _Actor | None:
    """An actor as vision saw it, but with the model's direction. If it is hidden, the model's."""
    if modelled is None:
        return shown
    if shown is None or not (shown.seen or (isinstance(shown, Ghost) and shown.unnamed)):
        return replace(modelled, seen=False)
    if shown.direction == modelled.direction:
        return shown
    return replace(shown, direction=modelled.direction)


def _ghost_speeds(patterns: np.ndarray) -> Speeds:
    """One level's `Speeds`, from its row of `PATTERNS`. Every ghost and axis has the same."""
    pixels_a_frame = (_TICKS_A_FRAME * patterns.mean(axis=1)).tolist()
    normal, blue = pixels_a_frame[NORMAL], pixels_a_frame[BLUE]
    return [{Mode.NORMAL: (normal, normal), Mode.FRIGHTENED: (blue, blue)}] * GHOST_COUNT


_GHOST_SPEEDS = [_ghost_speeds(patterns) for patterns in PATTERNS]
"""Indexed by `State.rules`."""
