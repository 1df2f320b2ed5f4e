"""Many arcade games as one Gymnasium vector environment.

All the games are stepped in compiled code, which does not hold the GIL. A large batch is cut into
equal parts: the caller's thread steps the first, and a pool of threads steps the others.
"""

import os
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from gymnasium.error import ResetNeeded
from gymnasium.spaces import Box, Discrete
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from mspacbot.errors import UsageError
from mspacbot.model.arcade.game import Game
from mspacbot.threads import parts_for_threads

from .episodes import NEXT_EPISODE, NO_RESET
from .games import (
    EVENT_COLUMNS,
    EXITS_COLUMN,
    INFO_COLUMNS,
    INFO_KEYS,
    REWARD,
    TERMINATED,
    TRUNCATED,
    Games,
    checked_seed,
)
from .saved_state import SavedState, chosen_games
from .settings import (
    MOST_COUNT,
    Settings,
    check_choice,
    check_whole,
    checked_level,
    checked_options,
)

Array = NDArray[Any]
Seeds = int | Sequence[int | None] | None

_ALL_INFO_KEYS = *INFO_KEYS, "action_mask", "events"
_MASK_KEYS = tuple(f"_{key}" for key in _ALL_INFO_KEYS)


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
            **settings: The fields of `Settings`, or the other keywords of ALE's environments.
        """
        # These come first, because `close` needs them even if a check below fails.
        self._pool: ThreadPoolExecutor | None = None
        self._pool_process = 0  # This is the id of the process that has the pool's threads.

        check_whole("num_envs", num_envs, least=1)
        check_whole("num_threads", num_threads, least=0)
        if max_episode_steps is not None:
            check_whole("max_episode_steps", max_episode_steps, least=1, most=MOST_COUNT)
        check_choice("render_mode", render_mode, (None, "rgb_array"))
        mode_name = getattr(autoreset_mode, "value", autoreset_mode)
        check_choice("autoreset_mode", mode_name, tuple(mode.value for mode in AutoresetMode))
        self.num_envs = num_envs
        self.render_mode = render_mode
        self.settings = Settings.from_keywords(settings)
        self.autoreset_mode = AutoresetMode(mode_name)

        self._games = Games(
            num_envs,
            self.settings,
            max_steps=max_episode_steps,
            autoreset=self.autoreset_mode is AutoresetMode.NEXT_STEP,
        )
        self.metadata = self.metadata | {
            "render_fps": round(self._games.steps_per_second),
            "autoreset_mode": self.autoreset_mode,
        }
        self.single_observation_space = self._games.space
        self.single_action_space = Discrete(len(self.settings.meanings))
        self.observation_space = _batch_box(self._games.space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)

        # Without `copy`, this one array takes the observations of every step.
        self._kept = None if copy else self._games.empty()
        # This is the mask that selects all games.
        self._everyone = np.ones(num_envs, np.bool_)
        self._started = False
        worthwhile = num_envs // self._games.games_per_thread
        self._parts = parts_for_threads(num_envs, num_threads, worthwhile)

    def reset(
        self,
        *,
        seed: Seeds = None,
        options: dict[str, Any] | None = None,
    ) -> tuple[Array, dict[str, Any]]:
        """Begin a new episode in all games, or in some.

        Args:
            seed: A seed for each game, or one number, which seeds the games with it and the numbers
                after it. A game without a seed takes the one that follows from its last episode's.
            options: Its "reset_mask", of shape [num_envs], says which games to reset. Its "level"
                is the first level of these episodes, as one number or as one for each game.

        Returns:
            The observations of all games, and the info of those that were reset.
        """
        given = checked_options(options, known=("level", "reset_mask"))
        which = np.asarray(given.get("reset_mask", self._everyone))
        if which.shape != (self.num_envs,) or which.dtype != np.bool_:
            raise UsageError(f"reset_mask must be an array of {self.num_envs} booleans")
        if not self._started and not which.all():
            raise ResetNeeded("Reset all games before resetting some.")

        seeds = _seed_for_each(seed, self.num_envs)
        levels = self._first_levels(which, given.get("level"), seeds)

        if isinstance(seed, int | np.integer):
            super().reset(seed=seeds[0])
        needs_seed = which if seed is not None else ~self._games.seeded
        for index in np.flatnonzero(needs_seed).tolist():
            self._games.seed(index, seeds[index], self.np_random)
        self._games.reset(levels)
        self._started = True
        return self._games.observe(self._array_for_observations()), self._info(which)

    def step(self, actions: Any) -> tuple[Array, Array, Array, Array, dict[str, Any]]:
        """Play `frameskip` frames of every game.

        Args:
            actions: Shape [num_envs], each one of `single_action_space`.

        Returns:
            The observations, rewards, terminations, truncations and info, with a row for each game.
        """
        self._require_reset()
        if self.autoreset_mode is AutoresetMode.DISABLED and self._ended().any():
            raise ResetNeeded('A game has ended: reset it with options={"reset_mask": ...}.')

        observations = self._array_for_observations()
        self._step_parts(self._checked_actions(actions), observations)
        table = self._games.table
        rewards = table[:, REWARD].astype(np.float64)
        terminated = table[:, TERMINATED].astype(np.bool_)
        truncated = table[:, TRUNCATED].astype(np.bool_)
        final_info = {}
        if self.autoreset_mode is AutoresetMode.SAME_STEP:
            final_info = self._restart_ended_games(observations)
        return observations, rewards, terminated, truncated, self._info(self._everyone) | final_info

    def render(self) -> tuple[Any, ...] | None:
        """Return each game's screen, of shape [288, 224, 3], if `render_mode` is "rgb_array"."""
        self._require_reset()
        return tuple(self._games.pictures()) if self.render_mode else None

    def get_action_meanings(self) -> list[str]:
        """Return the name of each action, as ALE spells it."""
        return list(self.settings.meanings)

    def get_game(self, index: int) -> Game:
        """Return a copy of one game as it stands, with the chance that is still to come."""
        self._require_reset()
        check_whole("index", index, least=0, most=self.num_envs - 1)
        return self._games.game(index)

    def clone_state(self, indices: Any = None) -> SavedState:
        """Return a copy of some games' state, which can be pickled or given to `restore_state`.

        `indices` chooses the games, by their numbers or by a mask. Without it, all are saved.
        """
        self._require_reset()
        return self._games.save(chosen_games(indices, self.num_envs))

    def restore_state(self, state: SavedState, seed: Seeds = None, indices: Any = None) -> Array:
        """Put saved games in the place of all games or of some, and return all observations.

        Args:
            state: From `clone_state` of any environment with the same `frameskip` and `latency`.
                It holds a game for each that is restored, or one game for them all.
            seed: Draws anew whatever chance has not shown yet. It is a seed for each game that is
                restored, or one number, which seeds them with it and the numbers after it.
            indices: The games to restore, by their numbers or by a mask. Without it, all are.
        """
        games = chosen_games(indices, self.num_envs)
        if not self._started and len(np.unique(games)) < self.num_envs:
            raise ResetNeeded("Reset or restore all games before restoring some.")
        seeds = None if seed is None else _seed_for_each(seed, len(games))
        self._games.restore(state, games, seeds)
        self._started = True
        return self._games.observe(self._array_for_observations())

    def close_extras(self, **kwargs: Any) -> None:
        """End the pool's threads. Gymnasium's `close` calls this."""
        if self._pool and self._pool_process == os.getpid():
            self._pool.shutdown()
        self._pool = None

    def __getstate__(self) -> dict[str, Any]:
        """Leave the threads out of a copy or a pickle, which starts its own when it needs them."""
        return vars(self) | {"_pool": None}

    def _require_reset(self) -> None:
        if not self._started:
            raise ResetNeeded("Call envs.reset() first.")

    def _first_levels(
        self, which: NDArray[np.bool_], level: Any, seeds: Sequence[int | None]
    ) -> NDArray[np.int64]:
        """Check the level and the seeds that `reset` was given, and make what `Games` takes."""
        given = level if np.ndim(level) else [level] * self.num_envs
        if len(given) != self.num_envs:
            raise UsageError(f"There are {len(given)} levels for {self.num_envs} games.")
        levels = np.full(self.num_envs, NO_RESET)
        for index in np.flatnonzero(which).tolist():
            if seeds[index] is not None:
                checked_seed(seeds[index])
            levels[index] = self._games.first_level(checked_level(given[index]), seeds[index])
        return levels

    def _step_parts(self, actions: Array, observations: Array) -> None:
        """Step each part of the batch in a thread of its own, and wait for them all."""
        own_part, *other_parts = self._parts
        step = self._games.step
        self._games.begin_step()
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
        entries = {
            "final_obs": final_observations,
            "final_info": self._info(ended),
            "_final_obs": ended.copy(),
            "_final_info": ended.copy(),
        }
        self._games.reset(np.where(ended, NEXT_EPISODE, NO_RESET))
        for index in np.flatnonzero(ended).tolist():
            final_observations[index] = observations[index].copy()
            self._games.observe(observations, slice(index, index + 1))
        return entries

    def _checked_actions(self, actions: Any) -> NDArray[np.int64]:
        given, choices = np.asarray(actions), len(self.settings.meanings)
        if given.shape == (self.num_envs,) and given.dtype.kind in "iu":
            whole = given.astype(np.int64)
            # Read as unsigned, a negative number is huge, so one comparison checks both ends.
            if whole.view(np.uint64).max() < choices:
                return whole
        raise UsageError(
            f"actions must be {self.num_envs} whole numbers from 0 to {choices - 1}: {actions!r}"
        )

    def _array_for_observations(self) -> Array:
        return self._games.empty() if self._kept is None else self._kept

    def _ended(self) -> NDArray[np.bool_]:
        table = self._games.table
        return (table[:, TERMINATED] | table[:, TRUNCATED]).astype(np.bool_)

    def _info(self, which: NDArray[np.bool_]) -> dict[str, Any]:
        """Return the info of the games that the mask `which` selects, in Gymnasium's form.

        Each key has an array with 0 for the other games, and "_" plus that key has the mask.
        """
        table = self._games.table
        arrays = [
            *table[:, INFO_COLUMNS].T.copy(),
            self._games.action_masks.take(table[:, EXITS_COLUMN], axis=0),
            table[:, EVENT_COLUMNS].copy(),
        ]
        if which is not self._everyone:
            for values in arrays:
                values[~which] = 0
        info = dict(zip(_ALL_INFO_KEYS, arrays, strict=True))
        for key in _MASK_KEYS:
            info[key] = which.copy()
        return info


def _seed_for_each(seed: Any, games: int) -> Sequence[int | None]:
    """Expand a user's `seed` for so many games. One number is followed by the numbers after it."""
    if seed is None:
        return [None] * games
    if np.ndim(seed) == 0:
        check_whole("seed", seed, least=0)
        return range(int(seed), int(seed) + games)
    if len(seed) != games:
        raise UsageError(f"There are {len(seed)} seeds for {games} games.")
    return seed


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
