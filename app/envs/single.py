"""The arcade game as a Gymnasium environment."""

from typing import TYPE_CHECKING, Any

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from mspacbot.model.arcade.game import Game

from .ale_interface import AleInterface
from .games import EVENT_COLUMNS, EXITS_COLUMN, INFO_COLUMNS, INFO_KEYS, TRUNCATED, Games
from .saved_state import SavedState  # Pickles of version 1 look for it in this module.
from .settings import Settings, check_choice, checked_action, checked_level, checked_options

if TYPE_CHECKING:
    from .viewer import Viewer

_StepResult = tuple[NDArray[Any], float, bool, bool, dict[str, Any]]
"""Gymnasium's observation, reward, terminated, truncated and info."""

_ONLY_GAME = np.array([0])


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
            **settings: The fields of `Settings`, or the other keywords of ALE's environments.
        """
        check_choice("render_mode", render_mode, (None, *self.metadata["render_modes"]))
        self.settings = Settings.from_keywords(settings)
        self.render_mode = render_mode
        self._games = Games(1, self.settings)
        self._viewer: Viewer | None = None
        self.metadata = self.metadata | {"render_fps": round(self._games.steps_per_second)}
        self.observation_space = self._games.space
        self.action_space = gymnasium.spaces.Discrete(len(self.settings.meanings))

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[NDArray[Any], dict[str, Any]]:
        """Begin an episode, and return its first observation and info.

        A `seed` decides this episode and all later ones that have none. `options` may have the
        "level" on which this episode begins.
        """
        level = checked_level(checked_options(options, known=("level",)).get("level"))
        super().reset(seed=seed)
        self._games.seed(0, seed, self.np_random)
        self._games.reset(np.array([self._games.first_level(level, seed)]))
        observation, *_, info = self._finish_step(self._observe())
        return observation, info

    def step(self, action: Any) -> _StepResult:
        """Play `frameskip` frames. Return observation, reward, terminated, truncated and info."""
        games = self._started_games()
        actions = np.array([checked_action(action, self.settings.meanings)])
        observations = games.empty()
        games.begin_step()
        games.step(actions, observations)
        return self._finish_step(observations[0])

    def render(self) -> Any:
        """Return the screen, of shape [288, 224, 3], if `render_mode` is "rgb_array"."""
        games = self._started_games()
        if self.render_mode == "rgb_array":
            return games.pictures()[0]
        if self.render_mode is None:
            gymnasium.logger.warn('To render, make the environment with render_mode="rgb_array".')
        return None

    def close(self) -> None:
        """Close the window, if there is one."""
        if self._viewer:
            self._viewer.close()
        self._viewer = None

    def get_game(self) -> Game:
        """Return a copy of the game as it stands, with the chance that is still to come."""
        return self._started_games().game(0)

    def clone_state(self) -> SavedState:
        """Return a copy of the game's state, which can be pickled or given to `restore_state`."""
        return self._started_games().save(_ONLY_GAME)

    def restore_state(self, state: SavedState, seed: int | None = None) -> NDArray[Any]:
        """Go back to a state from `clone_state`, and return its observation.

        Args:
            state: One game, from any environment with the same `frameskip` and `latency`.
            seed: Draws anew whatever chance has not shown yet. Without it, the same actions give
                the same future as they did after the state was saved.
        """
        self._games.restore(state, _ONLY_GAME, None if seed is None else [seed])
        return self._observe()

    # The next three are what wrappers that were written for ALE ask of an environment.

    def get_action_meanings(self) -> list[str]:
        """Return the name of each action."""
        return list(self.settings.meanings)

    @property
    def ale(self) -> AleInterface:
        """Stands in for ALE's emulator, from which wrappers take the lives and the screen."""
        return AleInterface(self._games)

    @property
    def _frameskip(self) -> int | tuple[int, int]:
        return self.settings.frameskip

    def _started_games(self) -> Games:
        if not self._games.seeded[0]:
            raise ResetNeeded("Call env.reset() first.")
        return self._games

    def _observe(self) -> NDArray[Any]:
        return self._games.observe(self._games.empty())[0]

    def _finish_step(self, observation: NDArray[Any]) -> _StepResult:
        """Show the game if it has a window, and put its outcome into Gymnasium's form."""
        if self.render_mode == "human":
            self._show_in_window()
        row = self._games.table[0]
        numbers = row.tolist()
        info = dict(zip(INFO_KEYS, numbers[INFO_COLUMNS], strict=True))
        info["action_mask"] = self._games.action_masks[numbers[EXITS_COLUMN]].copy()
        info["events"] = row[EVENT_COLUMNS].copy()
        reward, terminated, truncated = numbers[: TRUNCATED + 1]
        return observation, float(reward), bool(terminated), bool(truncated), info

    def _show_in_window(self) -> None:
        if self._viewer is None:
            from .viewer import Viewer  # This loads pygame, which nothing else here needs.

            self._viewer = Viewer(self._games.steps_per_second)
        self._viewer.show(self._games.pictures()[0])
