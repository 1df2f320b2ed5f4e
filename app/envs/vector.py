"""Many arcade games as one Gymnasium vector environment.

All the games are stepped in compiled code, which does not hold the GIL. A large batch is cut into
equal parts: the caller's thread steps the first, and a pool of threads steps the others.
"""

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

from .games import INFO_KEYS, Games
from .settings import MEANINGS, Settings, check_choice, check_whole

Array = NDArray[Any]

_MOST_EPISODE_STEPS = 2**31 - 1
"""Compiled code counts an episode's steps in a signed integer of 32 bits."""


class MsPacmanVectorEnv(VectorEnv[Array, Any, Array]):
    """A batch of `mspacbot/MsPacman-v0`.

    It gives the same results, step for step, as `SyncVectorEnv` over as many single environments.
    """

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
        """
        Args:
            num_envs: The number of games.
            autoreset_mode: When a game that has ended starts again, as Gymnasium defines it.
            max_episode_steps: The steps after which an episode is truncated, or None for no limit.
            num_threads: The threads that step the games, or 0 for as many as they can keep busy.
            copy: If False, each step writes its observations over those of the step before.
            render_mode: "rgb_array" makes `render` return pictures.
            **settings: The fields of `Settings`.
        """
        # These come first, because `close` needs them even if a check below fails.
        self._pool: ThreadPoolExecutor | None = None
        self._pool_process = 0  # This is the id of the process that has the pool's threads.

        check_whole("num_envs", num_envs, least=1)
        check_whole("num_threads", num_threads, least=0)
        if max_episode_steps is not None:
            check_whole("max_episode_steps", max_episode_steps, least=1, most=_MOST_EPISODE_STEPS)
        check_choice("render_mode", render_mode, (None, "rgb_array"))
        mode_name = getattr(autoreset_mode, "value", autoreset_mode)
        check_choice("autoreset_mode", mode_name, tuple(mode.value for mode in AutoresetMode))
        self.num_envs = num_envs
        self.render_mode = render_mode
        self.settings = Settings(**settings)
        self.autoreset_mode = AutoresetMode(mode_name)

        self._games = Games(
            num_envs,
            self.settings,
            rendered=render_mode is not None,
            max_steps=max_episode_steps or 0,
            autoreset=self.autoreset_mode is AutoresetMode.NEXT_STEP,
        )
        observer = self._games.observer
        self.metadata = self.metadata | {
            "render_fps": round(self._games.steps_per_second),
            "autoreset_mode": self.autoreset_mode,
        }
        self.single_observation_space = observer.space()
        self.single_action_space = Discrete(len(MEANINGS))
        self.observation_space = _batch_box(observer.space(), num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)

        # Without `copy`, this one array takes the observations of every step.
        self._kept = None if copy else observer.empty(num_envs)
        # This is the mask that selects all games.
        self._everyone = np.ones(num_envs, np.bool_)
        self._started = False
        threads = num_threads or min(_usable_cores(), num_envs // observer.games_per_thread)
        self._parts = _equal_parts(num_envs, threads)

    def reset(
        self,
        *,
        seed: int | Sequence[int | None] | None = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Array, dict[str, Any]]:
        """Begin a new episode in all games, or in some.

        Args:
            seed: A seed for each game, or one number, which seeds the games with it and the numbers
                after it. A game without a seed takes the one that follows from its last episode's.
            options: Its "reset_mask", of shape [num_envs], says which games to reset.

        Returns:
            The observations of all games, and the info of those that were reset.
        """
        which = np.asarray((options or {}).get("reset_mask", self._everyone))
        if which.shape != (self.num_envs,) or which.dtype != np.bool_:
            raise UsageError(f"reset_mask must be an array of {self.num_envs} booleans")
        if not self._started and not which.all():
            raise ResetNeeded("Reset all games before resetting some.")

        seeds = self._seed_for_each_game(seed)
        needs_seed = which if seed is not None else ~self._games.seeded
        for index in np.flatnonzero(needs_seed).tolist():
            self._games.seed(index, seeds[index], self.np_random)
        self._games.restart(which)
        self._started = True

        observations = self._array_for_observations()
        self._games.observer.fill(observations, self._games.displays)
        return observations, self._info(which)

    def step(self, actions: Any) -> tuple[Array, Array, Array, Array, dict[str, Any]]:
        """Play `frameskip` frames of every game.

        Args:
            actions: Shape [num_envs], whole numbers from 0 to 4.

        Returns:
            The observations, rewards, terminations, truncations and info, with a row for each game.
        """
        if not self._started:
            raise ResetNeeded("Call envs.reset() first.")
        outcomes = self._games.outcomes
        if self.autoreset_mode is AutoresetMode.DISABLED and self._ended().any():
            raise ResetNeeded('A game has ended: reset it with options={"reset_mask": ...}.')

        observations = self._array_for_observations()
        self._step_parts(self._checked_actions(actions), observations)
        rewards = outcomes["reward"].astype(np.float64)
        terminated = outcomes["terminated"].copy()
        truncated = outcomes["truncated"].copy()
        final_info = {}
        if self.autoreset_mode is AutoresetMode.SAME_STEP:
            final_info = self._restart_ended_games(observations)
        return observations, rewards, terminated, truncated, self._info(self._everyone) | final_info

    def render(self) -> tuple[Any, ...] | None:
        """Return each game's screen, of shape [288, 224, 3], if `render_mode` is "rgb_array"."""
        if not self._started:
            raise ResetNeeded("Call envs.reset() first.")
        return tuple(self._games.pictures()) if self.render_mode else None

    def close_extras(self, **kwargs: Any) -> None:
        """End the pool's threads. Gymnasium's `close` calls this."""
        if self._pool and self._pool_process == os.getpid():
            self._pool.shutdown()
        self._pool = None

    def __getstate__(self) -> dict[str, Any]:
        """Leave the threads out of a copy or a pickle, which starts its own when it needs them."""
        return vars(self) | {"_pool": None}

    def _step_parts(self, actions: Array, observations: Array) -> None:
        """Step each part of the batch in a thread of its own, and wait for them all."""
        own_part, *other_parts = self._parts
        step = self._games.step
        if not other_parts:
            step(actions, observations)
            return
        # A forked child inherits its parent's pool, but none of the pool's threads.
        if self._pool is None or self._pool_process != os.getpid():
            self._pool = ThreadPoolExecutor(len(other_parts))
            self._pool_process = os.getpid()
        jobs = [self._pool.submit(step, actions, observations, part) for part in other_parts]
        step(actions, observations, own_part)
        for job in jobs:
            job.result()

    def _restart_ended_games(self, observations: Array) -> dict[str, Any]:
        """Restart the games that have just ended, as `AutoresetMode.SAME_STEP` requires.

        Args:
            observations: Those of this step. A restarted game's is replaced by its new first one.

        Returns:
            The entries of `info` that keep the last observation and info of those games.
        """
        ended = self._ended()
        if not ended.any():
            return {}
        final_observations = np.full(self.num_envs, None, object)
        for index in np.flatnonzero(ended):
            final_observations[index] = observations[index].copy()
        entries = {
            "final_obs": final_observations,
            "final_info": self._info(ended),
            "_final_obs": ended.copy(),
            "_final_info": ended.copy(),
        }
        self._games.restart(ended)
        observations[ended] = self._games.observer.observe(self._games.displays[ended])
        return entries

    def _seed_for_each_game(self, seed: Any) -> Sequence[int | None]:
        """Expand the `seed` of `reset`. A single number also seeds `np_random`."""
        if seed is None:
            return [None] * self.num_envs
        if np.ndim(seed) == 0:
            check_whole("seed", seed, least=0)
            super().reset(seed=int(seed))
            return [int(seed) + index for index in range(self.num_envs)]
        if len(seed) != self.num_envs:
            raise UsageError(f"There are {len(seed)} seeds for {self.num_envs} games.")
        return seed

    def _checked_actions(self, actions: Any) -> NDArray[np.int64]:
        given = np.asarray(actions)
        if given.shape == (self.num_envs,) and given.dtype.kind in "iu":
            whole = given.astype(np.int64)
            # Read as unsigned, a negative number is huge, so one comparison checks both ends.
            if whole.view(np.uint64).max() < len(MEANINGS):
                return whole
        raise UsageError(f"actions must be {self.num_envs} whole numbers from 0 to 4: {actions!r}")

    def _array_for_observations(self) -> Array:
        return self._games.observer.empty(self.num_envs) if self._kept is None else self._kept

    def _ended(self) -> NDArray[np.bool_]:
        return self._games.outcomes["terminated"] | self._games.outcomes["truncated"]

    def _info(self, which: NDArray[np.bool_]) -> dict[str, Any]:
        """Return the info of the games that the mask `which` selects, in Gymnasium's form.

        Each key has an array with 0 for the other games, and "_" plus that key has the mask.
        """
        info: dict[str, Any] = {}
        for key in INFO_KEYS:
            values = self._games.outcomes[key].astype(np.int64)
            if which is not self._everyone:
                values[~which] = 0
            info[key] = values
            info[f"_{key}"] = which.copy()
        return info


def _equal_parts(games: int, threads: int) -> list[slice]:
    """Cut a batch into a part for each thread. There is at least one part, and none is empty."""
    parts = min(max(threads, 1), games)
    edges = np.linspace(0, games, parts + 1).astype(int).tolist()
    return [slice(start, stop) for start, stop in pairwise(edges)]


def _batch_box(single: Box, count: int) -> Box:
    """Return what Gymnasium's `batch_space` would, but with one game's bounds shared by all.

    A `Box` keeps four arrays of its full shape. For a batch of pictures, they would take four times
    the memory of the pictures themselves.
    """
    space = Box(single.low[None], single.high[None], dtype=single.dtype.type)
    space._shape = count, *single.shape
    for name in "low", "high", "bounded_below", "bounded_above":
        setattr(space, name, np.broadcast_to(getattr(space, name), space.shape))
    return space


def _usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
