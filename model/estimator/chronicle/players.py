"""The one or two players of a game, each with a score, lives and levels of their own.

A picture goes to the readers of the player whose turn it shows. For a moment after the turn has
passed, vision can only guess who that is. Such pictures are held back, and are read as soon as one
is sure, so that no guess can give a player the other's maze or death.
"""

from dataclasses import replace
from typing import NamedTuple

from mspacbot.model.events import IN_GAME, Event, EventKind, Progress
from mspacbot.model.observation import Observation, Phase, other_player

from .deaths import DeathReader
from .facts import EditionFacts
from .levels import LevelReader
from .prizes import PrizeReader
from .score import ScoreReader


class _Picture(NamedTuple):
    """The arguments of one `Players.update`."""

    seen: Observation
    now: int
    read_score: bool


class Players:
    """Follows one game. It is taken to be for one until `add_second_player` is called.

    Args:
        edition: The version of the game.
        seen: The picture of frame `now`.
        first_frame: When the game came into view.
        now: The present frame.
    """

    def __init__(
        self, edition: EditionFacts, seen: Observation, first_frame: int, now: int
    ) -> None:
        self._edition = edition
        self._players = {1: _Player(1, edition, _as_shown_to(1, seen), now)}
        self._turn = 1
        self._turn_began = first_frame
        self._has_read_a_picture = False
        self._held: list[_Picture] = []

    @property
    def numbers(self) -> list[int]:
        """[1], or [1, 2]."""
        return list(self._players)

    @property
    def is_for_two(self) -> bool:
        return len(self._players) == 2

    @property
    def has_scored(self) -> bool:
        """Whether anyone has been seen to score."""
        return any(player.score.has_changed for player in self._players.values())

    @property
    def has_had_game_over(self) -> bool:
        """Whether GAME OVER has been shown to the player whose turn it is."""
        return self._players[self._turn].is_over

    @property
    def is_over(self) -> bool:
        """Whether GAME OVER has been shown to every player."""
        return all(player.is_over for player in self._players.values())

    def note_game_over(self) -> None:
        """The screen says GAME OVER, which is meant for the player whose turn it is."""
        self._players[self._turn].is_over = True

    def note_all_over(self) -> None:
        """No turn has followed a GAME OVER, so the other player was out already."""
        for player in self._players.values():
            player.is_over = True

    def add_second_player(self, seen: Observation, now: int) -> list[Event]:
        """The picture of frame `now` has shown that the game is for two."""
        self._players[2] = _Player(2, self._edition, _as_shown_to(2, seen), now)
        if not self._has_read_a_picture:
            self._turn = seen.player
        return [Event(EventKind.GAME_BEGAN, self._turn_began, player=2)]

    def is_of_a_new_game(self, seen: Observation) -> bool:
        """Whether a picture's score has fallen to that of a game which has only just begun."""
        # Every game begins with the first player's turn.
        return self._players[1].score.is_of_a_new_game(_as_shown_to(1, seen))

    def progress(self, now: int) -> Progress:
        playing = self._players[self._turn].progress(frames_of_turn=now - self._turn_began + 1)
        if not self.is_for_two:
            return playing
        waiting = self._players[other_player(self._turn)].progress(frames_of_turn=0)
        return replace(playing, waiting=waiting)

    def update(self, seen: Observation, now: int, read_score: bool) -> list[Event]:
        """Take in the picture of frame `now`. Its scores count only with `read_score`."""
        if seen.phase is Phase.READY and self._held and self._held[-1].seen.phase is Phase.DYING:
            self._held.clear()  # A turn has ended, and it will never be known whose it was.
        self._held.append(_Picture(seen, now, read_score))
        if not seen.player_is_sure:
            return []
        # The screens between two mazes, and those after a game, say nothing of the turn.
        return self._read_held(seen.player if seen.phase in IN_GAME else self._turn)

    def finish(self) -> list[Event]:
        """Settle what the game's last pictures showed, with no later one to confirm it."""
        events = self._read_held(self._held[-1].seen.player) if self._held else []
        return events + self._players[self._turn].finish()

    def _read_held(self, turn: int) -> list[Event]:
        """Read the pictures that were held back, as those of this player's turn."""
        pictures, self._held = self._held, []
        events = [] if turn == self._turn else self._pass_turn(pictures[0].now)
        self._has_read_a_picture = True
        for seen, now, read_score in pictures:
            for number, player in self._players.items():
                shown = _as_shown_to(number, seen)
                if number == self._turn:
                    events += player.update(shown, now, read_score)
                elif read_score and seen.scores:
                    events += player.wait(shown.score, now)
        return events

    def _pass_turn(self, now: int) -> list[Event]:
        """Give the turn to the other player, from frame `now` on."""
        events = []
        if self._has_read_a_picture:  # Otherwise only the first guess was wrong.
            events = self._players[self._turn].end_turn(now, frames=now - self._turn_began)
            self._turn_began = now
        self._turn = other_player(self._turn)
        return events


def _as_shown_to(player: int, seen: Observation) -> Observation:
    """A picture with this player's score as its `score`."""
    if player == seen.player:
        return seen
    return replace(seen, score=seen.scores[player - 1] if seen.scores else None)


class _Player:
    """The readers of one player's pictures. `seen` is the picture of frame `now`."""

    def __init__(self, number: int, edition: EditionFacts, seen: Observation, now: int) -> None:
        self.score = ScoreReader(edition, seen)
        self.is_over = False
        """Whether GAME OVER has been shown to this player."""
        self._number = number
        self._levels = LevelReader(edition)
        self._deaths = DeathReader(edition)
        self._prizes = PrizeReader(edition)
        self._frames_of_past_turns = 0
        self._told_score: int | None = None
        self._last_seen, self._last_frame = Observation(), now

    def progress(self, frames_of_turn: int) -> Progress:
        """How the game stands, so many frames into a turn that is under way."""
        return Progress(
            score=self.score.latest,
            score_is_current=self._told_score is not None and not self.score.is_stale,
            level=self._levels.number,
            frames=self._frames_of_past_turns + frames_of_turn,
            player=self._number,
            is_over=self.is_over,
        )

    def update(self, seen: Observation, now: int, read_score: bool) -> list[Event]:
        """Take in the picture of frame `now`, which is of this player's turn."""
        frames = now - self._last_frame
        if read_score:
            self.score.read(seen)
        if seen.phase is Phase.PLAYING:
            self.is_over = False
        events = self._tell_confirmed_score(seen)
        self.score.note_legibility(seen, frames)
        events += self._levels.update(seen, now, frames)
        events += self._prizes.watch(seen, now)
        events += self._deaths.update(seen, now, frames)
        self._last_seen, self._last_frame = seen, now
        return self._as_own(events)

    def wait(self, score: int | None, now: int) -> list[Event]:
        """Take in this player's score from a picture of the other's turn.

        It is all that is known of a player whose own turns the pictures have missed.
        """
        seen = Observation(score=score)
        self.score.read(seen)
        events = self._tell_confirmed_score(seen)
        self.score.note_legibility(seen, 0)
        self._last_seen, self._last_frame = seen, now
        return self._as_own(events)

    def end_turn(self, now: int, frames: int) -> list[Event]:
        """The turn has passed to the other player on frame `now`, after so many frames."""
        self._frames_of_past_turns += frames
        # No READY will follow her dying, but the turn's end bears that out as GAME OVER would.
        ending = Observation(Phase.GAME_OVER)
        return self._as_own(self._deaths.update(ending, now, now - self._last_frame))

    def finish(self) -> list[Event]:
        """Settle what the last pictures showed, with no later one to confirm it."""
        scored = [] if self._told_score is None else self._tell_score(self.score.latest)
        return self._as_own(scored + self._deaths.finish())

    def _as_own(self, events: list[Event]) -> list[Event]:
        return [replace(event, player=self._number) for event in events]

    def _tell_confirmed_score(self, seen: Observation) -> list[Event]:
        """A picture can only have confirmed the score of the one before."""
        if self._told_score is None and seen.score != self.score.confirmed:
            return []
        return self._tell_score(self.score.confirmed)

    def _tell_score(self, score: int) -> list[Event]:
        """The events of the last picture's having shown this score."""
        before, self._told_score = self._told_score, score
        if score == before:
            return []
        if before is None:
            return [Event(EventKind.SCORED, self._last_frame, score=score)]
        gain = score - before
        scored = Event(EventKind.SCORED, self._last_frame, points=gain, score=score)
        return [scored, *self._prizes.explain(gain, self._last_seen, self._last_frame)]
