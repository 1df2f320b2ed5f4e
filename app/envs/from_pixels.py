"""The observations `grid` and `objects`, made from an environment's pictures.

A Bot that only watches reads each picture. What it sees is completed from its model, and from the
last picture where this one does not tell, since an array has no way to say "unknown". The result
goes through the same observer as our own environment's state does.
"""

from dataclasses import replace
from typing import Any

import gymnasium
from gymnasium.spaces import Discrete
from numpy.typing import NDArray

from mspacbot.cabinet.display import new_displays, show
from mspacbot.cabinet.view import view_of
from mspacbot.model.events import Event
from mspacbot.model.observation import Direction, Mode, Observation, Phase

from .observers import Observer
from .settings import check_choice
from .source import Watcher, source_of
from .tiles import full_mazes


class FromPixels(gymnasium.Wrapper[Any, Any, Any, Any], gymnasium.utils.RecordConstructorArgs):
    """Reads the pictures of ALE's Ms. Pac-Man, or of our environment, as the Bot does."""

    def __init__(self, env: gymnasium.Env[Any, Any], obs_type: str = "objects") -> None:
        check_choice("obs_type", obs_type, ("grid", "objects"))
        self._source = source_of(env, "FromPixels")
        gymnasium.utils.RecordConstructorArgs.__init__(self, obs_type=obs_type)
        gymnasium.Wrapper.__init__(self, env)
        self._observer, self._displays = Observer(obs_type, self._source.edition), new_displays(1)
        self.observation_space = self._observer.space()
        self._forget()
        self._watcher.bot.warm_up()

    @property
    def events(self) -> tuple[Event, ...]:
        """What has happened, as far as the last picture settles it."""
        return self._watcher.events

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[NDArray[Any], dict[str, Any]]:
        picture, info = self.env.reset(seed=seed, options=options)
        self._forget()
        return self._read(picture), info

    def step(self, action: Any) -> tuple[NDArray[Any], Any, bool, bool, dict[str, Any]]:
        picture, reward, terminated, truncated, info = self.env.step(action)
        if self.action_space == Discrete(len(self._source.meanings)):
            # Knowing the stick helps the Bot to follow her. A diagonal counts as no stick.
            direction = self._source.meanings[int(action)].removesuffix("FIRE")
            self._watcher.bot.note_move(Direction.__members__.get(direction))
        return self._read(picture), reward, terminated, truncated, info

    def _forget(self) -> None:
        self._watcher = Watcher(self._source, None)
        self.seen: Observation = self._watcher.bot.edition.new_game().observe()
        """The last observation in the game's own pixels."""

    def _read(self, picture: Any) -> NDArray[Any]:
        seen, game = self._watcher.step(picture).state, self._watcher.bot.game
        self.seen = _merged(self.seen, _with_belief(seen, game.observe()) if game else seen)
        show(self._displays[0], view_of(self.seen, full_mazes(self._source.edition)), True)
        return self._observer.observe(self._displays)[0]


def _with_belief(seen: Observation, believed: Observation) -> Observation:
    """Improve what a picture shows with what the model has at the same moment.

    The model knows when a pill that Ms. Pac-Man hides has been eaten. And if every ghost is seen
    where the model has one, it knows best which is which and how each moves.
    """
    if seen.pills is not None and believed.pills is not None and seen.maze == believed.maze:
        seen = replace(seen, pills=seen.pills * (believed.pills != 0))
    places = [(ghost.x, ghost.y, ghost.mode) for ghost in believed.ghosts if ghost]
    if all((ghost.x, ghost.y, ghost.mode) in places for ghost in seen.ghosts if ghost):
        flashing = any(ghost.flashing for ghost in seen.ghosts if ghost)
        ghosts = (
            ghost and replace(ghost, flashing=flashing and ghost.mode is Mode.FRIGHTENED)
            for ghost in believed.ghosts
        )
        return replace(seen, ghosts=tuple(ghosts))
    return seen


def _merged(old: Observation, new: Observation) -> Observation:
    """Keep from `old` whatever `new` does not tell, and all of it while she is dying."""
    pills = new.likely_pills if new.pills is None else new.pills
    if new.maze is None or pills is None or new.phase is old.phase is Phase.DYING:
        return old
    absent = len(new.ghosts) - new.ghost_count  # A variant lacks the first ones.
    ghosts = [ghost or before for ghost, before in zip(new.ghosts, old.ghosts, strict=True)]
    return replace(
        new,
        level=new.level or old.level,
        spare_lives=old.spare_lives if new.spare_lives is None else new.spare_lives,
        pac=new.pac or old.pac,
        ghosts=(None,) * absent + tuple(ghosts[absent:]),
        pills=pills,
    )
