"""Whether the game is there to be played, judged by what its pictures have shown of late.

No emulator tells the bot that it is paused or showing a menu. So `Activity` keeps three times: when
the picture last changed, when the actors last moved, and when the game was last in view. When one
of them lies too far back, the bot releases the keys and waits.
"""

from mspacbot.editions import Edition
from mspacbot.model.events import IN_GAME
from mspacbot.model.observation import Observation, Phase, Problem

OTHER_GAMES = (Problem.PAC_MAN, Problem.PAC_MAN_TITLE)
"""The problems which mean that the window holds a different game, so that waiting is no use."""

# These two reasons to wait follow the word "Waiting: ".
PAUSED = "the game is paused"
NO_FOCUS = "the game does not have the focus; click on it"

# The values below were chosen by judgement.
FROZEN_SECONDS = 1.5
"""Actors that stand still for so long in play are paused, even if something else blinks."""
LOST_SECONDS = 0.3
"""The game may be out of view for so long, so that a few unreadable pictures release no key."""
OTHER_GAME_SECONDS = 2
"""Ours must be out of view for so long before another game ends the run: one misreading cannot."""
LONGEST_GAP_SECONDS = 0.1
"""A gap between two pictures counts as this long at most, as the rest was not spent watching."""


def refusal(state: Observation) -> Problem | None:
    """Return the problem that forbids answering a picture with a key, or None.

    A picture that has a phase as well as a problem, such as a remake's, is played with a warning.
    """
    return state.problem if state.phase is None else None


class Activity:
    """When the picture last changed, the actors last moved, and the game was last in view.

    Its clock runs only while pictures come, so that a stall of the bot's is not taken for a pause
    of the game's. Call `note_picture` for each grab, and `note_state` for each that was read.
    """

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self.state = Observation()
        """What the last picture that was read showed."""
        self.may_be_start_screen = False
        """Whether a picture that vision cannot read looks like one to start a game from.

        The loop sets this, and it is cleared when the game comes into view.
        """
        self._last_picture_time: float | None = None
        self._now = 0.0
        """The seconds spent watching so far. The next three times are by this clock."""
        self._picture_changed_at = 0.0
        self._actors_moved_at = 0.0
        self._game_seen_at = 0.0

    def note_picture(self, picture_time: float, has_changed: bool) -> None:
        """Take in a grab of that time, in seconds, and whether it differs from the one before."""
        if self._last_picture_time is not None:
            self._now += min(picture_time - self._last_picture_time, LONGEST_GAP_SECONDS)
        self._last_picture_time = picture_time
        if has_changed:
            self._picture_changed_at = self._now

    def note_state(self, state: Observation) -> None:
        """Take in what the last picture showed."""
        before, self.state = self.state, state
        if (state.phase, state.pac, state.ghosts) != (before.phase, before.pac, before.ghosts):
            self._actors_moved_at = self._now
        if self.shows_game:
            self._game_seen_at = self._now
            self.may_be_start_screen = False

    @property
    def shows_game(self) -> bool:
        """Whether the last picture that was read showed one of the game's screens."""
        return self.state.phase not in (None, Phase.BOOT)

    @property
    def is_paused(self) -> bool:
        """Whether the picture has stood still for longer than its phase of the game allows."""
        phase = self.state.phase
        if phase is None or phase not in IN_GAME:
            return False
        return self._now - self._picture_changed_at > self._edition.still_seconds[phase]

    @property
    def is_lost(self) -> bool:
        """Whether the game has been out of view for more than a moment."""
        return self._now - self._game_seen_at > LOST_SECONDS

    @property
    def other_game(self) -> str | None:
        """A message that names the other game, once one is in view and ours has long been gone."""
        problem = refusal(self.state)
        if problem is None or problem not in OTHER_GAMES:
            return None
        return problem.message if self._now - self._game_seen_at > OTHER_GAME_SECONDS else None

    def reason_to_wait(self, in_game: bool) -> str | None:
        """Say why no key should be sent, in words that follow "Waiting: ", or return None.

        Args:
            in_game: Whether a game is under way. A screen that only looks like a start screen is
                then more likely the emulator's menu, and gets no coin.
        """
        if problem := refusal(self.state):
            sentence = problem.message
            return sentence[0].lower() + sentence[1:].removesuffix(".")
        if self.state.phase is Phase.PLAYING and self._now - self._actors_moved_at > FROZEN_SECONDS:
            return PAUSED
        if self.is_lost and (in_game or not self.may_be_start_screen):
            return "the game cannot be seen in its window; it may be paused, or behind a menu"
        return None
