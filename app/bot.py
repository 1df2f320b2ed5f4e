"""The Bot: a picture in, a move out.

Each step has four parts. Vision reads the picture. The estimator brings its model of the game up to
that picture, and its chronicle tells what happened. The model is played forward over the delay of
the keys. The planner then chooses the stick for the frame in which a key sent now will land.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.editions import DEFAULT, Edition, edition_named
from mspacbot.model.codes import DIRECTIONS
from mspacbot.model.estimator.chronicle.games import Chronicle
from mspacbot.model.estimator.pace import NO_BOUNDS, Pace
from mspacbot.model.events import Event, EventKind, Progress
from mspacbot.model.observation import Direction, Observation, Phase, Point, Problem
from mspacbot.model.protocol import Game
from mspacbot.planner import PlannerError, make_planner
from mspacbot.planner.protocol import Planner, Thinking, as_planner
from mspacbot.rehearsal import CONSOLE, PARTS, load_compiled

# This much of a step's time is kept back from the planner, for the work that follows it.
_WRAP_UP_SECONDS = 0.0003
# After this many frames of play with no score to read, the user is told. An emulator's notice
# covers the score for two or three seconds, and is gone before then.
_ILLEGIBLE_FRAMES = 300


@dataclass(frozen=True, slots=True)
class Step:
    """The Bot's answer to one picture."""

    move: Direction | None
    """Where to hold the stick from now on."""
    state: Observation
    """What the picture shows, with the level counted and hidden sprites filled in."""
    frames: int = 0
    """The game's frames that have passed since the last picture."""
    events: tuple[Event, ...] = ()
    """What has happened, as far as this picture settles it."""
    progress: Progress | None = None
    """How the game stands, from the step that begins it to the step that ends it."""

    def tells(self, kind: EventKind) -> bool:
        """Whether one of its events is of this kind."""
        return any(event.kind == kind for event in self.events)


@dataclass(frozen=True, slots=True)
class Thoughts:
    """What the Bot expects, in game pixels."""

    targets: Sequence[Point | None] = (None, None, None, None)
    """The point for which each ghost is making, where it has one."""
    paths: Sequence[Sequence[Point]] = ((), (), (), ())
    """Where each ghost will go, if Ms. Pac-Man keeps to her route."""
    route: Sequence[Point] = ()
    """Where the planner means to take her."""
    cells: Sequence[tuple[Point, Point]] = ()
    """The rectangles that the planner cuts the maze into, each by two opposite corners."""
    branches: Sequence[Sequence[Point]] = ()
    """The routes that it weighed."""


class Bot:
    """Plays from pictures, one game after another.

    Args:
        planner: A built-in name, `file.py:Class`, `package.module:Class`, or None to watch only.
        latency: The frames from a picture to the first picture that can show its move.
        params: Values in place of the planner's defaults.
        seed: For the planner's own chance.
        edition: The name of the version of the game.
        level: The level of a game that it takes over, which the screen does not tell from 7 on.
    """

    def __init__(
        self,
        planner: str | None = "search",
        latency: int = 3,
        params: Mapping[str, Any] | None = None,
        seed: int = 0,
        edition: str = DEFAULT.name,
        level: int | None = None,
    ) -> None:
        self.edition: Edition = edition_named(edition)
        self._steering = True
        self._estimator = self.edition.new_estimator(latency, level)
        self._chronicle = Chronicle(self.edition)
        self._vision = self.edition.new_vision()
        self._planner_name = None if planner is None or planner.lower() == "none" else planner
        self._params, self._seed = dict(params or {}), seed
        self._planner = self._new_planner()
        self._move: Direction | None = None
        self._state = Observation()  # This is what the last picture showed.
        self._illegible_frames = 0  # Of play, since the score was last read.
        self._has_fresh_plan = False  # This is true if the planner was asked about that picture.

    @property
    def steering(self) -> bool:
        """Set it False while the moves are not being sent, so that none is counted on."""
        return self._steering

    @steering.setter
    def steering(self, steering: bool) -> None:
        if self._steering and not steering:
            self._estimator.keys.forget()
        self._steering = steering

    @property
    def latency(self) -> int:
        """As given at first, then as measured in play."""
        return self._estimator.keys.latency

    @property
    def keys_work(self) -> bool | None:
        """Whether Ms. Pac-Man obeys the moves; None until that has been put to the test."""
        return self._estimator.keys.work

    @property
    def broken_level(self) -> int | None:
        """The level being played, if the machine has broken down on it, which ends the game."""
        return self._estimator.broken_level

    @property
    def model_agreement(self) -> float | None:
        """The share of pictures in play that were as foreseen; None with too little play."""
        return self._estimator.agreement.share

    @property
    def disagreement(self) -> str | None:
        """A warning with the cause and its cure, if the pictures are not as the model foresaw."""
        return self._estimator.disagreement

    @property
    def pace(self) -> float | None:
        """The game's frames from one picture to the next, once the pictures have shown it."""
        return self._estimator.pace.mean

    @property
    def pace_meter(self) -> Pace:
        """What measures the pace, for callers that know something of it or judge a clock by it."""
        return self._estimator.pace

    @property
    def frames(self) -> int:
        """The game's frames so far, as far as it can tell: the sum of every step's `frames`."""
        return self._chronicle.frames

    @property
    def game(self) -> Game | None:
        """What it believes to be behind the last picture, if that was of play. Copy it to step."""
        return self._estimator.game if self._estimator.in_play else None

    @property
    def box(self) -> tuple[float, float, float, float] | None:
        """Where the game is in the last picture: x, y, width, height."""
        return self._vision.box

    @property
    def screen(self) -> NDArray[np.uint8]:
        """The game's part of the last picture that had one, at the edition's size. It is reused."""
        return self._vision.canvas

    def warm_up(self, console: bool = False) -> None:
        """Compile or load all code now, so that no step has to; the edition's `console` too."""
        parts = (*PARTS, CONSOLE) if console else PARTS
        load_compiled(self.edition, self._planner_name, self._new_planner, parts)

    def step(
        self, frame: NDArray[np.uint8], time: float | None = None, seconds: float | None = None
    ) -> Step:
        """Answer a BGR or BGRA picture that has the game anywhere in it.

        `time` is when it was taken, in seconds; without it, the pace is found from the pictures.
        `seconds` limits the whole step; without it, the planner uses its repeatable budget.
        With it, a large picture is searched on another thread, and a later step finds the game.
        """
        deadline = None if seconds is None else perf_counter() + seconds - _WRAP_UP_SECONDS
        estimator = self._estimator
        elapsed = max(round(estimator.pace.expect(time)), 1)
        seen = self._vision.read(frame, elapsed, live=seconds is not None)
        estimator.update(seen, time)
        self._state = estimator.complete(seen)
        # While it is finding the pace, the estimator may revise its count downwards. Time does not
        # run backwards for the events, so it then stands still until the count has caught up.
        frames = max(estimator.frames - self._chronicle.frames, 0)
        events = self._chronicle.update(self._state, frames, estimator.broken_level is not None)
        self._check_score_is_legible(frames)
        if self._planner is not None:
            self._choose_move(self._planner, deadline)
        return Step(self._move, self._state, frames, tuple(events), self._chronicle.progress)

    def finish(self) -> Step:
        """Say that the pictures have ended, and get the events that the last ones left unsettled.

        These are such as the last points, or a death that was under way.
        """
        events = self._chronicle.finish()
        return Step(None, self._state, 0, tuple(events), self._chronicle.progress)

    def note_move(self, move: Direction | None, after: int = 0) -> None:
        """Someone else sent this move, so many frames `after` the last picture."""
        self._estimator.send(move, after)

    def moves_on_the_way(self) -> list[Direction | None]:
        """The stick on each frame after `game`, by the moves that were sent, up to the newest."""
        return [DIRECTIONS[stick] for stick in self._estimator.keys.coming().tolist()]

    def coming_moves(self, frames: int) -> list[tuple[int, Direction | None]]:
        """How the stick would change over so many frames if all went as planned.

        Each move comes after the frames from the last picture at which it would be sent.
        """
        if self._planner is None or not self._has_fresh_plan:
            return []
        return list(self._planner.changes(frames))

    def ponder(self, seconds: float) -> None:
        """Once the move is sent, think ahead for up to so long. See `think_between_moves`."""
        if self._planner is not None:
            self._planner.ponder(seconds)

    def think_between_moves(self) -> None:
        """Promise to call `ponder` after every step, which then does only what its move needs."""
        if self._planner is not None:
            self._planner.thinking = Thinking.IN_PONDER

    def thoughts(self) -> Thoughts:
        """The ghosts' targets and coming paths, and her route, as of the last picture."""
        if (game := self.game) is None:
            return Thoughts()
        planner = Planner() if self._planner is None else self._planner
        route = [(int(x), int(y)) for x, y in planner.route]
        paths = self.edition.ghost_paths(game, route)
        return Thoughts(game.targets(), paths, route, planner.cells, planner.branches)

    def _check_score_is_legible(self, frames: int) -> None:
        """Give the last picture a problem if play goes on and on with no score that can be read."""
        state = self._state
        if state.score is not None:
            self._illegible_frames = 0
        elif state.phase is Phase.PLAYING and state.problem is None:
            self._illegible_frames += frames
            if self._illegible_frames > _ILLEGIBLE_FRAMES:
                self._state = replace(state, problem=Problem.ILLEGIBLE_SCORE)

    def _choose_move(self, planner: Planner, deadline: float | None) -> None:
        """Set the move that answers the last picture. `deadline` is by `perf_counter`."""
        estimator = self._estimator
        self._has_fresh_plan = False
        if not estimator.in_play:
            self._move = None
        # Where play will have stopped before a new move can land, the last move stays.
        elif (game := estimator.ahead()).in_play:
            pace = estimator.pace
            if pace.bounds == NO_BOUNDS:
                planner.hold_for(max(round(pace.mean or pace.rate), 1))
            else:
                planner.hold_between(*pace.bounds)
            seconds = None if deadline is None else max(deadline - perf_counter(), 0.0)
            self._move = _checked(planner.plan(game, seconds))
            self._has_fresh_plan = True
        if self._steering:
            estimator.send(self._move)

    def _new_planner(self) -> Planner | None:
        if not (name := self._planner_name):
            return None
        return as_planner(make_planner(name, self._params, self._seed, self.edition.name))


def _checked(move: object) -> Direction | None:
    """A planner's answer as a `Direction`. A user's planner may answer with a plain string."""
    try:
        return None if move is None else Direction(move)  # type: ignore[arg-type]
    except ValueError:
        raise PlannerError(
            f"the planner answered {move!r}: it must be up, left, down, right or None"
        ) from None
