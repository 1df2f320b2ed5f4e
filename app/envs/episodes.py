"""The rules of the environment, in compiled code: how an episode begins, steps and ends.

Each game of a batch is one element of four arrays of records. Its `Episode` is the game itself, its
`Display` is what a player would see of it, its row of the *past* holds its displays after the last
few steps, and its `Outcome` is what the last step returned.

Users pickle these records, in a `SavedState`. A change to their fields needs a new version of that.
"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.display import Display, advance_to, start
from mspacbot.cabinet.view import view_state
from mspacbot.model.arcade.flow import can_move, start_game
from mspacbot.model.arcade.grid import EXITS, PILL_KIND
from mspacbot.model.arcade.state import State
from mspacbot.model.arcade.stepping import reseed, step_many
from mspacbot.model.codes import DYING, GAME_OVER, GHOST_EATEN, LEVEL_CLEAR, NONE, READY
from mspacbot.model.jit import kernel, routine, shared
from mspacbot.model.records import Bool, Float, Int32, Int64, Struct, UInt8, UInt64, dtype_of

from .settings import FULL_MEANINGS, MOST_KEY_LATENCY

EVENTS = "pill_eaten", "power_pill_eaten", "ghost_eaten", "fruit_eaten", "died", "level_cleared"
"""What each number of `info["events"]` counts."""
_PILL, _POWER_PILL, _GHOST, _FRUIT, _DEATH, _CLEARING = range(len(EVENTS))

SEED_COUNT = 2**63
"""Seeds are taken modulo this, so that they fit the signed integer that the model takes."""
_SEED_MULTIPLIER, _SEED_INCREMENT = 2862933555777941757, 3037000493
"""A linear congruential generator makes each episode's seed from the one before. Other numbers
would change the episodes that follow a user's seed or saved state."""

STICKS_KEPT = 32
"""The number of steps whose stick is remembered. It must cover the longest latency when a step is
one frame, and it is part of the layout of a saved state."""
assert STICKS_KEPT > MOST_KEY_LATENCY + 1

_FRAMES_SHOWN = 3
"""A picture is drawn from the views of so many frames, so a step must stop after each of them."""

NO_RESET = -1
"""In place of a level for `reset_all`, this leaves the game as it is."""
NEXT_EPISODE = 0
"""In place of a level, this begins whichever episode the settings say comes next."""
NO_SEED = -1
"""In place of a seed for `reseed_all`, this leaves the game's chance as it is."""


class Rules(Struct):
    """What all games of a batch share, in the form that compiled code takes. See `Settings`."""

    repeat_chance: Float  # On each frame, the chance that the stick stays where it was.
    least_frames: Int32  # The fewest frames in a step.
    most_frames: Int32  # The most frames in a step, not counting a pause that is skipped.
    latency: Int32  # The frames by which each action arrives late.
    level: Int32  # The first level of a game.
    lives: Int32  # The lives with which a game begins.
    most_idle_frames: Int32  # The longest idle start.
    last_step: Int32  # An episode is truncated after this many steps.
    last_frame: Int32  # A game is truncated after this many frames.
    sticks: Annotated[list[UInt8], len(FULL_MEANINGS)]  # The direction code of each action.
    fast: Bool  # The machine has the speed-up chip.
    hard: Bool  # The machine's difficulty switch is on.
    ends_with_life: Bool  # An episode ends when Ms. Pac-Man is caught, and the next is a new game.
    resumes_game: Bool  # An episode ends when she is caught, and the next goes on with the game.
    skips_pauses: Bool  # A step or a reset that ends in a pause goes on until play does.
    clips_reward: Bool  # The reward is at most 1.
    autoreset: Bool  # A game whose episode has ended begins the next in place of its next step.


class Episode(Struct):
    """One game, with all that is hidden from the player."""

    state: State  # The model's state of the game.
    next_seed: UInt64  # The seed of the game after this one.
    steps: Int32  # The steps taken in this episode.
    # The direction code that each recent step chose, at the step's number modulo the length.
    sticks: Annotated[list[UInt8], STICKS_KEPT]
    held: UInt8  # The direction code with which the last frame was played.
    # The generator of sticky actions, random frame skips and idle starts. It is apart from the
    # model's, so that a seed gives the same ghosts and fruit with those settings as without.
    dice: UInt64


class Outcome(Struct):
    """What a game's last step or reset returned, apart from the observation.

    Every field is of one type, so that a batch of these can be read as a table of numbers.
    """

    reward: Int64  # The points scored in the step, or at most 1 if rewards are clipped.
    terminated: Int64  # 1 if the game itself has ended the episode.
    truncated: Int64  # 1 if the episode has reached its last step or frame.
    lives: Int64  # The lives that are left, including the one in play.
    score: Int64  # The points scored in the game.
    level: Int64  # The level in play, from 1.
    episode_frame_number: Int64  # The frames since the game began.
    phase: Int64  # An index into `codes.PHASES`.
    exits: Int64  # Bit `d` is set if the direction code `d` leads out of Ms. Pac-Man's tile.
    events: Annotated[list[Int64], len(EVENTS)]  # How often each of `EVENTS` happened in the step.


RULES, EPISODE, OUTCOME = dtype_of(Rules), dtype_of(Episode), dtype_of(Outcome)
Records = NDArray[Any]


@routine
def step_all(
    episodes: Records,
    displays: Records,
    past: Records,
    outcomes: Records,
    rules: Records,
    actions: NDArray[np.int64],
) -> None:
    """Play one step of each game, in place.

    Args:
        episodes: An `Episode` for each game.
        displays: A `Display` for each game.
        past: [game, steps ago - 1]: its earlier displays.
        outcomes: An `Outcome` for each game.
        rules: An array of one `Rules`.
        actions: One of the environment's actions for each game.
    """
    for game in range(len(episodes)):
        outcome: Outcome = outcomes[game]
        if rules[0].autoreset and (outcome.terminated or outcome.truncated):
            _reset(episodes[game], displays[game], outcome, rules[0], NEXT_EPISODE)
            _forget_past(past, displays, game)
            continue
        for older in range(past.shape[1] - 1, 0, -1):
            past[game, older] = past[game, older - 1]
        past[game, 0] = displays[game]
        _step(episodes[game], displays[game], outcome, rules[0], actions[game])


@routine
def reset_all(
    episodes: Records,
    displays: Records,
    past: Records,
    outcomes: Records,
    rules: Records,
    levels: NDArray[np.int64],
) -> None:
    """Begin a new episode in some games, in place. The arrays of records are as for `step_all`.

    `levels` has, for each game, the first level of a new game, or `NEXT_EPISODE` or `NO_RESET`.
    """
    for game in range(len(episodes)):
        if levels[game] != NO_RESET:
            _reset(episodes[game], displays[game], outcomes[game], rules[0], levels[game])
            _forget_past(past, displays, game)


@routine
def reseed_all(episodes: Records, seeds: NDArray[np.int64]) -> None:
    """Draw anew all that chance has not yet shown, in each game whose seed is not `NO_SEED`."""
    for game in range(len(episodes)):
        if seeds[game] != NO_SEED:
            reseed(episodes[game].state, seeds[game])
            _seed_what_follows(episodes[game], np.uint64(seeds[game]))


@kernel
def _forget_past(past: Records, displays: Records, game: int) -> None:
    """Fill a game's past with its first display, as Gymnasium pads a stack of observations."""
    for steps_ago in range(past.shape[1]):
        past[game, steps_ago] = displays[game]


@shared
def _reset(episode: Episode, display: Display, outcome: Outcome, rules: Rules, level: int) -> None:
    """Begin a new episode in one game. `level` is a new game's first, or `NEXT_EPISODE`."""
    state = episode.state
    episode.steps = 0
    episode.held = NONE
    for slot in range(STICKS_KEPT):
        episode.sticks[slot] = NONE

    can_resume = outcome.terminated and state.frame < rules.last_frame and not _is_over(state)
    if level != NEXT_EPISODE:
        _start_game(episode, display, outcome, rules, level)
    elif not (rules.resumes_game and can_resume):
        _start_game(episode, display, outcome, rules, rules.level)
    if rules.skips_pauses:
        _skip_pause(episode, display, outcome, rules)

    _fill_info(outcome, state)
    _clear_events(outcome)
    outcome.reward = outcome.terminated = outcome.truncated = 0


@kernel
def _start_game(
    episode: Episode, display: Display, outcome: Outcome, rules: Rules, level: int
) -> None:
    """Begin a new game. Its seed does not depend on how the last one was played."""
    state, seed = episode.state, episode.next_seed
    _seed_what_follows(episode, seed)
    state.fast, state.hard = rules.fast, rules.hard
    start_game(state, np.int64(seed), level)  # type: ignore[arg-type]
    state.lives = rules.lives
    view_state(display.now, state)
    start(display, display.now)

    if rules.most_idle_frames:
        # Frames of READY would leave every game the same, so the idle ones are counted after it.
        while state.phase == READY:
            _play(episode, display, outcome, 1)
        for _ in range(_draw_between(episode, 0, rules.most_idle_frames)):
            _play(episode, display, outcome, 1)


@kernel
def _seed_what_follows(episode: Episode, seed: np.uint64) -> None:
    """Make the environment's own chance, and the next game's seed, follow from a game's seed."""
    episode.dice = seed
    following_seed = seed * np.uint64(_SEED_MULTIPLIER) + np.uint64(_SEED_INCREMENT)
    episode.next_seed = following_seed % np.uint64(SEED_COUNT)


@kernel
def _step(episode: Episode, display: Display, outcome: Outcome, rules: Rules, action: int) -> None:
    """Play one step of one game.

    Args:
        episode: The game, which is moved on.
        display: Its display, which is brought up to date.
        outcome: The outcome of its previous step, which is replaced by that of this one.
        rules: The settings of the batch.
        action: One of the environment's actions.
    """
    state, score_before = episode.state, episode.state.score
    _clear_events(outcome)
    episode.sticks[episode.steps % STICKS_KEPT] = rules.sticks[action]
    _play_frames(episode, display, outcome, rules)
    episode.steps += 1

    if rules.resumes_game:
        life_ends_it = outcome.events[_DEATH] > 0
    else:
        life_ends_it = rules.ends_with_life and _is_losing_a_life(state)
    if rules.skips_pauses and not life_ends_it:
        _skip_pause(episode, display, outcome, rules)

    _fill_info(outcome, state)
    points = state.score - score_before
    outcome.reward = min(points, 1) if rules.clips_reward else points
    outcome.terminated = life_ends_it or _is_over(state)
    outcome.truncated = episode.steps >= rules.last_step or state.frame >= rules.last_frame


@kernel
def _play_frames(episode: Episode, display: Display, outcome: Outcome, rules: Rules) -> None:
    """Play the frames of one step, each with the stick that was chosen `latency` frames earlier.

    Unless the latency is a whole number of steps, the stick changes in the middle of the step. With
    a frame skip of 4 and a latency of 5, step 10 plays one frame with the stick that step 8 chose,
    and then three with that of step 9.
    """
    frames = _draw_between(episode, rules.least_frames, rules.most_frames)
    steps_late, change_frame = divmod(rules.latency, frames)
    frames = min(frames, rules.last_frame - episode.state.frame)
    first_shown_frame = frames - _FRAMES_SHOWN + 1
    frame = 0
    while frame < frames:
        # The model may take many frames at once, up to the next at which something must be done.
        if frame < change_frame:
            chosen_in = episode.steps - steps_late - 1
            stop_at = min(change_frame, first_shown_frame)
        else:
            chosen_in, stop_at = episode.steps - steps_late, first_shown_frame
        stick = episode.sticks[chosen_in % STICKS_KEPT]
        if stick != episode.held and _happens(episode, rules.repeat_chance):
            stop_at = frame + 1  # The stick stays for this frame, and tries again on the next.
        else:
            episode.held = stick
        frame += _play(episode, display, outcome, max(stop_at - frame, 1))


@kernel
def _skip_pause(episode: Episode, display: Display, outcome: Outcome, rules: Rules) -> None:
    """Play on, with the stick where it is, until Ms. Pac-Man can move or the game has ended."""
    state = episode.state
    while not can_move(state):
        if _is_over(state) or state.frame >= rules.last_frame:
            return
        _play(episode, display, outcome, 1)


@routine
def _play(episode: Episode, display: Display, outcome: Outcome, most_frames: int) -> int:
    """Play one or more frames with the stick that is held, count their events and show them.

    Returns:
        The frames played, from 1 to `most_frames`. Only the last of them can have an event.
    """
    state, events = episode.state, outcome.events
    phase, timer, pills, popup = state.phase, state.timer, state.pills_left, state.fruit.popup
    frames = step_many(state, episode.held, most_frames)
    advance_to(display, state, frames)

    if state.pills_left < pills:
        is_power_pill = PILL_KIND[state.maze, state.pac.tile] < 0
        events[_POWER_PILL if is_power_pill else _PILL] += 1
    if state.fruit.popup > popup:
        events[_FRUIT] += 1
    # One eaten ghost's pause can run straight into the next one's, which winds the timer up again.
    if state.phase != phase or state.timer > timer:
        if state.phase == GHOST_EATEN:
            events[_GHOST] += 1
        elif state.phase == LEVEL_CLEAR:
            events[_CLEARING] += 1
        elif _is_losing_a_life(state):
            events[_DEATH] += 1
    return frames


@kernel
def _is_losing_a_life(state: State) -> bool:
    """Whether Ms. Pac-Man has been caught, and the model has yet to take the life away.

    Being caught just as she clears the maze costs no life.
    """
    return state.phase == DYING and state.pills_left > 0


@kernel
def _is_over(state: State) -> bool:
    """Whether she has been caught on her last life, or has cleared the last level."""
    return state.phase == GAME_OVER or (state.lives == 1 and _is_losing_a_life(state))


@kernel
def _clear_events(outcome: Outcome) -> None:
    for kind in range(len(outcome.events)):
        outcome.events[kind] = 0


@kernel
def _fill_info(outcome: Outcome, state: State) -> None:
    """Set the fields that say how the game stands."""
    outcome.lives = state.lives
    if _is_losing_a_life(state):
        outcome.lives -= 1
    outcome.score = state.score
    outcome.level = state.level
    outcome.episode_frame_number = state.frame
    outcome.phase = state.phase
    outcome.exits = EXITS[state.maze, state.pac.tile]


@kernel
def _happens(episode: Episode, chance: float) -> bool:
    """Draw whether something with this chance, from 0 to 1, happens."""
    return chance > 0 and _draw(episode) < chance


@kernel
def _draw_between(episode: Episode, least: int, most: int) -> int:
    """Draw a whole number from `least` to `most`, which are both included."""
    return least if least == most else least + int(_draw(episode) * (most - least + 1))


@kernel
def _draw(episode: Episode) -> float:
    """Draw a number from 0 up to 1.

    The generator and its constants are Steele, Lea and Flood's SplitMix64, in which neighbouring
    seeds give unrelated numbers from the first draw on.
    """
    episode.dice += np.uint64(0x9E3779B97F4A7C15)
    bits = episode.dice
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return float(bits >> np.uint64(11)) / 2.0**53  # A float holds 53 bits.
