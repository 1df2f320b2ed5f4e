"""One try at a mistake: the model played on from before it, until it is plain how that went.

A try ends when Ms. Pac-Man is caught or clears the level, so the lives that she has left never
matter. Otherwise it ends once the mistake's time has passed and what was at stake is settled.
"""

from dataclasses import dataclass
from typing import cast

from mspacbot.cabinet.renderer import Renderer
from mspacbot.cabinet.stamp import Image
from mspacbot.model.arcade.fruit import POPUP_FRAMES
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.pills import power_pills_left
from mspacbot.model.arcade.timing import FRAMES_PER_SECOND
from mspacbot.model.codes import DYING, GHOST_EATEN, LEVEL_CLEAR, PLAYING, READY
from mspacbot.model.observation import GHOST_NAMES, Direction
from mspacbot.model.protocol import Game as AnyGame
from mspacbot.replay.review.better import OUTLIVE_SECONDS
from mspacbot.replay.review.findings import MistakeKind

# These three are seconds of play, and were chosen by judgement.
SAFE_SECONDS = OUTLIVE_SECONDS
"""She has got away if she outlives a death or a close call by so long. Running on into a dead end
only puts the catch off by a second or two."""
AFTER_PRIZE_SECONDS = 1.5
"""She must live for so long after the blue ghosts or the fruit are gone, since a prize that costs
a life is no gain."""
LONGEST_WAIT_SECONDS = 20
"""The try is given up if, so long after the mistake's time, she has eaten no power pill or no fruit
has come. That leaves time to lure the ghosts."""


@dataclass(frozen=True)
class Outcome:
    """How a try went. The fields are keys of `retry --json`."""

    caught_by: str | None
    """One of `GHOST_NAMES`, or None if she lived."""
    cleared: bool
    """Whether she cleared the level."""
    ghosts: int
    """How many she ate."""
    fruit: bool
    """Whether she ate one."""
    points: int
    seconds: float
    """Of play, without the pauses for eaten ghosts."""


class Attempt:
    """A game that is played a frame at a time, until it has an `outcome`.

    Args:
        start: The arcade's state to begin from, which is left as it is. Its chance comes with it,
            so the same moves always have the same outcome.
        kind: The kind of the mistake, which says what is at stake.
        seconds_to_mistake: How long after `start` the mistake was made.
    """

    def __init__(self, start: AnyGame, kind: MistakeKind, seconds_to_mistake: float) -> None:
        self.game = cast(Game, start.copy())
        self.outcome: Outcome | None = None
        self._kind = kind
        self._seconds_to_mistake = seconds_to_mistake
        self._frames = self._ghosts = 0
        self._ate_fruit = False
        self._prize_last_out: float | None = None
        """The `seconds` at which the prize could last be had, or None if it has yet to come."""
        self._first_score = self.game.score
        self._first_power_pills = power_pills_left(self.game.state)
        self._renderer = Renderer(self.game.observe())

    @property
    def seconds(self) -> float:
        """The time played so far, without the pauses for eaten ghosts."""
        return self._frames / FRAMES_PER_SECOND

    @property
    def seconds_to_survive(self) -> float | None:
        """How long the try lasts, if staying alive is all that it takes."""
        if self._kind in (MistakeKind.GHOSTS, MistakeKind.FRUIT):
            return None
        return self._seconds_to_mistake + SAFE_SECONDS

    def warm_up(self) -> None:
        """Compile or load what a try runs, so that its first frame does not have to."""
        self.game.copy().step()
        self.picture()

    def skip_wait(self) -> None:
        """Play through READY or the pause for an eaten ghost, so that the next move counts."""
        while self.game.state.phase in (READY, GHOST_EATEN):
            self.game.step()
        self._hold_still()

    def step(self, move: Direction | None) -> None:
        """Play one frame with the stick held so, and end the try if that settles it."""
        state = self.game.state
        was_playing, chain = state.phase == PLAYING, state.chain
        if was_playing:
            self._frames += 1
        self.game.step(move)
        self._renderer.advance(self.game.observe())
        # The pause for one ghost may lead straight into that for the next.
        if state.phase == GHOST_EATEN and (was_playing or state.chain != chain):
            self._ghosts += 1
        # The frame in which a fruit is eaten also counts its value's time on the screen down.
        self._ate_fruit |= bool(state.fruit.popup == POPUP_FRAMES - 1)
        if self._prize_is_out():
            self._prize_last_out = self.seconds
        if state.phase in (DYING, LEVEL_CLEAR) or self._time_is_up():
            self.end()

    def end(self) -> None:
        """Judge the try as it stands."""
        state = self.game.state
        cleared = bool(state.pills_left == 0)  # That holds even if she is caught on the last pill.
        self.outcome = Outcome(
            caught_by=GHOST_NAMES[state.victim] if state.phase == DYING and not cleared else None,
            cleared=cleared,
            ghosts=self._ghosts,
            fruit=self._ate_fruit,
            points=self.game.score - self._first_score,
            seconds=round(self.seconds, 1),
        )
        if state.phase != GHOST_EATEN:  # Only the running picture knows that ghost's points.
            self._hold_still()

    def picture(self) -> Image:
        """A new 224x288 BGR picture of the cabinet's screen."""
        return self._renderer.picture()

    def _hold_still(self) -> None:
        """Make the picture fit to be studied: no sprite is late, and no power pill blinked off."""
        self._renderer = Renderer(self.game.observe())

    def _prize_is_out(self) -> bool:
        """Whether the fruit is out, or else ghosts are blue from a power pill of this try."""
        state = self.game.state
        if self._kind is MistakeKind.FRUIT:
            return bool(state.fruit.active)
        return bool(state.fright) and power_pills_left(state) < self._first_power_pills

    def _time_is_up(self) -> bool:
        if self.seconds_to_survive is not None:
            return self.seconds >= self.seconds_to_survive
        if self._prize_last_out is None:
            return self.seconds >= self._seconds_to_mistake + LONGEST_WAIT_SECONDS
        return self.seconds >= self._prize_last_out + AFTER_PRIZE_SECONDS
