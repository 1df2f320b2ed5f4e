"""The Bot: a picture in, a move out."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.editions import DEFAULT, Edition, edition_named
from mspacbot.model.observation import Direction, Observation, Point
from mspacbot.model.protocol import Game
from mspacbot.planner import PlannerError, make_planner
from mspacbot.planner.protocol import Planner, Thinking, as_planner
from mspacbot.precompile import load_compiled
from mspacbot.rehearsal import CONSOLE, PARTS

_WRAP_UP_SECONDS = 0.0003  # of a step's budget, kept back from the planner


@dataclass(frozen=True, slots=True)
class Step:
    """The Bot's answer to one picture."""

    move: Direction | None
    """Where to hold the stick from now on."""
    state: Observation
    """What the picture shows, with the level counted and hidden sprites filled in."""


@dataclass(frozen=True, slots=True)
class Thoughts:
    """What the Bot expects, in game pixels."""

    targets: Sequence[Point | None] = (None, None, None, None)
    paths: Sequence[Sequence[Point]] = ((), (), (), ())
    route: Sequence[Point] = ()
    cells: Sequence[tuple[Point, Point]] = ()
    """The rectangles that the planner cuts the maze into, each by two opposite corners."""
    branches: Sequence[Sequence[Point]] = ()
    """The routes that it weighed."""


class Bot:
    """Plays from pictures, one game after another.

    `planner` is a built-in name, `package.module:Class`, or None to watch only. `latency` counts
    the frames from a picture to the first picture that can show its move. `level` is that of a
    game that it takes over, which the screen does not tell from 7 on.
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
        self._vision = self.edition.new_vision()
        self._planner_name = None if planner is None or planner.lower() == "none" else planner
        self._params, self._seed = dict(params or {}), seed
        self._planner = self._new_planner()
        self._move: Direction | None = None
        self._planned = False  # for the last picture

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
        """Whether she obeys the moves; None until that has been put to the test."""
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
        """A warning with the likely cause, if the game does not seem to be the one expected."""
        return self._estimator.disagreement

    @property
    def pace(self) -> float | None:
        """The game's frames from one picture to the next, once the pictures have shown it."""
        return self._estimator.pace.mean

    @property
    def frames(self) -> int:
        """The game's frames that have passed since the first picture, as far as it can tell."""
        return self._estimator.frames

    @property
    def fitted_frames(self) -> int:
        """Those between the last two pictures of play, going by the moves alone."""
        return self._estimator.fitted_frames

    @property
    def fitted(self) -> bool:
        """Whether those frames led to the last picture with nothing to repair."""
        return self._estimator.fitted

    @property
    def game(self) -> Game | None:
        """What it believes to be behind the last picture, if that was of play. Copy it to step."""
        return self._estimator.game if self._estimator.in_play else None

    @property
    def box(self) -> tuple[float, float, float, float] | None:
        """Where the game is in the last picture: x, y, width, height."""
        return self._vision.box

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
        """
        began = perf_counter()
        seen = self._vision.read(frame, max(round(self._estimator.pace.expect(time)), 1))
        self._estimator.update(seen, time)
        state = self._estimator.complete(seen)
        if self._planner is None:
            return Step(None, state)
        self._planned = False
        if not self._estimator.in_play:
            self._move = None
        elif (game := self._estimator.ahead()).in_play:
            self._planner.hold_for(
                max(round(self._estimator.pace.mean or self._estimator.pace.rate), 1)
            )
            if seconds is not None:
                seconds = max(seconds - (perf_counter() - began) - _WRAP_UP_SECONDS, 0.0)
            self._move, self._planned = _checked(self._planner.plan(game, seconds)), True
        if self._steering:
            self._estimator.send(self._move)
        return Step(self._move, state)

    def note_move(self, move: Direction | None, after: int = 0) -> None:
        """Someone else sent this move, so many frames `after` the last picture."""
        self._estimator.send(move, after)

    def coming_moves(self, frames: int) -> list[tuple[int, Direction | None]]:
        """How the stick would change over so many frames if all went as planned.

        Each move comes after the frames from the last picture at which it would be sent.
        """
        return list(self._planner.changes(frames)) if self._planner and self._planned else []

    def ponder(self, seconds: float) -> None:
        """Once the move is sent, think ahead for up to so long. See `think_between_moves`."""
        if self._planner:
            self._planner.ponder(seconds)

    def think_between_moves(self) -> None:
        """Promise to call `ponder` after every step, which then does only what its move needs."""
        if self._planner:
            self._planner.thinking = Thinking.IN_PONDER

    def thoughts(self) -> Thoughts:
        """The ghosts' targets and coming paths, and her route, as of the last picture."""
        if (game := self.game) is None:
            return Thoughts()
        planner = self._planner or Planner()
        route = [(int(x), int(y)) for x, y in planner.route]
        paths = self.edition.ghost_paths(game, route)
        return Thoughts(game.targets(), paths, route, planner.cells, planner.branches)

    def _new_planner(self) -> Planner | None:
        if not (name := self._planner_name):
            return None
        return as_planner(make_planner(name, self._params, self._seed, self.edition.name))


def _checked(move: object) -> Direction | None:
    try:
        return None if move is None else Direction(move)  # type: ignore[arg-type]
    except ValueError:
        raise PlannerError(
            f"the planner answered {move!r}: it must be up, left, down, right or None"
        ) from None
