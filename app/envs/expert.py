"""The search as a teacher, which gives a value to each action from an environment's state."""

from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from statistics import median_low
from typing import Any, NamedTuple

import gymnasium
import numpy as np
from gymnasium.error import ResetNeeded
from numpy.typing import NDArray

from mspacbot.errors import UsageError
from mspacbot.model.arcade.state import STATE
from mspacbot.planner.search.arcade.appraisal import STICK_COUNT, Appraiser
from mspacbot.threads import parts_for_threads

from .games import Games
from .saved_state import as_bytes
from .settings import check_whole

_LEAST_BUDGET, _MOST_BUDGET = 100, 10**6
"""Simulated frames. They look under a second ahead, and about twenty seconds."""
_FRAMES_PER_THREAD = 16_000
"""The least work that is worth starting a thread for. It is about two milliseconds."""


class Expert:
    """Runs the `search` planner's beam on the state of a single or a vector environment.

    Ask it at any time, whoever has chosen the actions so far. Its answer depends only on the state
    and the arguments below, and not on any chance that the screen has yet to show. Asking does not
    change the environment. docs/guide/expert.md is the manual.
    """

    def __init__(
        self,
        env: Any,
        *,
        budget: int = 10_000,
        params: Mapping[str, Any] | None = None,
        seed: int = 0,
        num_threads: int = 0,
    ) -> None:
        """
        Args:
            env: One of our environments, of any `obs_type` and inside any wrappers, or a batch.
            budget: About how many frames to simulate for one game's answer. With 1,000 it is ten
                times as fast and as safe on the first levels, but eats fewer ghosts.
            params: Other values for the search's aims and fears, such as `{"greed": 500}`.
            seed: Seeds the guesses that the search makes about chance.
            num_threads: The threads that search, or 0 for as many as the games can keep busy.
        """
        check_whole("budget", budget, least=_LEAST_BUDGET, most=_MOST_BUDGET)
        check_whole("seed", seed, least=0)
        check_whole("num_threads", num_threads, least=0)
        members = _members_of(env)
        self._bases = [member.unwrapped for member in members]
        self._is_single = isinstance(env, gymnasium.Env)
        self._controls, *others = {_controls_of(member) for member in members}
        if others:
            raise UsageError(
                "These environments differ in their timing or their actions: give each its own "
                "Expert."
            )

        games = sum(len(base._games.episodes) for base in self._bases)
        self._parts = parts_for_threads(games, num_threads, games * budget // _FRAMES_PER_THREAD)
        self._appraisers = [
            Appraiser(
                budget=int(budget),
                changes=params or {},
                hold=self._controls.frameskip * self._controls.repeats,
                skips_pauses=self._controls.skips_pauses,
                seed=int(seed),
            )
            for _ in self._parts
        ]
        # These are the last answer, of shape [games, actions], and the bytes of what it was for.
        self._values = np.empty((0, 0))
        self._question = b""

    def values(self) -> NDArray[np.float64]:
        """Return the value of each action, of shape [actions], or [games, actions] for a batch.

        A value is the points that the best route after the action wins in the next few seconds,
        with the search's bonuses and costs. It is below -50,000 if the search found no way for her
        to live. Actions that come to the same thing tie exactly, and in a pause all are 0.
        """
        values = self._current_values()
        return (values[0] if self._is_single else values).copy()

    def actions(self) -> Any:
        """Return the first action of the greatest value, as an `int`, or an array for a batch."""
        best = self._current_values().argmax(axis=1)
        return int(best[0]) if self._is_single else best

    def _current_values(self) -> NDArray[np.float64]:
        """Shape [games, actions]. The games are searched unless they are as they were last time."""
        states, held_back = _read_games(self._bases, self._controls)
        question = states.tobytes() + held_back.tobytes()
        if question != self._question:
            self._values = self._appraise(states, held_back).take(self._controls.sticks, axis=1)
            self._question = question
        return self._values

    def _appraise(self, states: NDArray[Any], held_back: NDArray[np.uint8]) -> NDArray[np.float64]:
        """Return the value of each direction code, searching each part of the batch in a thread."""
        values = np.empty((len(states), STICK_COUNT))

        def appraise_part(appraiser: Appraiser, part: slice) -> None:
            appraiser.appraise(values[part], states[part], held_back[part])

        if len(self._parts) == 1:
            appraise_part(self._appraisers[0], self._parts[0])
        else:  # No thread outlives the call, so an expert can be pickled, or used after a fork.
            with ThreadPoolExecutor(len(self._parts)) as pool:
                list(pool.map(appraise_part, self._appraisers, self._parts))
        return values


class _Controls(NamedTuple):
    """How an environment turns an action into the stick of each frame."""

    sticks: tuple[int, ...]
    """The direction code of each action."""
    frameskip: int
    """The frames in a step of the innermost environment, or their middle number if it varies."""
    repeats: int
    """The number of those steps for which wrappers repeat each action."""
    latency: int
    skips_pauses: bool


def _members_of(env: Any) -> list[Any]:
    """Return our environments within `env`, each in its own wrappers, or raise a `UsageError`."""
    base = getattr(env, "unwrapped", env)
    # `SyncVectorEnv` keeps a list as `envs`, and so do the batches of Stable-Baselines3.
    inner = getattr(base, "envs", env)
    members = inner if isinstance(inner, list) and inner is not env else [inner]
    for member in members:
        base = getattr(member, "unwrapped", member)
        # Both of our environments have a batch of `Games`. The vector one's class is not imported,
        # because the single one must work with CleanRL's Gymnasium, which is too old for it.
        if not isinstance(getattr(base, "_games", None), Games):
            raise UsageError(
                f"Expert cannot read the state of {type(base).__name__}. Give it "
                "mspacbot/MsPacman-v0 from gymnasium.make or make_vec, in this process. For ALE, "
                "use Policy, which reads the pictures."
            )
    return members


def _controls_of(env: Any) -> _Controls:
    settings, repeats = env.unwrapped.settings, 1
    while isinstance(env, gymnasium.Wrapper):
        # The first is the name in `AtariPreprocessing`, and the second in the max-and-skip wrappers
        # of Gymnasium, Stable-Baselines3 and CleanRL.
        repeats *= vars(env).get("frame_skip", 1) * vars(env).get("_skip", 1)
        env = env.env
    return _Controls(
        sticks=tuple(settings.sticks.tolist()),
        frameskip=median_low(settings.frameskips),
        repeats=int(repeats),
        latency=int(settings.latency),
        skips_pauses=bool(settings.skip_pauses),
    )


def _read_games(bases: list[Any], controls: _Controls) -> tuple[NDArray[Any], NDArray[np.uint8]]:
    """Copy what the search needs from inside some unwrapped environments.

    Returns:
        Each game's `State`, and the sticks that `latency` holds back, of shape [games, latency].
    """
    states, held_back = [], []
    for base in bases:
        if not base._games.seeded.all():
            raise ResetNeeded("Reset the environment before asking its Expert.")
        episodes = base._games.episodes
        states.append(as_bytes(episodes["state"]).tobytes())
        if controls.latency:
            steps_ago = -(np.arange(-controls.latency, 0) // controls.frameskip)
            ring = episodes["sticks"]
            slots = (episodes["steps"][:, None] - steps_ago) % ring.shape[1]
            held_back.append(ring[np.arange(len(ring))[:, None], slots].tobytes())
    records = np.frombuffer(bytearray().join(states), STATE)
    sticks = np.frombuffer(bytearray().join(held_back), np.uint8)
    return records, sticks.reshape(len(records), controls.latency)
