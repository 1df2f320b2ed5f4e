"""A batch of arcade games, which the single and the vector environment both wrap.

Each game is one element of three arrays of records. Its `Episode` is the game itself, its `Display`
is what a player would see of it, and its `Outcome` is what the last step returned. One call of
compiled code steps the whole batch in place, and a second turns the displays into observations.

Users pickle these records, in a `SavedState`. Their fields must keep their names, types and order.
"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.display import Display, advance_to, new_displays, start
from mspacbot.cabinet.view import view_state
from mspacbot.model.arcade.flow import start_game
from mspacbot.model.arcade.state import State
from mspacbot.model.arcade.stepping import step_many
from mspacbot.model.arcade.timing import FRAMES_PER_SECOND
from mspacbot.model.codes import DYING, GAME_OVER, NONE
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Int32, Struct, UInt8, UInt64, dtype_of

from .observers import Observer
from .settings import MOST_KEY_LATENCY, STICKS, Settings, check_whole

_SEED_COUNT = 2**63
"""Seeds are taken modulo this, so that they fit the signed integer that the model takes."""
_SEED_MULTIPLIER, _SEED_INCREMENT = 2862933555777941757, 3037000493
"""A linear congruential generator makes each episode's seed from the one before. Other numbers
would change the episodes that follow a user's seed or saved state."""

_STICKS_KEPT = 32
"""The number of steps whose stick is remembered. It must cover the longest latency when a step is
one frame, and it is part of the layout of a saved state."""
assert _STICKS_KEPT > MOST_KEY_LATENCY + 1

_RESTART = -1
"""In place of an action, this begins a new episode."""
_SKIP = -2
"""In place of an action, this leaves the game as it is."""


class Rules(Struct):
    """The settings that all games of a batch share, in the form that compiled code takes."""

    frameskip: Int32  # The frames in a step.
    latency: Int32  # The frames by which each action arrives late.
    level: Int32  # The first level of an episode.
    max_steps: Int32  # An episode is truncated after this many steps. 0 means never.
    fast: Bool  # The machine has the speed-up chip.
    hard: Bool  # The machine's difficulty switch is on.
    terminal_on_life_loss: Bool  # An episode ends when Ms. Pac-Man is first caught.
    drawn: Bool  # Pictures are wanted, so the display's animations must see every frame.
    autoreset: Bool  # A game that has ended starts again in place of its next step.


class Episode(Struct):
    """One game, with all that is hidden from the player."""

    state: State  # The model's state of the game.
    next_seed: UInt64  # The seed of the episode after this one.
    steps: Int32  # The steps taken in this episode.
    # The direction code that each recent step chose, at the step's number modulo the length.
    sticks: Annotated[list[UInt8], _STICKS_KEPT]


class Outcome(Struct):
    """What a game's last step or reset returned, apart from the observation."""

    reward: Int32  # The points scored in the step.
    terminated: Bool  # The game itself has ended the episode.
    truncated: Bool  # The episode has reached `Rules.max_steps`.
    lives: Int32  # The lives that are left, including the one in play.
    score: Int32  # The points scored in the episode.
    level: Int32  # The level in play, from 1.
    episode_frame_number: Int32  # The frames since the episode began.


INFO_KEYS = "lives", "score", "level", "episode_frame_number"
"""The last fields of an `Outcome`, in order. They make up Gymnasium's `info`."""

_RULES, _EPISODE, _OUTCOME = dtype_of(Rules), dtype_of(Episode), dtype_of(Outcome)


class Games:
    """A batch of games. Each must be given a `seed` and then a `restart` before its first step.

    Attributes:
        episodes: An `Episode` for each game.
        displays: A `Display` for each game.
        outcomes: An `Outcome` for each game.
        seeded: For each game, whether it has been given a seed.
        observer: Turns displays into the observations that the settings ask for.
        steps_per_second: The rate at which steps would pass on the real machine.
    """

    def __init__(
        self,
        count: int,
        settings: Settings,
        *,
        rendered: bool,
        max_steps: int = 0,
        autoreset: bool = False,
    ) -> None:
        """
        Args:
            count: The number of games.
            settings: The environment's arguments.
            rendered: Whether `pictures` will be called.
            max_steps: The steps after which an episode is truncated, or 0 for no limit.
            autoreset: Whether a game that has ended starts again in place of its next step.
        """
        self.episodes = np.zeros(count, _EPISODE)
        self.displays = new_displays(count)
        self.outcomes = np.zeros(count, _OUTCOME)
        self.seeded = np.zeros(count, np.bool_)
        self.observer = Observer(settings.obs_type)
        self.steps_per_second = FRAMES_PER_SECOND / settings.frameskip

        self._rules = np.zeros(1, _RULES)
        rules: Rules = self._rules[0]
        rules.frameskip = settings.frameskip
        rules.latency = settings.latency
        rules.level = settings.level
        rules.max_steps = max_steps
        rules.fast = settings.fast
        rules.hard = settings.hard
        rules.terminal_on_life_loss = settings.terminal_on_life_loss
        rules.drawn = rendered or settings.obs_type == "rgb"
        rules.autoreset = autoreset

    def seed(self, index: int, seed: int | None, rng: np.random.Generator) -> None:
        """Choose the seed of one game's next episode.

        Args:
            index: The game's place in the batch.
            seed: The seed. With None, it follows from the seed of the game's last episode.
            rng: Supplies the seed if `seed` is None and the game has never had one.
        """
        if seed is not None:
            check_whole("seed", seed, least=0)
            self.episodes["next_seed"][index] = int(seed) % _SEED_COUNT
        elif not self.seeded[index]:
            self.episodes["next_seed"][index] = rng.integers(_SEED_COUNT)
        self.seeded[index] = True

    def restart(self, which: NDArray[np.bool_]) -> None:
        """Begin a new episode in each game for which `which`, of shape [games], is true."""
        actions = np.where(which, _RESTART, _SKIP)
        _step_all(self.episodes, self.displays, self.outcomes, self._rules[0], actions)

    def step(
        self, actions: NDArray[np.int64], observations: NDArray[Any], part: slice | None = None
    ) -> None:
        """Play one step, and update `outcomes`.

        Args:
            actions: Shape [games]. They must be valid, as compiled code checks no bounds.
            observations: Shape [games, ...]. The new observations are written here.
            part: The games to step, or None for all. Threads can step separate parts at once.
        """
        episodes, displays, outcomes = self.episodes, self.displays, self.outcomes
        if part is not None:
            episodes, displays, outcomes = episodes[part], displays[part], outcomes[part]
            actions, observations = actions[part], observations[part]
        _step_all(episodes, displays, outcomes, self._rules[0], actions)
        self.observer.fill(observations, displays)

    def pictures(self) -> NDArray[np.uint8]:
        """Draw every game's screen in RGB, in a new array of shape [games, height, width, 3]."""
        return Observer("rgb").observe(self.displays)


@routine
def _step_all(
    episodes: NDArray[Any],
    displays: NDArray[Any],
    outcomes: NDArray[Any],
    rules: Rules,
    actions: NDArray[np.int64],
) -> None:
    """Step or restart each game, in place.

    Args:
        episodes: An `Episode` for each game.
        displays: A `Display` for each game.
        outcomes: An `Outcome` for each game.
        rules: The settings of the batch.
        actions: For each game, one of the environment's actions, `_RESTART` or `_SKIP`.
    """
    for index in range(len(episodes)):
        action = actions[index]
        if action == _SKIP:
            continue
        outcome: Outcome = outcomes[index]
        if action == _RESTART or (rules.autoreset and (outcome.terminated or outcome.truncated)):
            _restart(episodes[index], displays[index], outcome, rules)
        else:
            _step(episodes[index], displays[index], outcome, rules, action)


@routine
def _restart(episode: Episode, display: Display, outcome: Outcome, rules: Rules) -> None:
    """Begin a new episode in one game. Its seed does not depend on how the last one was played."""
    seed = episode.next_seed
    following_seed = seed * np.uint64(_SEED_MULTIPLIER) + np.uint64(_SEED_INCREMENT)
    episode.next_seed = following_seed % np.uint64(_SEED_COUNT)
    episode.steps = 0
    for slot in range(_STICKS_KEPT):
        episode.sticks[slot] = NONE

    state = episode.state
    state.fast, state.hard = rules.fast, rules.hard
    start_game(state, np.int64(seed), rules.level)  # type: ignore[arg-type]
    view_state(display.now, state)
    start(display, display.now)

    outcome.reward = 0
    outcome.terminated = outcome.truncated = False
    _fill_info(outcome, state)


@kernel
def _step(episode: Episode, display: Display, outcome: Outcome, rules: Rules, action: int) -> None:
    """Play one step of one game.

    Args:
        episode: The game, which is moved on by `rules.frameskip` frames.
        display: Its display, which is brought up to date.
        outcome: The outcome of its previous step, which is replaced by that of this one.
        rules: The settings of the batch.
        action: One of the environment's actions.
    """
    state, score_before = episode.state, outcome.score
    episode.sticks[episode.steps % _STICKS_KEPT] = STICKS[action]
    _play_frames(episode, display, rules)
    episode.steps += 1

    _fill_info(outcome, state)
    outcome.reward = outcome.score - score_before
    outcome.terminated = (
        state.phase == GAME_OVER
        or outcome.lives == 0
        or (rules.terminal_on_life_loss and _is_losing_a_life(state))
    )
    outcome.truncated = 0 < rules.max_steps <= episode.steps


@kernel
def _play_frames(episode: Episode, display: Display, rules: Rules) -> None:
    """Play the frames of one step, each with the stick that was chosen `latency` frames earlier.

    Unless the latency is a whole number of steps, the stick changes in the middle of the step. With
    a frame skip of 4 and a latency of 5, step 10 plays one frame with the stick that step 8 chose,
    and then three with that of step 9.
    """
    steps_late, change_frame = divmod(rules.latency, rules.frameskip)
    last_frame = rules.frameskip - 1
    frame = 0
    while frame <= last_frame:
        if frame < change_frame:
            chosen_in, stop_at = episode.steps - steps_late - 1, change_frame
        else:
            chosen_in, stop_at = episode.steps - steps_late, last_frame
        # Without pictures, the model may take many frames at once. It only has to stop before the
        # last one, because an observation shows the sprites a frame late.
        most_frames = 1 if rules.drawn else max(stop_at - frame, 1)
        if frame == last_frame and not rules.drawn:
            view_state(display.late, episode.state)
        frame += step_many(episode.state, episode.sticks[chosen_in % _STICKS_KEPT], most_frames)
        if rules.drawn:
            advance_to(display, episode.state)
    view_state(display.now, episode.state)


@kernel
def _is_losing_a_life(state: State) -> bool:
    """Whether Ms. Pac-Man has been caught, and the model has yet to take the life away.

    Being caught just as she clears the maze costs no life.
    """
    return state.phase == DYING and state.pills_left > 0


@kernel
def _fill_info(outcome: Outcome, state: State) -> None:
    """Set the fields that `INFO_KEYS` names."""
    outcome.lives = state.lives
    if _is_losing_a_life(state):
        outcome.lives -= 1
    outcome.score = state.score
    outcome.level = state.level
    outcome.episode_frame_number = state.frame
