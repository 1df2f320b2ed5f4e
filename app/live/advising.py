"""Running the coach during live play, on a thread that the loop never waits for.

The overlay's window and the video show the Bot's own plan while it steers, and the coach's advice
while it does not. They share one `Adviser`, so that the video has the arrows that the person saw.
"""

from collections.abc import Callable
from typing import ClassVar, NamedTuple

from mspacbot.advice import Advice
from mspacbot.bot import Bot, Thoughts
from mspacbot.live.worker_thread import WorkerThread
from mspacbot.model.protocol import Game
from mspacbot.rehearsal import load_coach

STALE_FRAMES = 15
"""Advice for an older picture than this is not shown. It is about a person's time to react."""


class _Picture(NamedTuple):
    game: Game
    frame: int


class Adviser:
    """Chooses what the overlay shows of a Bot. Get one from `shared_for`, and `release` it."""

    _in_use: ClassVar[dict[Bot, "Adviser"]] = {}

    @classmethod
    def shared_for(cls, bot: Bot) -> "Adviser":
        """Return the Bot's adviser. The first call loads the coach, so make it before play."""
        if bot not in cls._in_use:
            cls._in_use[bot] = cls(bot)
        adviser = cls._in_use[bot]
        adviser._users += 1
        return adviser

    def __init__(self, bot: Bot) -> None:
        load_coach(bot.edition)
        self._bot = bot
        self._coach = bot.edition.new_coach()
        self._users = 0
        self._worker = WorkerThread(self._advise, most_waiting=1)
        self._offered_frame: int | None = None
        self._newest = 0, Advice()
        """A picture's frame and the advice for it. The thread replaces both at once."""

    def watch(self, say: Callable[[str], None]) -> None:
        """Hand the Bot's last picture to the coach, if a person is playing. It may be repeated.

        `say` takes messages for the user, and must drop repeats.
        """
        if self._worker.error:
            say("The coach has failed, so there is no more advice. Play goes on.")
            return
        bot = self._bot
        if bot.steering or bot.frames == self._offered_frame or (game := bot.game) is None:
            return
        self._offered_frame = bot.frames
        self._worker.offer(_Picture(game=game.copy(), frame=bot.frames))

    def thoughts(self) -> Thoughts | Advice:
        """Return the Bot's own thoughts while it steers, and otherwise the newest advice."""
        if self._bot.steering:
            return self._bot.thoughts()
        frame, advice = self._newest
        return advice if self._bot.frames - frame <= STALE_FRAMES else Advice()

    def _advise(self, picture: _Picture) -> None:
        self._coach.watch(picture.game, picture.frame)
        self._newest = picture.frame, self._coach.advice()

    def release(self) -> None:
        """End the thread if nobody else needs it, and then raise any fault that the coach met."""
        self._users -= 1
        if self._users == 0:
            del self._in_use[self._bot]
            self._worker.close()
            if self._worker.error:
                raise self._worker.error
