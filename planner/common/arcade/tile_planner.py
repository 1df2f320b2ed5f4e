"""When to decide, for planners that choose a direction for one tile at a time.

Their papers decide on every frame. Here the stick is held until Ms. Pac-Man enters another tile, or
until the grounds of the last decision have gone: a ghost has changed its mode, the estimator has
moved somebody, or the move is getting her nowhere.
"""

from typing import Annotated

import numpy as np

from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.grid import gap_to
from mspacbot.model.arcade.state import ROAMING, GhostState, PacState, State, new_states
from mspacbot.model.codes import DIRECTIONS, NONE, PLAYING
from mspacbot.model.jit import kernel, routine
from mspacbot.model.observation import Direction
from mspacbot.model.records import Bool, Int32, Struct, new_record
from mspacbot.planner.protocol import Planner

from ..pill_timer import PillTimer, run_pill_timer
from ..speed_meter import SpeedMeter
from .frame_clock import FrameClock, frames_passed
from .seeds import first_decision_seed
from .tiles import Place, exits

LONGEST_STAY = 16
"""Frames on one tile, after which the move cannot be working. Crossing a tile takes about 8.
Without this limit she could stand at a wall until a ghost changed its mode."""

LONGEST_STRIDE = 4
"""Pixels in a frame. Anything more is taken for a correction by the estimator. Full speed is 1.25,
and the margin above that was chosen by judgement."""


class GhostMode(Struct):
    """The part of a ghost's state that decides whether it is a threat, prey or neither."""

    blue: Bool
    roaming: Bool


class Watch(Struct):
    """What the planner last saw, by which it tells when to decide again."""

    clock: FrameClock
    pill_timer: PillTimer
    pac: Place  # Where Ms. Pac-Man was at the last call.
    ghosts: Annotated[list[Place], 4]  # Where each ghost was.
    modes: Annotated[list[GhostMode], 4]  # Each ghost's mode at the last call.
    decided_on_tile: Int32  # Her tile at the last decision.
    frames_since_decision: Int32


@kernel
def _note_place(place: Place, actor: PacState | GhostState) -> int:
    """Move `place` to where an actor is now, and return by how many pixels it moved."""
    pixels = gap_to(actor, place.x, place.y)
    place.x, place.y = actor.x, actor.y
    return pixels


@routine
def is_decision_due(watch: Watch, state: State) -> bool:
    """Bring `watch` up to date with the game, and tell whether to decide again."""
    frames = frames_passed(watch.clock, state)
    if state.phase != PLAYING or not exits(state):
        return False
    run_pill_timer(watch.pill_timer, state.pills_left, frames)
    watch.frames_since_decision += frames

    longest_move = _note_place(watch.pac, state.pac)
    mode_changed = False
    for who in range(4):
        ghost = state.ghosts[who]
        longest_move = max(longest_move, _note_place(watch.ghosts[who], ghost))
        mode, is_roaming = watch.modes[who], ghost.status == ROAMING
        if ghost.blue != mode.blue or is_roaming != mode.roaming:
            mode_changed = True
        mode.blue, mode.roaming = ghost.blue, is_roaming

    is_due = (
        state.pac.tile != watch.decided_on_tile
        or mode_changed
        or longest_move > LONGEST_STRIDE * max(frames, 1)
        or watch.frames_since_decision > LONGEST_STAY
    )
    if is_due:
        watch.decided_on_tile, watch.frames_since_decision = state.pac.tile, 0
    return is_due


class TilePlanner(Planner):
    """Holds the stick between decisions. A subclass says how to decide, in `_decide`."""

    def __init__(self, budget: int, seed: int) -> None:
        """`budget` is the frames that a decision may simulate when there is no time limit."""
        self._budget = budget
        self._seed = first_decision_seed(seed)
        self._watch = new_record(Watch)
        self._states = new_states(2)
        self._meter = SpeedMeter()
        self._direction = NONE

    def plan(self, game: Game, seconds: float | None) -> Direction | None:
        if is_decision_due(self._watch, game.state):
            self._states[0] = game.state
            self._seed += 1
            frames_without_pill = int(self._watch["pill_timer"]["frames"])
            with self._meter.budget(seconds, self._budget) as budget:
                self._direction, self._meter.spent = self._decide(
                    self._states, frames_without_pill, self._seed, budget
                )
        return DIRECTIONS[self._direction]

    def _decide(
        self, states: np.ndarray, frames_without_pill: int, seed: int, budget: int
    ) -> tuple[int, int]:
        """Choose the direction in which Ms. Pac-Man leaves her tile.

        Args:
            states: Two `State`s. The first is the present, and the second is room to simulate in.
            frames_without_pill: The frames of play since she last ate a pill.
            seed: For this decision's chance.
            budget: About how many frames may be simulated.

        Returns:
            The direction's code, and the frames that were simulated.
        """
        raise NotImplementedError
