"""The chronicle: telling one game from the next, and gathering the events of each.

A game begins once its maze has been in view for a moment. It ends in one of four ways: the screen
says GAME OVER; the maze stays out of view for longer than any intermission lasts; the score falls
to that of a game which has only just begun, as in a video from which the end was cut; or the
machine breaks down, as the arcade's does after its last level.
"""

from mspacbot.model.estimator.debounce import Debouncer
from mspacbot.model.events import IN_GAME, Event, EventKind, Progress
from mspacbot.model.observation import Observation, Phase

from .deaths import DeathReader
from .facts import EditionFacts
from .levels import LevelReader
from .prizes import PrizeReader
from .score import ScoreReader

# For how many frames a scene must last to be believed. A misreading lasts for a picture or a few,
# and the real scenes last for seconds, so the exact values matter little.
_BEGIN_FRAMES = 10
_GAME_OVER_FRAMES = 20  # This is the longer, because a game that has been ended cannot go on.


class Chronicle:
    """Is shown every picture, and tells what happened."""

    def __init__(self, edition: EditionFacts) -> None:
        self._edition = edition
        self.frames = 0
        """The game's frames so far, by which the events are dated."""
        self.progress: Progress | None = None
        """How the game in the last picture stands, also if that picture ended it."""
        self._game: _Game | None = None
        self._has_seen_a_whole_game = False
        self._last_seen = Observation()
        self._in_view_since = 0  # This is the frame on which the maze last came into view.
        self._in_view = Debouncer(_BEGIN_FRAMES)
        self._out_of_view = Debouncer(edition.longest_break)
        self._game_over = Debouncer(_GAME_OVER_FRAMES)
        self._other_game = Debouncer(_BEGIN_FRAMES)

    def update(self, seen: Observation, frames: int, broken: bool = False) -> list[Event]:
        """Take in a picture, and return the events that it settles.

        Args:
            seen: What the picture shows, as the estimator has completed it.
            frames: The game's frames since the last picture.
            broken: Whether the machine has broken down, which ends the game.
        """
        self.frames += frames
        in_game = seen.phase in IN_GAME
        if in_game and self._last_seen.phase not in IN_GAME:
            self._in_view_since = self.frames
        self._last_seen = seen
        if broken:
            self.progress = None
            return self._end(self._game) if self._game else []

        self._in_view.update(in_game, frames)
        self._out_of_view.update(not in_game, frames)
        self._game_over.update(seen.phase is Phase.GAME_OVER, frames)
        game = self._game
        if game is None:
            self.progress = None
            return self._begin(seen, self._in_view_since) if self._in_view.confirmed else []

        if self._game_over.confirmed or self._out_of_view.confirmed:
            return self._end(game)
        if in_game:
            looks_new = game.score.is_of_a_new_game(seen)
            if self._other_game.update(looks_new, frames):
                return self._end(game)
            if not looks_new:
                game.score.read(seen)
        return self._follow(game, seen)

    def finish(self) -> list[Event]:
        """There are no more pictures. Return what the last ones showed but had not yet settled."""
        events = []
        is_a_glimpse = self._game is None and not self._has_seen_a_whole_game
        if is_a_glimpse and self._last_seen.phase in IN_GAME:
            # It is a screenshot, or little more, which is too short to begin a game otherwise.
            events += self._begin(self._last_seen, self.frames)
        game, self._game = self._game, None
        self._last_seen, self.progress = Observation(), None
        if game:
            events += game.finish()
            self.progress = game.progress(self.frames)
        return events

    def _begin(self, seen: Observation, first_frame: int) -> list[Event]:
        self._game = _Game(self._edition, seen, first_frame, self.frames)
        return [Event(EventKind.GAME_BEGAN, first_frame), *self._follow(self._game, seen)]

    def _follow(self, game: "_Game", seen: Observation) -> list[Event]:
        events = game.update(seen, self.frames)
        self.progress = game.progress(self.frames)
        return events

    def _end(self, game: "_Game") -> list[Event]:
        events = game.finish()
        self._game, self.progress = None, game.progress(self.frames)
        self._in_view_since = self.frames + 1  # The next game may already be in view.
        self._in_view.reset()
        self._other_game.reset()
        if not game.score.has_changed:
            return [*events, Event(EventKind.GAME_DISMISSED, self.frames)]
        self._has_seen_a_whole_game = True
        return [*events, Event(EventKind.GAME_ENDED, self.frames)]


class _Game:
    """The readers of one game's pictures."""

    def __init__(
        self, edition: EditionFacts, seen: Observation, first_frame: int, now: int
    ) -> None:
        """`first_frame` is when the game came into view, and `seen` is the picture of `now`."""
        self.score = ScoreReader(edition, seen)
        self._levels = LevelReader(edition)
        self._deaths = DeathReader(edition)
        self._prizes = PrizeReader(edition)
        self._first_frame = first_frame
        self._told_score: int | None = None
        self._last_seen, self._last_frame = Observation(), now

    def progress(self, now: int) -> Progress:
        return Progress(
            score=self.score.latest,
            score_is_current=self._told_score is not None and not self.score.is_stale,
            level=self._levels.number,
            frames=now - self._first_frame + 1,
        )

    def update(self, seen: Observation, now: int) -> list[Event]:
        """Take in the picture of frame `now`, whose score has been read already."""
        frames, events = now - self._last_frame, []
        if self._told_score is not None or seen.score == self.score.confirmed:
            # This picture can only have confirmed the score of the one before.
            events += self._tell_score(self.score.confirmed)
        self.score.note_legibility(seen, frames)
        events += self._levels.update(seen, now, frames)
        events += self._prizes.watch(seen, now)
        events += self._deaths.update(seen, now, frames)
        self._last_seen, self._last_frame = seen, now
        return events

    def finish(self) -> list[Event]:
        """Settle what the game's last pictures showed, with no later one to confirm it."""
        scored = [] if self._told_score is None else self._tell_score(self.score.latest)
        return scored + self._deaths.finish()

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
