"""The environment's arguments and actions, and the checks of what a user gives for them."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.stamp import HEIGHT, WIDTH
from mspacbot.errors import UsageError
from mspacbot.model.arcade.flow import LIVES
from mspacbot.model.arcade.levels import LAST_LEVEL
from mspacbot.model.arcade.timing import LEAST_LATENCY
from mspacbot.model.codes import DIRECTION_CODES
from mspacbot.model.estimator.keys import MOST_LATENCY
from mspacbot.model.observation import Direction

MOVES = None, Direction.UP, Direction.RIGHT, Direction.LEFT, Direction.DOWN
"""The move of each action. These are the first five actions of ALE's Ms. Pac-Man."""
STICKS = np.array([DIRECTION_CODES[move] for move in MOVES])
"""The move of each action, as the direction code that compiled code takes."""
MEANINGS = tuple(move.name if move else "NOOP" for move in MOVES)
"""The name of each action, as ALE spells it."""

_PUSHES = *MEANINGS[1:], "UPRIGHT", "UPLEFT", "DOWNRIGHT", "DOWNLEFT"
FULL_MEANINGS = "NOOP", "FIRE", *_PUSHES, *(f"{push}FIRE" for push in _PUSHES)
"""The 18 actions of ALE's full action space, in its order."""

PICTURE_TYPES = "rgb", "grayscale"
OBS_TYPES = *PICTURE_TYPES, "grid", "objects"
MOST_FRAMESKIP = 60
"""The most frames in a step, which is about a second. The limit was chosen by judgement."""
MOST_KEY_LATENCY = MOST_LATENCY - LEAST_LATENCY
"""The most frames by which an action can be late. It is the most that the Bot can allow for."""
MOST_LIVES = 5
"""The machine's switches offer no more, and with the extra life they fill the screen's row."""
MOST_IDLE_FRAMES = 120
"""The longest idle start. No ghost can reach Ms. Pac-Man in so many frames, on any level."""
MOST_COUNT = 2**31 - 1
"""Compiled code counts an episode's steps and frames in signed integers of 32 bits."""

_MINARI_OPTION = "minari_autoseed"
"""Minari's `DataCollector` takes this option of `reset` for itself, and yet passes it on."""

_SWITCHES = (
    "fast",
    "hard",
    "terminal_on_life_loss",
    "episodic_life",
    "skip_pauses",
    "full_action_space",
    "reward_clipping",
)

_ALE_ONLY: dict[str, tuple[Any, ...]] = {
    # These choose among things that only ALE has, so each is taken at its default alone.
    "game": ("ms_pacman",),
    "mode": (None, 0),
    "difficulty": (None, 0),
    "continuous": (False,),
    "continuous_action_threshold": (0.5,),
    "sound_obs": (False,),
    "life_loss_info": (False,),
    "batch_size": (0,),
    "thread_affinity_offset": (-1,),
    # These make up for sprites that flicker and for games that wait for the fire button. The arcade
    # game has neither, so they are taken either way.
    "maxpool": (False, True),
    "use_fire_reset": (False, True),
}
"""The keywords of ALE's environments that change nothing here, with the values that are taken."""


@dataclass(frozen=True)
class Settings:
    """The keyword arguments that the single and the vector environment share."""

    obs_type: str = "rgb"
    """The kind of observation, one of `OBS_TYPES`."""
    frameskip: int | tuple[int, int] = 4
    """The frames in a step. A pair is a `range` from which each step draws its number of frames."""
    latency: int = 0
    """The frames by which each action arrives late."""
    level: int = 1
    """The first level of each episode for which `reset` names none."""
    fast: bool = False
    """Whether the machine has the speed-up chip."""
    hard: bool = False
    """Whether the machine's difficulty switch is on."""
    terminal_on_life_loss: bool = False
    """Whether an episode ends when Ms. Pac-Man is first caught, and the next is a new game."""
    episodic_life: bool = False
    """Whether an episode ends each time that she is caught, and the next goes on with the game."""
    lives: int = LIVES
    """The lives with which a game begins."""
    noop_max: int = 0
    """A game begins after READY and a random number of idle frames, of which this is the most."""
    skip_pauses: bool = False
    """Whether a step that ends in a pause goes on until play does."""
    img_height: int | None = None
    """The height to which a picture is resized, or None for the screen's."""
    img_width: int | None = None
    """The same for its width."""
    stack_num: int | None = None
    """An observation is a stack of those of so many steps. With None it has no axis for them."""
    repeat_action_probability: float = 0.0
    """The chance, on each frame, that the stick stays where it was on the frame before."""
    full_action_space: bool = False
    """Whether the actions are `FULL_MEANINGS`."""
    max_num_frames_per_episode: int | None = None
    """A game is truncated on this frame. None and 0 mean never."""
    reward_clipping: bool = False
    """Whether a step that scores has a reward of 1, in place of its points."""

    @classmethod
    def from_keywords(cls, keywords: Mapping[str, Any]) -> "Settings":
        """Make the settings from a user's keyword arguments, which may include any of ALE's."""
        fields = dict(keywords)
        for name, choices in _ALE_ONLY.items():
            check_choice(name, fields.pop(name, choices[0]), choices)
        if "grayscale" in fields:  # This is how ALE's vector environment chooses its pictures.
            check_choice("grayscale", fields["grayscale"], (False, True))
            fields["obs_type"] = "grayscale" if fields.pop("grayscale") else "rgb"
        if isinstance(fields.get("frameskip"), list):  # A pair from a JSON or YAML file is a list.
            fields["frameskip"] = tuple(fields["frameskip"])
        return cls(**fields)

    def __post_init__(self) -> None:
        self._check_observation()
        self._check_timing()
        check_whole("level", self.level, least=1, most=LAST_LEVEL)
        check_whole("lives", self.lives, least=1, most=MOST_LIVES)
        for name in _SWITCHES:
            check_choice(name, getattr(self, name), (False, True))
        if self.terminal_on_life_loss and self.episodic_life:
            raise UsageError(
                "Choose terminal_on_life_loss, for a new game after each lost life, or "
                "episodic_life, to go on with the same game, but not both."
            )

    def _check_observation(self) -> None:
        check_choice("obs_type", self.obs_type, OBS_TYPES)
        for name in "img_height", "img_width", "stack_num":
            if getattr(self, name) is not None:
                check_whole(name, getattr(self, name), least=1)
        if self.picture_size and self.obs_type not in PICTURE_TYPES:
            raise UsageError(
                f"img_height and img_width resize pictures, and obs_type is {self.obs_type!r}: "
                "leave them out, or choose 'rgb' or 'grayscale'."
            )

    def _check_timing(self) -> None:
        check_whole("latency", self.latency, least=0, most=MOST_KEY_LATENCY)
        if isinstance(self.frameskip, tuple) and len(self.frameskip) == 2:
            start, stop = self.frameskip
            check_whole("frameskip[0]", start, least=1, most=MOST_FRAMESKIP)
            check_whole("frameskip[1]", stop, least=start + 1, most=MOST_FRAMESKIP + 1)
            if self.latency:
                raise UsageError("A random frameskip takes no latency: give one of them alone.")
        else:
            check_whole("frameskip", self.frameskip, least=1, most=MOST_FRAMESKIP)
        check_whole("noop_max", self.noop_max, least=0, most=MOST_IDLE_FRAMES)
        if (most_frames := self.max_num_frames_per_episode) is not None:
            check_whole("max_num_frames_per_episode", most_frames, least=0, most=MOST_COUNT)
        chance = self.repeat_action_probability
        if not isinstance(chance, Real) or not 0 <= chance <= 1:
            raise UsageError(f"repeat_action_probability is {chance!r}: it must be from 0 to 1")

    @property
    def frameskips(self) -> range:
        """The numbers of frames that a step can have."""
        if isinstance(self.frameskip, tuple):
            return range(*self.frameskip)
        return range(self.frameskip, self.frameskip + 1)

    @property
    def picture_size(self) -> tuple[int, int] | None:
        """The height and the width to which pictures are resized, or None if they are not."""
        if self.img_height is None and self.img_width is None:
            return None
        return int(self.img_height or HEIGHT), int(self.img_width or WIDTH)

    @property
    def meanings(self) -> tuple[str, ...]:
        """The name of each action, as ALE spells it."""
        return FULL_MEANINGS if self.full_action_space else MEANINGS

    @property
    def moves(self) -> tuple[Direction | None, ...]:
        """The move of each action."""
        return tuple(_move_of(meaning) for meaning in self.meanings)

    @property
    def sticks(self) -> NDArray[np.int64]:
        """The move of each action, as the direction code that compiled code takes."""
        return np.array([DIRECTION_CODES[move] for move in self.moves])


def _move_of(meaning: str) -> Direction | None:
    """The arcade has no button and a stick of four ways, so a diagonal counts as left or right."""
    for move in Direction.LEFT, Direction.RIGHT, Direction.UP, Direction.DOWN:
        if move.name in meaning:
            return move
    return None


def check_choice(name: str, value: Any, choices: tuple[Any, ...]) -> None:
    """Raise a `UsageError` about the argument `name`, unless `value` is one of `choices`."""
    if value not in choices:
        raise UsageError(f"{name} is {value!r}: it must be {' or '.join(map(repr, choices))}")


def check_whole(name: str, value: Any, least: int, most: int | None = None) -> None:
    """Raise a `UsageError` about the argument `name`, unless `value` is a whole number in range.

    The range includes both `least` and `most`. If `most` is None, it has no upper end.
    """
    is_whole = isinstance(value, Integral) and not isinstance(value, bool)
    if not is_whole or value < least or (most is not None and value > most):
        allowed = f"from {least}" if most is None else f"from {least} to {most}"
        raise UsageError(f"{name} is {value!r}: it must be a whole number {allowed}")


def checked_options(options: Any, known: tuple[str, ...]) -> Mapping[str, Any]:
    """Return the `options` of a `reset`, or raise a `UsageError` if one is not among `known`."""
    if options is None:
        return {}
    if not isinstance(options, Mapping):
        raise UsageError(f"options is {options!r}: it must be a dict, such as {{'level': 5}}")
    for name in options:
        if name != _MINARI_OPTION:
            check_choice("an option of reset", name, known)
    return options


def checked_level(level: Any) -> int | None:
    """Return the level that an option of `reset` names, if any, or raise a `UsageError`."""
    if level is None:
        return None
    check_whole("level", level, least=1, most=LAST_LEVEL)
    return int(level)


def checked_action(action: Any, meanings: tuple[str, ...]) -> int:
    """Return an action as an `int`, or raise a `UsageError` if it is not one of `meanings`.

    `action` may be a whole number, or an array or tensor that holds just one.
    """
    if type(action) is not int and np.size(action) == 1:
        action = np.asarray(action).item()
    if type(action) is not int or not 0 <= action < len(meanings):
        last = len(meanings) - 1
        raise UsageError(f"{action!r} is no action: use 0 to {last}, for {', '.join(meanings)}")
    return action
