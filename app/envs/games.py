"""A batch of arcade games, which the single and the vector environment both wrap.

It owns the arrays of records that `episodes.py` describes. One call of compiled code steps the
whole batch in place, and a second turns the displays into observations.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.display import DISPLAY, new_displays
from mspacbot.errors import UsageError
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.state import copy_state
from mspacbot.model.arcade.timing import FRAMES_PER_SECOND
from mspacbot.model.codes import NONE
from mspacbot.model.observation import Direction

from .episodes import (
    EPISODE,
    NEXT_EPISODE,
    NO_RESET,
    NO_SEED,
    OUTCOME,
    RULES,
    SEED_COUNT,
    Records,
    Rules,
    reseed_all,
    reset_all,
    step_all,
)
from .observers import Observer
from .saved_state import SavedState, as_bytes, copy_rows, up_to_date
from .settings import MOST_COUNT, Settings, check_whole
from .stacks import Stacks

# These are the columns of `Games.table`, which are the fields of an `Outcome`.
REWARD, TERMINATED, TRUNCATED = range(3)
INFO_KEYS = "lives", "score", "level", "episode_frame_number", "phase"
INFO_COLUMNS = slice(TRUNCATED + 1, TRUNCATED + 1 + len(INFO_KEYS))
EXITS_COLUMN = INFO_COLUMNS.stop
EVENT_COLUMNS = slice(EXITS_COLUMN + 1, None)
assert OUTCOME.names == ("reward", "terminated", "truncated", *INFO_KEYS, "exits", "events")

_USUAL_STACK = 4
"""Every game remembers the displays of at least so many steps, whatever its own `stack_num`, so
that its saved state can fill a stack of the size that nearly all Atari code uses."""
_ALL = slice(None)


class Games:
    """A batch of games. Each must be given a `seed` and then a `reset` before its first step.

    Attributes:
        episodes: An `Episode` for each game.
        displays: A `Display` for each game.
        outcomes: An `Outcome` for each game.
        seeded: For each game, whether it has been given a seed.
        space: The Gymnasium space of one game's observation.
        action_masks: [`Outcome.exits`, action]: 0 if the action pushes into a wall, and else 1.
        games_per_thread: The fewest games that are worth a thread.
        steps_per_second: The rate at which steps would pass on the real machine.
    """

    def __init__(
        self,
        count: int,
        settings: Settings,
        *,
        max_steps: int | None = None,
        autoreset: bool = False,
    ) -> None:
        """
        Args:
            count: The number of games.
            settings: The environment's arguments.
            max_steps: The steps after which an episode is truncated, or None for no limit.
            autoreset: Whether a game that has ended starts again in place of its next step.
        """
        self.episodes = np.zeros(count, EPISODE)
        self.displays = new_displays(count)
        self.outcomes = np.zeros(count, OUTCOME)
        self._past = np.zeros((count, max(settings.stack_num or 0, _USUAL_STACK) - 1), DISPLAY)
        self.seeded = np.zeros(count, np.bool_)
        self._rules = _rules_of(settings, max_steps, autoreset)
        self._first_level = settings.level
        self._timing = settings.frameskip, settings.latency

        self._observer = Observer(settings.obs_type, size=settings.picture_size)
        self._stacks = None
        if settings.stack_num:
            self._stacks = Stacks(self._observer, count, settings.stack_num)
        self.space = (self._stacks or self._observer).space()
        self.action_masks = _action_masks(settings.sticks)
        self.games_per_thread = self._observer.games_per_thread
        self.steps_per_second = FRAMES_PER_SECOND / float(np.mean(settings.frameskips))

    @property
    def table(self) -> NDArray[np.int64]:
        """A view of `outcomes` as numbers, of shape [games, columns]."""
        return self.outcomes.view(np.int64).reshape(len(self.outcomes), -1)

    def seed(self, index: int, seed: int | None, rng: np.random.Generator) -> None:
        """Choose the seed of one place's next game.

        Args:
            index: The place in the batch.
            seed: The seed. With None, it follows from the seed of the last game.
            rng: Supplies the seed if `seed` is None and the place has never had one.
        """
        if seed is not None:
            self.episodes["next_seed"][index] = checked_seed(seed)
        elif not self.seeded[index]:
            self.episodes["next_seed"][index] = rng.integers(SEED_COUNT)
        self.seeded[index] = True

    def first_level(self, level: int | None, seed: int | None) -> int:
        """What `reset` takes for a game, given the level and the seed that a user gave, if any.

        Either of them asks for a new game, where `episodic_life` would go on with the last.
        """
        if level is not None:
            return level
        return NEXT_EPISODE if seed is None else self._first_level

    def reset(self, levels: NDArray[np.int64]) -> None:
        """Begin a new episode in some games. `levels` is as for `episodes.reset_all`."""
        reset_all(self.episodes, self.displays, self._past, self.outcomes, self._rules, levels)
        if self._stacks:
            begun = np.flatnonzero(levels != NO_RESET)
            self._stacks.replace(begun, 0, copy_rows(self.displays, begun))
            self._stacks.pad(begun)

    def begin_step(self) -> None:
        """Get ready for one `step` of every part of the batch."""
        if self._stacks:
            self._stacks.turn()

    def step(
        self, actions: NDArray[np.int64], observations: NDArray[Any], part: slice = _ALL
    ) -> None:
        """Play one step, and update `outcomes`. `begin_step` must come first.

        Args:
            actions: Shape [games]. They must be valid, as compiled code checks no bounds.
            observations: An array from `empty`, into which the new observations are written.
            part: The games to step. Threads can step separate parts at once.
        """
        episodes, displays, past, outcomes = self.episodes, self.displays, self._past, self.outcomes
        if part is not _ALL:
            episodes, displays, past = episodes[part], displays[part], past[part]
            outcomes, actions, observations = outcomes[part], actions[part], observations[part]
        step_all(episodes, displays, past, outcomes, self._rules, actions)
        if not self._stacks:
            self._observer.fill(observations, displays)
            return
        self._stacks.add(displays, part)
        begun = np.flatnonzero(episodes["steps"] == 0)
        if len(begun):
            self._stacks.pad(begun + (part.start or 0))
        self._stacks.copy_to(observations, part)

    def empty(self) -> NDArray[Any]:
        """An uninitialised array for the observations of all games."""
        return np.empty((len(self.episodes), *self.space.shape), self.space.dtype)

    def observe(self, observations: NDArray[Any], part: slice = _ALL) -> NDArray[Any]:
        """Write some games' present observations into an array from `empty`, and return it."""
        if self._stacks:
            self._stacks.copy_to(observations[part], part)
        else:
            self._observer.fill(observations[part], self.displays[part])
        return observations

    def pictures(self, obs_type: str = "rgb") -> NDArray[np.uint8]:
        """Draw every game's screen at full size, in a new array of shape [games, ...]."""
        return Observer(obs_type).observe(self.displays)

    def game(self, index: int) -> Game:
        """A copy of one game, which can be stepped without changing the batch."""
        return Game.from_state(copy_state(self.episodes[index].state))

    def save(self, games: NDArray[np.int64]) -> SavedState:
        """Copy the state of the games with these numbers."""
        arrays = self.episodes, self.displays, self.outcomes, self._past
        return SavedState(self._timing, tuple(copy_rows(records, games) for records in arrays))

    def restore(
        self, saved: SavedState, games: NDArray[np.int64], seeds: Sequence[int | None] | None
    ) -> None:
        """Put saved games in the place of some of the batch. Nothing changes if this raises.

        Args:
            saved: What a user gave as a state. It has a game for each of `games`, or one for all.
            games: The numbers of the games to replace.
            seeds: For each of them, a seed from which to draw its chance anew, or None to keep it.
        """
        saved = self._checked_state(saved, len(games))
        new_seeds = np.full(len(self.episodes), NO_SEED)
        if seeds is not None:
            new_seeds[games] = _checked_seeds(seeds)

        episodes, displays, outcomes, past = saved.records
        # A deeper stack than was saved repeats its oldest observation.
        steps_ago = np.minimum(np.arange(self._past.shape[1]), past.shape[1] - 1)
        as_bytes(self.episodes)[games] = as_bytes(episodes)
        as_bytes(self.displays)[games] = as_bytes(displays)
        as_bytes(self.outcomes)[games] = as_bytes(outcomes)
        as_bytes(self._past)[games] = as_bytes(past)[:, steps_ago]
        self.seeded[games] = True
        if seeds is not None:
            reseed_all(self.episodes, new_seeds)
        if self._stacks:
            self._restack(self._stacks, games, to_draw=games[: len(saved)])

    def _checked_state(self, saved: SavedState, count: int) -> SavedState:
        saved = up_to_date(saved)
        if saved.timing != self._timing:
            frameskip, latency = saved.timing
            raise UsageError(
                f"This state needs an environment with frameskip={frameskip} and latency={latency}."
            )
        if len(saved) not in (1, count):
            raise UsageError(
                f"This state holds {len(saved)} games, and {count} are to be restored. Choose from "
                "it as from an array, such as with saved[0]."
            )
        return saved

    def _restack(
        self, stacks: Stacks, games: NDArray[np.int64], to_draw: NDArray[np.int64]
    ) -> None:
        """Make the stacks of restored games. If they are all alike, `to_draw` is only one."""
        stacks.replace(games, 0, copy_rows(self.displays, to_draw))
        for steps_ago in range(1, stacks.depth):
            stacks.replace(games, steps_ago, copy_rows(self._past[:, steps_ago - 1], to_draw))


def checked_seed(seed: Any) -> int:
    """Return a user's seed as compiled code takes it, or raise a `UsageError`."""
    check_whole("seed", seed, least=0)
    return int(seed) % SEED_COUNT


def _checked_seeds(seeds: Sequence[int | None]) -> Any:
    """Do as `checked_seed` for each, with `NO_SEED` for None. The usual kinds need no loop."""
    if isinstance(seeds, range) and 0 <= seeds.start <= seeds.stop < SEED_COUNT:
        return np.arange(seeds.start, seeds.stop, seeds.step)
    if isinstance(seeds, np.ndarray) and seeds.dtype.kind == "i" and (seeds >= 0).all():
        return seeds
    return [NO_SEED if seed is None else checked_seed(seed) for seed in seeds]


def _rules_of(settings: Settings, max_steps: int | None, autoreset: bool) -> Records:
    """Make an array of one `Rules`."""
    array = np.zeros(1, RULES)
    rules: Rules = array[0]
    rules.repeat_chance = settings.repeat_action_probability
    rules.least_frames, rules.most_frames = settings.frameskips[0], settings.frameskips[-1]
    rules.latency = settings.latency
    rules.level = settings.level
    rules.lives = settings.lives
    rules.most_idle_frames = settings.noop_max
    rules.last_step = max_steps or MOST_COUNT
    rules.last_frame = settings.max_num_frames_per_episode or MOST_COUNT
    array["sticks"][0, : len(settings.meanings)] = settings.sticks
    rules.fast = settings.fast
    rules.hard = settings.hard
    rules.ends_with_life = settings.terminal_on_life_loss
    rules.resumes_game = settings.episodic_life
    rules.skips_pauses = settings.skip_pauses
    rules.clips_reward = settings.reward_clipping
    rules.autoreset = autoreset
    return array


def _action_masks(sticks: NDArray[np.int64]) -> NDArray[np.int8]:
    """Make `Games.action_masks`, given each action's direction code."""
    # A set of exits has a bit for each direction code.
    every_set_of_exits = np.arange(2 ** len(Direction))[:, None]
    is_open = (every_set_of_exits & (1 << sticks)) != 0
    return (is_open | (sticks == NONE)).astype(np.int8)
