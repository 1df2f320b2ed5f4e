"""How likely a person is to get out alive from a position, found by letting a simulated one try.

The person does not know the ghosts' rules, only that a ghost never turns back. They see each ghost
where it was a quarter of a second ago, misjudge its distance a little, and now and then overlook
it. They always head the way that has the most *room*: the places that they think Ms. Pac-Man can
reach before any ghost. No real person was measured for this.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import dok_array
from scipy.sparse.csgraph import dijkstra

from mspacbot.model.codes import DYING, GHOST_EATEN
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import signed

from .rules import (
    NO_PLACE,
    OPPOSITE,
    Board,
    Rules,
    State,
    advance,
    is_dangerous,
    place_of,
    reseed,
)

REACTION_FRAMES = 15
"""A quarter of a second, which is about what a person needs to answer something that they see."""
TRIAL_FRAMES = 150
"""She is out alive if she lasts so long. A trap that has closed takes less to kill her."""
TRIALS = 20
"""The chance is the share of so many trials."""

# The values below were chosen by judgement.
_STEP_FRAMES = 3
"""The person chooses a direction so often, which is at least once on each place."""
_STEPS_LATE = REACTION_FRAMES // _STEP_FRAMES
_STEPS = TRIAL_FRAMES // _STEP_FRAMES
_MISJUDGED_FRAMES = 6
"""The standard deviation of their error about when a ghost will arrive. It is about a tile."""
_OVERLOOKED_SHARE = 0.1
"""They overlook a ghost for this share of their quarter seconds, as there are four to watch."""
_TOUCH_FRAMES = 7
"""She must reach a place so long before a ghost does, as the two meet before they coincide."""
_SIGHT_FRAMES = 100
"""They look so far along the corridors."""
_WAY_OUT_ROOM = 30.0
"""A way that goes on out of sight, or that reaches a power pill, has so many places more."""
_KEEP_GOING = 1.15
"""The way that she is already going counts for so much more, or she would dither."""
_SEEN, _REACHED, _TRIED = _STATES = range(3)
"""The states of one judgement: the two that are given, and a copy for the trial under way."""
_NEVER = 9999
"""The frames until a ghost arrives at a place that it cannot reach."""


class _Maze(NamedTuple):
    """What the person knows of a maze."""

    neighbours: NDArray[np.int64]
    frames: NDArray[np.int64]
    """These two are the fields of `Board`."""
    ghost_frames: NDArray[np.int16]
    """[place, direction, place]: the frames that a ghost needs, if it goes in that direction."""
    has_power_pill: NDArray[np.bool_]
    """[place]"""


class _Mind(NamedTuple):
    """Room for what the person has seen and is thinking."""

    ghosts: NDArray[np.int64]
    """[step, ghost]: the place and direction that they see on that step. A harmless ghost has
    `NO_PLACE`."""
    errors: NDArray[np.int64]
    """[trial, step, ghost]: the frames by which they misjudge its arrival."""
    queue: NDArray[np.int64]
    """The places that they have found room on, in order."""
    reached_in: NDArray[np.int64]
    """[place]: the frames that she needs to get there, or 0 if it is not in `queue`."""


class Survival:
    """Judges the positions of one edition."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._ghost_frames: dict[int, NDArray[np.int16]] = {}
        """For each maze that has been met."""
        # Every position has the same errors, so that the chance changes only with the position.
        glances = TRIALS, _STEPS // _STEPS_LATE, 4
        chance = np.random.default_rng(0)
        errors = chance.normal(scale=_MISJUDGED_FRAMES, size=glances)
        errors[chance.random(glances) < _OVERLOOKED_SHARE] = _NEVER
        places = max(len(board.points) for board in rules.boards)
        self._mind = _Mind(
            ghosts=np.zeros((_STEPS + _STEPS_LATE, 4, 2), np.int64),
            errors=errors.round().astype(np.int64).repeat(_STEPS_LATE, axis=1),
            queue=np.zeros(places, np.int64),
            reached_in=np.zeros(places, np.int64),
        )

    def danger(self, seen: State, reached: State) -> float:
        """Return the chance that a person who sees one position does not get out of it alive.

        Args:
            seen: That position.
            reached: The position `REACTION_FRAMES` later, which is the first that they can change.
        """
        number = int(reached["maze"])
        board = self._rules.boards[number]
        if number not in self._ghost_frames:
            self._ghost_frames[number] = _ghost_frames(board)
        has_power_pill = np.zeros(len(board.points), np.bool_)
        has_power_pill[self._rules.power_pill_places(reached)] = True
        maze = _Maze(board.neighbours, board.frames, self._ghost_frames[number], has_power_pill)
        states = np.empty(len(_STATES), reached.dtype)
        states[_SEEN], states[_REACHED] = seen, reached
        return _count_deaths(states, maze, self._mind) / TRIALS


def _ghost_frames(board: Board) -> NDArray[np.int16]:
    """Work out `_Maze.ghost_frames`, for a ghost that is as fast as she is."""
    places = len(board.points)
    steps = dok_array((places * 4, places * 4))
    for place, direction in np.argwhere(board.neighbours != NO_PLACE).tolist():
        onward = board.neighbours[place, direction]
        for heading in set(range(4)) - {OPPOSITE[direction]}:
            steps[place * 4 + heading, onward * 4 + direction] = board.frames[place, onward]
    frames = dijkstra(steps.tocsr()).reshape(places, 4, places, 4).min(axis=3)
    return np.minimum(frames, _NEVER).astype(np.int16)


@routine
def _count_deaths(states: Any, maze: _Maze, mind: _Mind) -> int:
    """Play all the trials. `states` has an entry for each of `_STATES`."""
    for step in range(_STEPS_LATE):
        _look(states[_SEEN], mind.ghosts[step])
    deaths = 0
    for trial in range(TRIALS):
        states[_TRIED] = states[_REACHED]
        state = states[_TRIED]
        reseed(state, trial)
        for step in range(_STEPS):
            if state.phase > GHOST_EATEN:
                break
            _look(state, mind.ghosts[step + _STEPS_LATE])
            advance(state, _choose(state, maze, mind, trial, step), _STEP_FRAMES)
        if state.phase == DYING:
            deaths += 1
    return deaths


@kernel
def _look(state: State, ghosts: NDArray[np.int64]) -> None:
    """Note each dangerous ghost's place and direction."""
    for who in range(4):
        ghost = state.ghosts[who]
        ghosts[who, 0] = place_of(state, ghost) if is_dangerous(state, ghost) else NO_PLACE
        ghosts[who, 1] = ghost.dir % 4


@kernel
def _choose(state: State, maze: _Maze, mind: _Mind, trial: int, step: int) -> int:
    """The direction that has the most room."""
    place, heading = place_of(state, state.pac), signed(state.pac.dir)
    best, most_room = heading, -1.0
    for direction in range(4):
        if maze.neighbours[place, direction] != NO_PLACE:
            room = _room(place, maze.neighbours[place, direction], maze, mind, trial, step)
            if direction == heading:
                room *= _KEEP_GOING
            if room > most_room:
                best, most_room = direction, room
    return best


@kernel
def _room(place: int, first: int, maze: _Maze, mind: _Mind, trial: int, step: int) -> float:
    """Count the places that she can reach before any ghost, going from `place` to `first`.

    If there are none, the result is below 1, and is the larger the later a ghost comes to `first`.
    """
    queue, reached_in = mind.queue, mind.reached_in
    ghost_comes_in = _ghost_comes_in(first, maze, mind, trial, step)
    if ghost_comes_in <= maze.frames[place, first]:
        return 1 / (2 + maze.frames[place, first] - ghost_comes_in)
    queue[0], reached_in[first] = first, maze.frames[place, first]
    done, found, has_way_out = 0, 1, False
    while done < found:
        here = queue[done]
        done += 1
        if reached_in[here] >= _SIGHT_FRAMES or maze.has_power_pill[here]:
            has_way_out = True
            continue
        for direction in range(4):
            onward = maze.neighbours[here, direction]
            if onward == NO_PLACE or onward == place or reached_in[onward]:
                continue
            frames = reached_in[here] + maze.frames[here, onward]
            if frames < _ghost_comes_in(onward, maze, mind, trial, step):
                queue[found], reached_in[onward] = onward, frames
                found += 1
    for index in range(found):
        reached_in[queue[index]] = 0
    return found + (_WAY_OUT_ROOM if has_way_out else 0.0)


@kernel
def _ghost_comes_in(place: int, maze: _Maze, mind: _Mind, trial: int, step: int) -> int:
    """The frames after which, as the person judges it, a ghost could touch her on a place."""
    soonest = _NEVER
    for who in range(4):
        seen_at, heading = mind.ghosts[step, who, 0], mind.ghosts[step, who, 1]
        if seen_at != NO_PLACE:
            frames = maze.ghost_frames[seen_at, heading, place] + mind.errors[trial, step, who]
            soonest = min(soonest, frames)
    return soonest - REACTION_FRAMES - _TOUCH_FRAMES
