"""Starting and stepping a batch of games, in compiled code."""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.display import Display, advance_to, start
from mspacbot.cabinet.view import view_state
from mspacbot.model.arcade.flow import start_game
from mspacbot.model.arcade.state import State
from mspacbot.model.arcade.stepping import step_many
from mspacbot.model.codes import DYING, GAME_OVER, NONE
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Int32, Struct, UInt8, UInt64, dtype_of

from .settings import MOST_KEY_LATENCY, STICKS

Records = np.ndarray[Any, Any]

SEEDS = 2**63
_KEPT = 1 << (MOST_KEY_LATENCY + 1).bit_length()  # steps for which a stick may still be needed


class Rules(Struct):
    """What all games of a batch share."""

    frameskip: Int32
    latency: Int32
    level: Int32
    max_steps: Int32  # 0 for no limit
    fast: Bool
    hard: Bool
    terminal_on_life_loss: Bool
    drawn: Bool  # pictures are wanted, so the display must see every frame
    autoreset: Bool  # a game that has ended starts again in place of its next step


class Episode(Struct):
    state: State
    next_seed: UInt64
    steps: Int32
    sticks: Annotated[list[UInt8], _KEPT]  # by step, round and round


class Outcome(Struct):
    """Of the last step. From `lives` on it is the info."""

    reward: Int32
    terminated: Bool
    truncated: Bool
    lives: Int32
    score: Int32
    level: Int32
    episode_frame_number: Int32


RULES, EPISODE, OUTCOME = dtype_of(Rules), dtype_of(Episode), dtype_of(Outcome)
INFO = tuple(Outcome.__annotations__)[3:]


@kernel
def _report(outcome: Outcome, state: State) -> None:
    """A life is lost when she is caught, unless she has just cleared the maze."""
    outcome.lives = state.lives - (state.phase == DYING and state.pills_left > 0)
    outcome.score, outcome.level = state.score, state.level
    outcome.episode_frame_number = state.frame


@routine
def _start(episode: Episode, display: Display, outcome: Outcome, rules: Rules) -> None:
    """Each seed leads to the next, whatever is played, by a linear congruential generator."""
    state, seed = episode.state, episode.next_seed
    episode.next_seed = (seed * np.uint64(2862933555777941757) + np.uint64(3037000493)) & np.uint64(
        SEEDS - 1
    )
    episode.steps = 0
    for step in range(_KEPT):
        episode.sticks[step] = NONE
    state.fast, state.hard = rules.fast, rules.hard
    start_game(state, np.int64(seed), rules.level)  # type: ignore[arg-type]
    view_state(display.now, state)
    start(display, display.now)
    outcome.reward, outcome.terminated, outcome.truncated = 0, False, False
    _report(outcome, state)


@kernel
def _play(episode: Episode, display: Display, rules: Rules) -> None:
    """One step's frames. With a latency, the first of them may still have an older stick."""
    late_steps, switch = divmod(rules.latency, rules.frameskip)
    due, last, frame = episode.steps - late_steps, rules.frameskip - 1, 0
    while frame <= last:
        older = frame < switch
        most = 1 if rules.drawn else max((switch if older else last) - frame, 1)
        if frame == last and not rules.drawn:
            view_state(display.late, episode.state)
        frame += step_many(episode.state, episode.sticks[(due - older) % _KEPT], most)
        if rules.drawn:
            advance_to(display, episode.state)
    view_state(display.now, episode.state)


@kernel
def _step(episode: Episode, display: Display, outcome: Outcome, rules: Rules, action: int) -> None:
    state, score = episode.state, outcome.score
    episode.sticks[episode.steps % _KEPT] = STICKS[action]
    _play(episode, display, rules)
    episode.steps += 1
    _report(outcome, state)
    outcome.reward = outcome.score - score
    caught = outcome.lives < state.lives
    outcome.terminated = (
        state.phase == GAME_OVER or outcome.lives == 0 or (rules.terminal_on_life_loss and caught)
    )
    outcome.truncated = 0 < rules.max_steps <= episode.steps


START, REST = -1, -2
"""In place of an action: begin a new game, or leave this one alone."""


@routine
def step_all(
    episodes: Records, displays: Records, outcomes: Records, rules: Rules, actions: NDArray[Any]
) -> None:
    for index in range(len(episodes)):
        action, outcome = actions[index], outcomes[index]
        if action == REST:
            continue
        if action == START or (rules.autoreset and (outcome.terminated or outcome.truncated)):
            _start(episodes[index], displays[index], outcome, rules)
        else:
            _step(episodes[index], displays[index], outcome, rules, action)
