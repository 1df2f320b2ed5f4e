"""Whether the game is there to be played, judged by what its pictures have shown of late."""

from mspacbot.editions import Edition
from mspacbot.live.recognition import OTHER_GAMES, refusal
from mspacbot.model.observation import Observation, Phase
from mspacbot.scoreboard import IN_GAME

FROZEN_SECONDS = 1.5
"""How long the actors can stand still in play, while something else blinks."""
LOST_SECONDS = 0.3
OTHER_GAME_SECONDS = 2
LONGEST_LOOK_SECONDS = 0.1
"""Of a longer gap between two pictures, the rest was not spent watching."""
PAUSED = "the game is paused"
NO_FOCUS = "the game does not have the focus; click on it"


class Activity:
    """When the picture last changed, the actors last moved, and the game was last seen.

    Its clock runs only while pictures come, so that a stall of the bot's says nothing of the game.
    """

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self.state = Observation()
        self.start_screen = False
        """Whether a picture that vision cannot read looks like one to start a game from."""
        self._now = self._changed = self._moved = self._seen = 0.0
        self._last_picture: float | None = None

    def note_picture(self, now: float, fresh: bool) -> None:
        if self._last_picture is not None:
            self._now += min(now - self._last_picture, LONGEST_LOOK_SECONDS)
        self._last_picture = now
        if fresh:
            self._changed = self._now

    def note_state(self, state: Observation) -> bool:
        """Take in what the last picture showed. True if that was the game."""
        before, self.state = self.state, state
        if (state.phase, state.pac, state.ghosts) != (before.phase, before.pac, before.ghosts):
            self._moved = self._now
        if state.phase in (None, Phase.BOOT):
            return False
        self._seen, self.start_screen = self._now, False
        return True

    @property
    def paused(self) -> bool:
        """Whether the picture has stood still for longer than its phase allows."""
        phase = self.state.phase
        if phase is None or phase not in IN_GAME:
            return False
        return self._now - self._changed > self._edition.still_seconds[phase]

    @property
    def lost(self) -> bool:
        return self._now - self._seen > LOST_SECONDS

    @property
    def other_game(self) -> str | None:
        """The message that names it, once another game has been in view for a while."""
        refused = refusal(self.state)
        if refused and refused in OTHER_GAMES and self._now - self._seen > OTHER_GAME_SECONDS:
            return refused.message
        return None

    def reason_to_wait(self, focused: bool, in_game: bool) -> str | None:
        if refused := refusal(self.state):
            return refused.message[0].lower() + refused.message[1:].removesuffix(".")
        if not focused:
            return NO_FOCUS
        if self.state.phase is Phase.PLAYING and self._now - self._moved > FROZEN_SECONDS:
            return PAUSED
        if self.lost and (in_game or not self.start_screen):
            return "the game cannot be seen in its window; it may be paused, or behind a menu"
        return None
