"""Many games as one Gymnasium vector environment."""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.spaces import Box, Discrete
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from mspacbot.errors import UsageError

from .episodes import INFO
from .games import Games
from .settings import MEANINGS, Settings, check_choice, check_whole

Array = NDArray[Any]


class MsPacmanVectorEnv(VectorEnv[Array, Any, Array]):
    """Gives what `SyncVectorEnv` gives for as many single environments, step for step."""

    metadata = {  # noqa: RUF012
        "render_modes": ["rgb_array"],
        "render_fps": 15,
        "autoreset_mode": AutoresetMode.NEXT_STEP,
    }

    def __init__(
        self,
        num_envs: int = 1,
        *,
        autoreset_mode: AutoresetMode | str = AutoresetMode.NEXT_STEP,
        max_episode_steps: int | None = None,
        num_threads: int = 0,
        copy: bool = True,
        render_mode: str | None = None,
        **settings: Any,
    ) -> None:
        self._pool: ThreadPoolExecutor | None = None
        self._pool_process = 0  # the id of the process that the pool's threads are in
        check_whole("num_envs", num_envs, 1)
        check_whole("num_threads", num_threads, 0)
        if max_episode_steps is not None:
            check_whole("max_episode_steps", max_episode_steps, 1, 2**31 - 1)
        check_choice("render_mode", render_mode, (None, "rgb_array"))
        mode = getattr(autoreset_mode, "value", autoreset_mode)
        check_choice("autoreset_mode", mode, tuple(known.value for known in AutoresetMode))
        self.num_envs, self.render_mode, self.settings = num_envs, render_mode, Settings(**settings)
        self.autoreset_mode = AutoresetMode(mode)
        self._games = games = Games(
            num_envs,
            self.settings,
            rendered=render_mode is not None,
            max_steps=max_episode_steps or 0,
            autoreset=self.autoreset_mode is AutoresetMode.NEXT_STEP,
        )
        self.metadata = self.metadata | {
            "render_fps": round(games.steps_per_second),
            "autoreset_mode": self.autoreset_mode,
        }
        self.single_observation_space = games.observer.space()
        self.single_action_space = Discrete(len(MEANINGS))
        self.observation_space = _batched(games.observer.space(), num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)
        self._kept = None if copy else games.observer.empty(num_envs)
        self._everyone, self._started = np.ones(num_envs, np.bool_), False
        threads = num_threads or min(_cores(), num_envs // games.observer.games_per_thread)
        edges = np.linspace(0, num_envs, min(max(threads, 1), num_envs) + 1).astype(int).tolist()
        self._parts = [slice(*ends) for ends in pairwise(edges)]

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Array, dict[str, Any]]:
        """A whole number seeds the games with it and the numbers after it."""
        which = np.asarray((options or {}).get("reset_mask", self._everyone))
        if which.shape != (self.num_envs,) or which.dtype != np.bool_:
            raise UsageError(f"reset_mask must be an array of {self.num_envs} booleans")
        if not self._started and not which.all():
            raise ResetNeeded("Reset all games before resetting some.")
        seeds = self._seeds(seed)
        for index in np.flatnonzero(which if seed is not None else ~self._games.seeded).tolist():
            self._games.seed(index, seeds[index], self.np_random)
        self._games.restart(which)
        self._started = True
        self._games.observer.fill(observations := self._observations(), self._games.displays)
        return observations, self._info(which)

    def step(self, actions: Any) -> tuple[Array, Array, Array, Array, dict[str, Any]]:
        games, outcomes, mode = self._games, self._games.outcomes, self.autoreset_mode
        if not self._started:
            raise ResetNeeded("Call envs.reset() first.")
        if mode is AutoresetMode.DISABLED and self._ended().any():
            raise ResetNeeded('A game has ended: reset it with options={"reset_mask": ...}.')
        self._step_parts(self._checked(actions), observations := self._observations())
        rewards = outcomes["reward"].astype(np.float64)
        terminated, truncated = outcomes["terminated"].copy(), outcomes["truncated"].copy()
        final: dict[str, Any] = {}
        if mode is AutoresetMode.SAME_STEP and (ended := terminated | truncated).any():
            last = np.full(self.num_envs, None, object)
            for index in np.flatnonzero(ended):
                last[index] = observations[index].copy()
            final = {"final_obs": last, "final_info": self._info(ended)}
            final |= {f"_{key}": ended.copy() for key in final}
            games.restart(ended)
            observations[ended] = games.observer.observe(games.displays[ended])
        return observations, rewards, terminated, truncated, self._info(self._everyone) | final

    def render(self) -> tuple[Any, ...] | None:
        if not self._started:
            raise ResetNeeded("Call envs.reset() first.")
        return tuple(self._games.pictures()) if self.render_mode else None

    def close_extras(self, **kwargs: Any) -> None:
        if self._pool and self._pool_process == os.getpid():
            self._pool.shutdown()
        self._pool = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_pool": None}

    def _step_parts(self, actions: Array, observations: Array) -> None:
        own, *others = self._parts
        if not others:
            return self._games.step(actions, observations)
        # A forked child has the parent's pool, but none of its threads.
        if self._pool is None or self._pool_process != os.getpid():
            self._pool, self._pool_process = ThreadPoolExecutor(len(others)), os.getpid()
        jobs = [self._pool.submit(self._games.step, actions, observations, part) for part in others]
        self._games.step(actions, observations, own)
        for job in jobs:
            job.result()

    def _seeds(self, seed: Any) -> Sequence[int | None]:
        if seed is None:
            return [None] * self.num_envs
        if np.ndim(seed) == 0:
            check_whole("seed", seed, 0)
            super().reset(seed=int(seed))
            return [int(seed) + index for index in range(self.num_envs)]
        if len(seed) != self.num_envs:
            raise UsageError(f"There are {len(seed)} seeds for {self.num_envs} games.")
        return seed

    def _checked(self, actions: Any) -> Array:
        given = np.asarray(actions)
        if given.shape == (self.num_envs,) and given.dtype.kind in "iu":
            whole = given.astype(np.int64)
            if whole.view(np.uint64).max() < len(MEANINGS):
                return whole
        raise UsageError(f"actions must be {self.num_envs} whole numbers from 0 to 4: {actions!r}")

    def _observations(self) -> Array:
        return self._games.observer.empty(self.num_envs) if self._kept is None else self._kept

    def _ended(self) -> Array:
        return self._games.outcomes["terminated"] | self._games.outcomes["truncated"]

    def _info(self, which: Array) -> dict[str, Any]:
        info = {}
        for key in INFO:
            values = self._games.outcomes[key].astype(np.int64)
            info[key] = values if which is self._everyone else values * which
            info[f"_{key}"] = which.copy()
        return info


def _batched(single: Box, count: int) -> Box:
    """`batch_space`, whose bounds would take four times the memory of a batch of pictures."""
    space = Box(single.low[None], single.high[None], dtype=single.dtype.type)
    space._shape = count, *single.shape
    for name in "low", "high", "bounded_below", "bounded_above":
        setattr(space, name, np.broadcast_to(getattr(space, name), space.shape))
    return space


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
