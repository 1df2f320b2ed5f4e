"""The arcade game as a Gymnasium environment."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from mspacbot.errors import UsageError

from .episodes import INFO, Records
from .games import Games
from .settings import MEANINGS, Settings, check_choice, checked_action

if TYPE_CHECKING:
    from .viewer import Viewer


@dataclass(frozen=True, eq=False)
class SavedState:
    """All that decides how a game goes on, with the keys on their way and the seeds to come."""

    timing: tuple[int, int]
    """The frameskip and the latency."""
    records: tuple[Records, ...]
    version: int = 1


class MsPacmanEnv(gymnasium.Env[NDArray[Any], Any]):
    """`mspacbot/MsPacman-v0`. docs/guide/gymnasium.md describes it, and `Settings` its keywords."""

    metadata = {"render_modes": ["human", "rgb_array"], "render_fps": 15}  # noqa: RUF012

    def __init__(self, *, render_mode: str | None = None, **settings: Any) -> None:
        check_choice("render_mode", render_mode, (None, *self.metadata["render_modes"]))
        self.settings, self.render_mode = Settings(**settings), render_mode
        self._games = Games(1, self.settings, rendered=render_mode is not None)
        self._viewer: Viewer | None = None
        self.metadata = self.metadata | {"render_fps": round(self._games.steps_per_second)}
        self.observation_space = self._games.observer.space()
        self.action_space = gymnasium.spaces.Discrete(len(MEANINGS))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[NDArray[Any], dict[str, Any]]:
        super().reset(seed=seed)
        self._games.seed(0, seed, self.np_random)
        self._games.restart(np.ones(1, np.bool_))
        observation, *_, info = self._result(self._games.observer.observe(self._games.displays))
        return observation, info

    def step(self, action: Any) -> tuple[NDArray[Any], float, bool, bool, dict[str, Any]]:
        self._need_reset()
        observations = self._games.observer.empty(1)
        self._games.step(np.array([checked_action(action)]), observations)
        return self._result(observations)

    def render(self) -> Any:
        self._need_reset()
        if self.render_mode == "rgb_array":
            return self._games.pictures()[0]
        if self.render_mode is None:
            gymnasium.logger.warn('To render, make the environment with render_mode="rgb_array".')
        return None

    def close(self) -> None:
        if self._viewer:
            self._viewer.close()
        self._viewer = None

    def get_action_meanings(self) -> list[str]:
        return list(MEANINGS)

    def clone_state(self) -> SavedState:
        self._need_reset()
        return SavedState(self._timing, tuple(records.copy() for records in self._records))

    def restore_state(self, state: SavedState) -> NDArray[Any]:
        """Go back to a state from `clone_state`, and return its observation."""
        if not isinstance(state, SavedState):
            raise UsageError(f"restore_state takes what clone_state gave, not {type(state)}")
        if [saved.dtype for saved in state.records] != [own.dtype for own in self._records]:
            raise UsageError("This state was saved by another version of mspacbot.")
        if state.timing != self._timing:
            raise UsageError(
                "This state needs an environment with frameskip={} and latency={}.".format(
                    *state.timing
                )
            )
        for own, saved in zip(self._records, state.records, strict=True):
            own[:] = saved
        self._games.seeded[0] = True
        return self._games.observer.observe(self._games.displays)[0]

    @property
    def _timing(self) -> tuple[int, int]:
        return self.settings.frameskip, self.settings.latency

    @property
    def _records(self) -> tuple[Records, ...]:
        return self._games.episodes, self._games.displays, self._games.outcomes

    def _need_reset(self) -> None:
        if not self._games.seeded[0]:
            raise ResetNeeded("Call env.reset() first.")

    def _result(
        self, observations: NDArray[Any]
    ) -> tuple[NDArray[Any], float, bool, bool, dict[str, Any]]:
        if self.render_mode == "human":
            from .viewer import Viewer

            self._viewer = self._viewer or Viewer(self._games.steps_per_second)
            self._viewer.show(self._games.pictures()[0])
        reward, terminated, truncated, *info = self._games.outcomes.item(0)
        return (
            observations[0],
            float(reward),
            terminated,
            truncated,
            dict(zip(INFO, info, strict=True)),
        )
