"""What an environment's settings say of its pictures. Its memory and state are never read."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import gymnasium
import numpy as np
from gymnasium import wrappers
from gymnasium.spaces import Box

from mspacbot.bot import Bot, Step
from mspacbot.editions import edition_named
from mspacbot.errors import UsageError
from mspacbot.model.arcade.timing import LEAST_LATENCY
from mspacbot.model.events import Event

from .single import MsPacmanEnv

_ONE_STEP_EACH = (
    gymnasium.ObservationWrapper,
    gymnasium.ActionWrapper,
    gymnasium.RewardWrapper,
    wrappers.OrderEnforcing,
    wrappers.PassiveEnvChecker,
    wrappers.TimeLimit,
    wrappers.RecordEpisodeStatistics,
    wrappers.RecordVideo,
    wrappers.RenderCollection,
    wrappers.HumanRendering,
)
"""Wrappers that are known to step their environment once for each of their own steps."""


@dataclass(frozen=True)
class Source:
    """What a Bot needs to know of an environment in order to read its pictures."""

    edition: str
    latency: int
    """The frames from a picture to the first picture that can show its action."""
    level: int | None
    """The level on which an episode begins, if the environment was made for a later one."""
    frameskip: int | None
    """The frames in a step. None if that varies, or if a wrapper may change it."""
    skip_bounds: tuple[int, int] | None
    """The fewest and the most frames in a step, if that varies within bounds that are known."""
    meanings: tuple[str, ...]
    """ALE's name for each action, such as UPLEFT."""


def source_of(env: Any, user: str) -> Source:
    """Describe `env`, or raise a `UsageError` that names `user`, the class that needs it."""
    if not isinstance(env, gymnasium.Env):
        raise UsageError(
            f"{user} takes one environment from gymnasium.make, not {type(env).__name__}. "
            "For many games, give each its own."
        )
    base: Any = env.unwrapped
    if isinstance(base, MsPacmanEnv):
        settings = base.settings
        edition, latency = "arcade", LEAST_LATENCY + settings.latency
        # The screen shows level 1 anyway, and `reset` may begin on another.
        level = int(settings.level) if settings.level > 1 else None
        frameskip = settings.frameskip
    elif getattr(base, "_game", None) == "ms_pacman":
        edition, latency = "atari", edition_named("atari").least_latency
        level, frameskip = None, base._frameskip
    else:
        name = base.spec.id if base.spec else type(base).__name__
        raise UsageError(f"{user} is for mspacbot/MsPacman-v0 and ALE's Ms. Pac-Man, not {name}.")
    _check_pictures(env, edition, user)
    meanings = tuple(base.get_action_meanings())
    bounds = _frames_a_step(env, frameskip)
    if bounds and bounds[0] == bounds[1]:
        return Source(edition, latency, level, bounds[0], None, meanings)
    return Source(edition, latency, level, None, bounds, meanings)


def _layers(env: Any) -> Iterator[Any]:
    """The wrappers, from the outside in."""
    while isinstance(env, gymnasium.Wrapper):
        yield env
        env = env.env


def _frames_a_step(env: Any, frameskip: int | tuple[int, int]) -> tuple[int, int] | None:
    """The fewest and the most frames in one of `env`'s steps, or None if a wrapper hides that.

    `frameskip` is the innermost environment's. As in ALE, a range leaves out its upper end.
    """
    low, high = frameskip if isinstance(frameskip, tuple) else (frameskip, frameskip + 1)
    steps = 1
    for layer in _layers(env):
        if isinstance(layer, wrappers.MaxAndSkipObservation):
            steps *= layer._skip
        elif not isinstance(layer, _ONE_STEP_EACH):
            return None
    return int(steps * low), int(steps * (high - 1))


def _is_picture(space: Any, edition: str) -> bool:
    width, height = edition_named(edition).size
    if not isinstance(space, Box) or space.dtype != np.uint8 or len(space.shape) != 3:
        return False
    return space.shape[0] >= height and space.shape[1] >= width and space.shape[2] == 3


def _check_pictures(env: Any, edition: str, user: str) -> None:
    if _is_picture(env.observation_space, edition):
        return
    cure = 'Make the environment with obs_type="rgb"'
    if _is_picture(env.unwrapped.observation_space, edition):
        # The innermost wrapper whose observations are not pictures is the one that spoils them.
        *_, spoiler = (it for it in _layers(env) if not _is_picture(it.observation_space, edition))
        cure = f"Put it before {type(spoiler).__name__}, on the environment that this wraps"
    raise UsageError(
        f"{user} needs the game's pictures at full size and in RGB colour, not grey, shrunk or "
        f"stacked ones, but the observations have the shape {env.observation_space.shape}. "
        f"{cure}, and preprocess afterwards."
    )


class Watcher:
    """A Bot that is shown an environment's pictures, and told what is known of their times."""

    def __init__(self, source: Source, planner: str | None, **options: Any) -> None:
        self.bot = Bot(
            planner, source.latency, edition=source.edition, level=source.level, **options
        )
        self.events: tuple[Event, ...] = ()
        """Those that the last picture settled."""
        self._frameskip, self._frames = source.frameskip, 0
        if source.skip_bounds:
            self.bot.pace_meter.bound(*source.skip_bounds)

    def step(self, picture: Any) -> Step:
        """Show the Bot the environment's next picture, which is RGB."""
        time = None
        if self._frameskip:
            time = self._frames / self.bot.edition.frames_per_second
            self._frames += self._frameskip
        step = self.bot.step(np.ascontiguousarray(picture[..., ::-1]), time)
        self.events = step.events
        return step
