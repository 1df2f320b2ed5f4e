"""Practising the mistakes of a dump, one at a time. This knows no window and no keyboard.

WAITING -> PLAYING -> OVER     An arrow begins a try, and its outcome ends it.
WATCHING -> WATCHED            The better line plays by itself.

From any stage, `again` and `go` lead to WAITING, and `watch` to WATCHING.
"""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from mspacbot.errors import UsageError
from mspacbot.model.observation import Direction
from mspacbot.replay.page.contents import counted
from mspacbot.replay.review.findings import BetterLine, Mistake, MistakeKind
from mspacbot.retry.attempt import Attempt, Outcome

EDITION = "arcade"
"""The name of the one edition that the cabinet can play."""

LOOK_FRAMES = 45
"""The better line's first position stands still for so many frames, for the eye to find her."""
NO_BETTER_LINE = "No better line was found for this mistake."

_GOALS = {
    MistakeKind.DEATH: "Stay alive until the bar runs out.",
    MistakeKind.CLOSE_CALL: "Stay alive until the bar runs out.",
    MistakeKind.GHOSTS: "Eat a power pill, and as many ghosts as you can.",
    MistakeKind.FRUIT: "Take the fruit, and stay alive.",
}


class Stage(Enum):
    WAITING = auto()
    PLAYING = auto()
    OVER = auto()
    WATCHING = auto()
    WATCHED = auto()


class Try(NamedTuple):
    """A try that the player has finished."""

    mistake: int
    """The mistake's number, from 1 for the worst."""
    outcome: Outcome


def check_number(mistakes: Sequence[Mistake], number: int) -> None:
    """Raise a `UsageError` unless the mistake of this number, from 1, can be played again."""
    count = len(mistakes)
    if not count:
        raise UsageError("No mistake was found in this dump, so there is nothing to retry.")
    if not 1 <= number <= count:
        choice = "Leave the number out." if count == 1 else f"Give a number from 1 to {count}."
        raise UsageError(
            f"There is no mistake {number}: this dump has {_count(count, 'mistake')}. {choice}"
        )
    if mistakes[number - 1].lead_up is None:
        others = _playable(mistakes)
        nearest = min(others, key=lambda other: abs(other - number), default=None)
        cure = f"Try mistake {nearest}." if nearest else "Give a dump that begins earlier."
        raise UsageError(
            f"Mistake {number} ({mistakes[number - 1].title}) cannot be played again, "
            f"as the dump does not show the play before it. {cure}"
        )


class Practice:
    """Which mistake is open, and how far the try at it has come.

    Args:
        mistakes: The mistakes of an arcade dump, the worst first.
        number: The one to open, from 1. See `check_number`.
        say: This is given a line for the terminal when a mistake opens or a try ends.
    """

    def __init__(
        self, mistakes: Sequence[Mistake], number: int, say: Callable[[str], None]
    ) -> None:
        check_number(mistakes, number)
        self.number = number
        """That of the mistake that is open."""
        self.stage = Stage.WAITING
        self.attempt: Attempt
        """The try or the better line that is on the screen."""
        self.tries: list[Try] = []
        self.shows_line = False
        """Whether the better line is drawn on the maze."""
        self._mistakes = mistakes
        self._say = say
        self._sticks: Iterator[Direction] = iter(())
        """What is left of the better line, while it is watched."""
        self._frames_to_look = 0
        self._open(number)

    @property
    def mistake(self) -> Mistake:
        return self._mistakes[self.number - 1]

    @property
    def heading(self) -> str:
        """Which mistake this is, where in the dump, and what it cost."""
        mistake = self.mistake
        minutes, seconds = divmod(int(mistake.time), 60)
        level = f" on level {mistake.level}" if mistake.level else ""
        cost = f", which cost {mistake.cost:,} points" if mistake.cost else ""
        return (
            f"Mistake {self.number} of {len(self._mistakes)}, "
            f"at {minutes}:{seconds:02}{level}{cost}"
        )

    @property
    def status(self) -> str:
        """What the player is to do now, or how the try went."""
        kind, outcome = self.mistake.kind, self.attempt.outcome
        if outcome and self.stage is Stage.WATCHED:
            return f"The better line: {describe(outcome, kind)} Press Space to try it."
        if outcome:
            return f"{describe(outcome, kind)} Press Space to try again."
        if self.stage is Stage.WATCHING:
            return "This is the better line."
        if self.stage is Stage.WAITING:
            return f"{_GOALS[kind]} Press an arrow to begin."
        return _GOALS[kind]

    def begin(self) -> None:
        """Set the game going, if it is waiting for the player."""
        if self.stage is Stage.WAITING:
            self.stage = Stage.PLAYING

    def step(self, move: Direction | None) -> None:
        """Let one frame pass, with the player's stick held so."""
        if self.stage is Stage.PLAYING:
            self._step_try(move)
        elif self.stage is Stage.WATCHING:
            self._step_better_line()

    def again(self) -> None:
        """Go back to before the mistake, and wait.

        While the better line shows, that is to where it begins. It is a way out only from there and
        then, and a player who began earlier would seldom get there on the same frame.
        """
        mistake = self.mistake
        if self.shows_line and mistake.better:
            self.attempt = self._attempt_from(mistake.better)
        else:
            assert mistake.lead_up is not None
            seconds = mistake.time - mistake.lead_up_time
            self.attempt = Attempt(mistake.lead_up, mistake.kind, seconds)
        self.attempt.skip_wait()
        self.stage = Stage.WAITING

    def toggle_line(self) -> None:
        """Show or hide the better line. A try that has begun is left as it is."""
        if self.mistake.better is None:
            self._say(NO_BETTER_LINE)
            return
        self.shows_line = not self.shows_line
        if self.stage is Stage.WAITING:
            self.again()

    def watch(self) -> None:
        """Have the better line play by itself."""
        if (better := self.mistake.better) is None:
            self._say(NO_BETTER_LINE)
            return
        self.shows_line = True
        self.attempt = self._attempt_from(better)
        self._sticks = iter(better.sticks)
        self._frames_to_look = LOOK_FRAMES
        self.stage = Stage.WATCHING

    def go(self, places: int) -> None:
        """Open the next mistake that can be played, or with -1 the previous. The list is a ring."""
        numbers = _playable(self._mistakes)
        self._open(numbers[(numbers.index(self.number) + places) % len(numbers)])

    def _open(self, number: int) -> None:
        self.number = number
        self.shows_line = False
        self.again()
        self._say(f"{self.heading}: {self.mistake.title}. {self.mistake.advice}")

    def _attempt_from(self, better: BetterLine) -> Attempt:
        return Attempt(better.game, self.mistake.kind, self.mistake.time - better.time)

    def _step_try(self, move: Direction | None) -> None:
        self.attempt.step(move)
        if outcome := self.attempt.outcome:
            self.stage = Stage.OVER
            self.tries.append(Try(self.number, outcome))
            so_far = sum(each.mistake == self.number for each in self.tries)
            self._say(f"Try {so_far}: {describe(outcome, self.mistake.kind)}")

    def _step_better_line(self) -> None:
        if self._frames_to_look:
            self._frames_to_look -= 1
        elif stick := next(self._sticks, None):
            self.attempt.step(stick)
        else:
            self.attempt.end()
        if self.attempt.outcome:
            self.stage = Stage.WATCHED


def describe(outcome: Outcome, kind: MistakeKind) -> str:
    """Say how a try at a mistake of this kind went. The prize at stake is named even if missed."""
    if outcome.caught_by:
        fate = f"Caught by {outcome.caught_by.title()} after {outcome.seconds} seconds"
    elif outcome.cleared:
        fate = "Cleared the level"
    else:
        fate = "Stayed alive" if kind in (MistakeKind.GHOSTS, MistakeKind.FRUIT) else "Got away"
    taken = []
    if outcome.ghosts or kind is MistakeKind.GHOSTS:
        taken.append(_count(outcome.ghosts, "ghost"))
    if outcome.fruit or kind is MistakeKind.FRUIT:
        taken.append("the fruit" if outcome.fruit else "no fruit")
    points = _count(outcome.points, "point")
    return f"{fate}, with {', '.join(taken)} and {points}." if taken else f"{fate}, with {points}."


def _playable(mistakes: Sequence[Mistake]) -> list[int]:
    """The numbers of the mistakes that can be played again."""
    return [number for number, each in enumerate(mistakes, 1) if each.lead_up is not None]


def _count(number: int, thing: str) -> str:
    return counted(number, thing) if number else f"no {thing}s"
