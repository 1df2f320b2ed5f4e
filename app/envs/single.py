"""The arcade game as a Gymnasium environment."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from mspacbot.errors import UsageError

from .games import INFO_KEYS, Games
from .settings import MEANINGS, Settings, check_choice, checked_action

if TYPE_CHECKING:
    from .viewer import Viewer

_StepResult = tuple[NDArray[Any], float, bool, bool, dict[str, Any]]
"""Gymnasium's observation, reward, terminated, truncated and info."""


@dataclass(frozen=True, eq=False)
class SavedState:
    """All that decides how a game goes on, including delayed actions and later episodes' seeds.

    Users pickle these, so the class must keep its module, its name and its fields.
    """

    timing: tuple[int, int]
    """The `frameskip` and the `latency` of the environment that saved it."""
    records: tuple[NDArray[Any], ...]
    """The game's `Episode`, `Display` and `Outcome`, each in an array of one element."""
    version: int = 1
    """The version of this format."""


class MsPacmanEnv(gymnasium.Env[NDArray[Any], Any]):
    """`mspacbot/MsPacman-v0`: one game of arcade Ms. Pac-Man, played on our model of its rules.

    An action is 0 for none, 1 for up, 2 for right, 3 for left or 4 for down, and the reward is the
    points scored. An episode ends when the last life is lost or the last level is cleared.
    docs/guide/gymnasium.md describes the observations.
    """

    metadata = {"render_modes": ["human", "rgb_array"], "render_fps": 15}  # noqa: RUF012

    def __init__(self, *, render_mode: str | None = None, **settings: Any) -> None:
        """
        Args:
            render_mode: "rgb_array" makes `render` return a picture, and "human" shows each step in
                a window, at the game's speed.
            **settings: The fields of `Settings`.
        """
        check_choice("render_mode", render_mode, (None, *self.metadata["render_modes"]))
        self.settings = Settings(**settings)
        self.render_mode = render_mode
        self._games = Games(1, self.settings, rendered=render_mode is not None)
        self._viewer: Viewer | None = None
        self.metadata = self.metadata | {"render_fps": round(self._games.steps_per_second)}
        self.observation_space = self._games.observer.space()
        self.action_space = gymnasium.spaces.Discrete(len(MEANINGS))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[NDArray[Any], dict[str, Any]]:
        """Begin an episode, and return its first observation and info.

        A `seed` decides this episode and all later ones that have none. `options` is not used.
        """
        super().reset(seed=seed)
        self._games.seed(0, seed, self.np_random)
        self._games.restart(np.array([True]))
        observation, *_, info = self._finish_step(self._observe())
        return observation, info

    def step(self, action: Any) -> _StepResult:
        """Play `frameskip` frames. Return observation, reward, terminated, truncated and info."""
        self._require_reset()
        observations = self._games.observer.empty(1)
        self._games.step(np.array([checked_action(action)]), observations)
        return self._finish_step(observations[0])

    def render(self) -> Any:
        """Return the screen, of shape [288, 224, 3], if `render_mode` is "rgb_array"."""
        self._require_reset()
        if self.render_mode == "rgb_array":
            return self._games.pictures()[0]
        if self.render_mode is None:
            gymnasium.logger.warn('To render, make the environment with render_mode="rgb_array".')
        return None

    def close(self) -> None:
        """Close the window, if there is one."""
        if self._viewer:
            self._viewer.close()
        self._viewer = None

    def get_action_meanings(self) -> list[str]:
        """Return the name of each action, as ALE's environments do."""
        return list(MEANINGS)

    def clone_state(self) -> SavedState:
        """Return a copy of the game's state, which can be pickled or given to `restore_state`."""
        self._require_reset()
        return SavedState(
            timing=self._timing, records=tuple(records.copy() for records in self._records)
        )

    def restore_state(self, state: SavedState) -> NDArray[Any]:
        """Go back to a state from `clone_state`, and return its observation.

        The state can be from any environment with the same `frameskip` and `latency`.
        """
        if not isinstance(state, SavedState):
            raise UsageError(f"restore_state takes what clone_state gave, not {type(state)}")
        if [saved.dtype for saved in state.records] != [own.dtype for own in self._records]:
            raise UsageError("This state was saved by another version of mspacbot.")
        if state.timing != self._timing:
            frameskip, latency = state.timing
            raise UsageError(
                f"This state needs an environment with frameskip={frameskip} and latency={latency}."
            )
        for own, saved in zip(self._records, state.records, strict=True):
            own[:] = saved
        self._games.seeded[0] = True
        return self._observe()

    @property
    def _timing(self) -> tuple[int, int]:
        return self.settings.frameskip, self.settings.latency

    @property
    def _records(self) -> tuple[NDArray[Any], ...]:
        return self._games.episodes, self._games.displays, self._games.outcomes

    def _require_reset(self) -> None:
        if not self._games.seeded[0]:
            raise ResetNeeded("Call env.reset() first.")

    def _observe(self) -> NDArray[Any]:
        return self._games.observer.observe(self._games.displays)[0]

    def _finish_step(self, observation: NDArray[Any]) -> _StepResult:
        """Show the game if it has a window, and put its outcome into Gymnasium's form."""
        if self.render_mode == "human":
            self._show_in_window()
        # One call of `item` turns all the fields of the `Outcome` into Python's own types.
        reward, terminated, truncated, *info_values = self._games.outcomes.item(0)
        info = dict(zip(INFO_KEYS, info_values, strict=True))
        return observation, float(reward), terminated, truncated, info

    def _show_in_window(self) -> None:
        if self._viewer is None:
            from .viewer import Viewer  # This loads pygame, which nothing else here needs.

            self._viewer = Viewer(self._games.steps_per_second)
        self._viewer.show(self._games.pictures()[0])
