"""The vector environment as a `VecEnv`, which is what Stable-Baselines3's trainers take.

This is the only module that imports Stable-Baselines3, and so PyTorch.
"""

import importlib.util
from collections.abc import Iterable, Sequence
from typing import Any

import gymnasium
import numpy as np
from gymnasium.vector import AutoresetMode
from numpy.typing import NDArray

from mspacbot.errors import UsageError
from mspacbot.extras import MissingExtraError

from .settings import checked_options
from .vector import MsPacmanVectorEnv

if importlib.util.find_spec("stable_baselines3") is None:
    raise MissingExtraError(
        "mspacbot.envs.sb3 needs Stable-Baselines3. Install it: pip install stable-baselines3"
    )

from stable_baselines3.common.vec_env import VecEnv

_Indices = int | Iterable[int] | None


class MsPacmanVecEnv(VecEnv):
    """A batch of games that is stepped in compiled code, and otherwise acts as a `DummyVecEnv`.

    It keeps no statistics of episodes. For those, wrap it in a `VecMonitor`.

    Attributes:
        envs: The Gymnasium vector environment inside, whose states can be saved and restored.
    """

    def __init__(self, num_envs: int = 1, **settings: Any) -> None:
        """`settings` are the vector environment's arguments, apart from `autoreset_mode`."""
        self.envs = MsPacmanVectorEnv(num_envs, autoreset_mode=AutoresetMode.SAME_STEP, **settings)
        super().__init__(
            num_envs, self.envs.single_observation_space, self.envs.single_action_space
        )
        self.metadata["render_fps"] = self.envs.metadata["render_fps"]
        self._actions: Any = None

    def reset(self) -> NDArray[Any]:
        """Begin an episode in every game, with what `seed` and `set_options` have been given."""
        levels = [checked_options(given, known=("level",)).get("level") for given in self._options]
        observations, info = self.envs.reset(seed=self._seeds, options={"level": levels})
        self.reset_infos = _info_of_each_game(info)
        self._reset_seeds()
        self._reset_options()
        return observations

    def step_async(self, actions: NDArray[Any]) -> None:
        self._actions = actions

    def step_wait(self) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any], list[dict[str, Any]]]:
        """Play one step. A game that ends is reset at once, and its info is that of its end."""
        observations, rewards, terminated, truncated, info = self.envs.step(self._actions)
        infos = _info_of_each_game(info)
        ended = terminated | truncated
        for index in np.flatnonzero(ended).tolist():
            self.reset_infos[index] = infos[index]
            (final,) = _info_of_each_game(info["final_info"], slice(index, index + 1))
            final["TimeLimit.truncated"] = not terminated[index]
            final["terminal_observation"] = info["final_obs"][index]
            infos[index] = final
        return observations, rewards.astype(np.float32), ended, infos

    def close(self) -> None:
        self.envs.close()

    def get_images(self) -> Sequence[NDArray[np.uint8] | None]:
        return self.envs.render() or [None] * self.num_envs

    def get_attr(self, attr_name: str, indices: _Indices = None) -> list[Any]:
        """Return an attribute of the batch, once for each game, with the spaces of a single one."""
        if attr_name in ("observation_space", "action_space"):
            attr_name = f"single_{attr_name}"
        value = getattr(self.envs, attr_name)
        return [value for _ in self._get_indices(indices)]

    def set_attr(self, attr_name: str, value: Any, indices: _Indices = None) -> None:
        raise UsageError(f"Cannot set {attr_name!r}: give it to MsPacmanVecEnv as an argument.")

    def env_method(
        self, method_name: str, *method_args: Any, indices: _Indices = None, **method_kwargs: Any
    ) -> list[Any]:
        raise UsageError(
            f"Cannot call {method_name!r} on each game, since they are one batch. Call it on the "
            "vector environment inside, which is `unwrapped.envs`."
        )

    def env_is_wrapped(
        self, wrapper_class: type[gymnasium.Wrapper], indices: _Indices = None
    ) -> list[bool]:
        return [False for _ in self._get_indices(indices)]


def _info_of_each_game(info: dict[str, Any], games: slice = slice(None)) -> list[dict[str, Any]]:
    """Turn the vector environment's dict of arrays into a dict for each of some games.

    This takes much of a step's time, and is twice as fast with the keys written out.
    """
    return [
        {
            "lives": lives,
            "score": score,
            "level": level,
            "episode_frame_number": frame,
            "phase": phase,
            "action_mask": action_mask,
            "events": events,
            "TimeLimit.truncated": False,
        }
        for lives, score, level, frame, phase, action_mask, events in zip(
            info["lives"][games].tolist(),
            info["score"][games].tolist(),
            info["level"][games].tolist(),
            info["episode_frame_number"][games].tolist(),
            info["phase"][games].tolist(),
            info["action_mask"][games],
            info["events"][games],
            strict=True,
        )
    ]
