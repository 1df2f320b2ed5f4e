"""Keeping the last seconds of the Bot's steps, as the evidence for the cause of a death.

This needs only a Bot and its steps, so it serves any loop that calls `Bot.step`:

    witness = Witness(bot)
    ...
    for case in witness.note(bot.step(picture, time), time):
        print(judge(case).line)
"""

from collections import deque
from typing import NamedTuple

from mspacbot.bot import Bot, Step
from mspacbot.editions import Edition
from mspacbot.model.events import Event, EventKind, Progress
from mspacbot.model.observation import Direction, Observation
from mspacbot.model.protocol import Game

SECONDS_BEFORE_CATCH = 10
"""How much of the play before a death is kept."""
PICTURES_KEPT = (SECONDS_BEFORE_CATCH + 8) * 61
"""The Bot tells of a death only when the next life is about to begin, which is up to 8 seconds
after the catch. Neither edition draws more than 61 pictures a second."""


class Moment(NamedTuple):
    """One step of the Bot."""

    frame: int
    """The game's frame, as `Bot.frames` counts."""
    frames: int
    """The frames since the moment before."""
    time: float | None
    """When the picture was taken, in seconds."""
    seconds: float
    """How long the answer took, or 0 if that was not measured."""
    seen: Observation
    game: Game | None
    """What the Bot believed, if the picture was of play."""
    sticks: list[Direction | None]
    """The stick that it counted on for each frame after `game`. The last is its newest move."""
    steering: bool
    """Whether the Bot has had the stick ever since the moment before."""


class Case(NamedTuple):
    """The evidence on one death. Nothing in it changes, so it may be judged on another thread."""

    edition: Edition
    moments: list[Moment]
    """They end with the first picture of her dying. There is at least one."""
    level: int | None
    player: int | None = None
    """Who was caught, in a game for two."""


class Witness:
    """Is shown every step of a Bot."""

    def __init__(self, bot: Bot) -> None:
        self._bot = bot
        self._moments: deque[Moment] = deque(maxlen=PICTURES_KEPT)
        self._has_stood_by = False

    def stand_by(self) -> None:
        """Note that the bot is leaving pictures unanswered on purpose, which is no stall."""
        self._has_stood_by = True

    def note(self, step: Step, time: float | None = None, seconds: float = 0.0) -> list[Case]:
        """Take in the Bot's latest step, and return a case for each death that it tells of.

        Call it once the move has been sent, or `Bot.note_move` has been told otherwise.

        Args:
            step: What `Bot.step` returned.
            time: When its picture was taken, in seconds.
            seconds: How long the answer took.
        """
        bot = self._bot
        game = bot.game
        self._moments.append(
            Moment(
                frame=bot.frames,
                frames=step.frames,
                time=time,
                seconds=seconds,
                seen=step.state,
                game=game.copy() if game else None,
                sticks=bot.moves_on_the_way() if game else [],
                steering=bot.steering and not self._has_stood_by,
            )
        )
        self._has_stood_by = False
        deaths = (event for event in step.events if event.kind is EventKind.DIED)
        return [self._close_case(death, step.progress) for death in deaths]

    def _close_case(self, death: Event, progress: Progress | None) -> Case:
        """Hand over the moments up to a death, and forget them: they are not of the next life."""
        moments = [self._moments.popleft()]
        while self._moments and self._moments[0].frame <= death.frame:
            moments.append(self._moments.popleft())
        if progress is None:
            return Case(self._bot.edition, moments, level=None)
        # In a game for two, a death is told when the other player's turn has begun.
        level = progress.players[death.player - 1].level
        return Case(self._bot.edition, moments, level, death.player if progress.waiting else None)
