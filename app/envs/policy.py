"""The Bot as a policy."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from gymnasium.spaces import Discrete

from mspacbot.bot import Bot
from mspacbot.errors import UsageError
from mspacbot.model.events import Event

from .source import Watcher, source_of


class Policy:
    """Turns each observation of `env`, in order, into an action, from the picture alone.

    `planner`, `params` and `seed` are the Bot's.
    """

    def __init__(
        self,
        env: Any,
        planner: str = "search",
        params: Mapping[str, Any] | None = None,
        seed: int = 0,
    ) -> None:
        self._source = source_of(env, "Policy")
        if env.action_space != Discrete(len(self._source.meanings)):
            raise UsageError(
                f"Policy needs the game's own discrete actions, not {env.action_space}. Make the "
                "environment without continuous=True, and put Policy before any action wrapper."
            )
        self._shape = env.observation_space.shape
        params = dict(params or {})  # Not every kind of mapping can be pickled.
        self._options: dict[str, Any] = {"planner": planner, "params": params, "seed": seed}
        self.reset()
        self.bot.warm_up()

    @property
    def bot(self) -> Bot:
        """The `Bot` that reads the pictures and chooses the moves."""
        return self._watcher.bot

    @property
    def events(self) -> tuple[Event, ...]:
        """What has happened, as far as the last observation settles it."""
        return self._watcher.events

    def reset(self) -> None:
        """Forget all pictures so far, so that the same seeds give the same game."""
        self._watcher, self._warned = Watcher(self._source, **self._options), False

    def __call__(self, observation: Any) -> int:
        shape = getattr(observation, "shape", type(observation).__name__)
        if shape != self._shape:
            raise UsageError(
                f"Policy takes one picture of shape {self._shape}, not {shape}. Give it the "
                "observations of its own environment, before any preprocessing."
            )
        move = self._watcher.step(np.asarray(observation)).move
        if not self._warned and self.bot.disagreement:
            self._warned = True
            warnings.warn(self.bot.disagreement, stacklevel=2)
        return self._source.meanings.index(move.name if move else "NOOP")
