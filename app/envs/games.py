"""A batch of games with their observer: all that the single and the vector environment share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.display import new_displays
from mspacbot.model.arcade.timing import FRAMES_PER_SECOND

from .episodes import EPISODE, OUTCOME, REST, RULES, SEEDS, START, step_all
from .observers import Observer
from .settings import Settings, check_whole


class Games:
    def __init__(
        self,
        count: int,
        settings: Settings,
        rendered: bool,
        max_steps: int = 0,
        autoreset: bool = False,
    ) -> None:
        self.observer = Observer(settings.obs_type)
        self.steps_per_second = FRAMES_PER_SECOND / settings.frameskip
        self.episodes, self.displays = np.zeros(count, EPISODE), new_displays(count)
        self.outcomes = np.zeros(count, OUTCOME)
        self.seeded = np.zeros(count, np.bool_)
        drawn = rendered or settings.obs_type == "rgb"
        rules = vars(settings) | {"drawn": drawn, "max_steps": max_steps, "autoreset": autoreset}
        self._rules = np.array([tuple(rules[name] for name in RULES.names or ())], RULES)

    def seed(self, index: int, seed: int | None, chance: np.random.Generator) -> None:
        """Choose a game's next seed. None leaves it to the last seed or, without one, to chance."""
        if seed is not None:
            check_whole("seed", seed, 0)
            self.episodes["next_seed"][index] = int(seed) % SEEDS
        elif not self.seeded[index]:
            self.episodes["next_seed"][index] = chance.integers(SEEDS)
        self.seeded[index] = True

    def step(
        self, actions: NDArray[np.int64], observations: NDArray[Any], part: slice | None = None
    ) -> None:
        """Step all games, or a part of them, and fill in their observations."""
        arrays = self.episodes, self.displays, self.outcomes, actions, observations
        if part is not None:
            arrays = tuple(array[part] for array in arrays)  # type: ignore[assignment]
        episodes, displays, outcomes, actions, observations = arrays
        step_all(episodes, displays, outcomes, self._rules[0], actions)
        self.observer.fill(observations, displays)

    def restart(self, which: NDArray[np.bool_]) -> None:
        actions = np.where(which, START, REST)
        step_all(self.episodes, self.displays, self.outcomes, self._rules[0], actions)

    def pictures(self) -> NDArray[np.uint8]:
        return Observer("rgb").observe(self.displays)
