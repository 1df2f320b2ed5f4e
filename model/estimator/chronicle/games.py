"""The chronicle: telling one game from the next, and gathering the events of each.

A game begins once its maze has been in view for a moment. It ends in one of four ways: the screen
says GAME OVER; the maze stays out of view for longer than any intermission lasts; the score falls
to that of a game which has only just begun, as in a video from which the end was cut; or the
machine breaks down, as the arcade's does after its last level.

In a game for two, the first GAME OVER is only one player's, and the game goes on. It ends with the
second, or with the screens that follow a game, if the first was not seen.
"""

from mspacbot.model.estimator.debounce import Debouncer
from mspacbot.model.events import IN_GAME, Event, EventKind, Progress
from mspacbot.model.observation import Observation, Phase

from .facts import EditionFacts
from .players import Players

# For how many frames a scene must last to be believed. A misreading lasts for a picture or a few,
# and the real scenes last for seconds, so the exact values matter little.
_BEGIN_FRAMES = 10
_GAME_OVER_FRAMES = 20  # This is the longer, because a game that has been ended cannot go on.

_AFTER_A_GAME = Phase.ATTRACT, Phase.MENU


class Chronicle:
    """Is shown every picture, and tells what happened."""

    def __init__(self, edition: EditionFacts) -> None:
        self._edition = edition
        self.frames = 0
        """The game's frames so far, by which the events are dated."""
        self.progress: Progress | None = None
        """How the game in the last picture stands, also if that picture ended it."""
        self._game: Players | None = None
        self._has_seen_a_whole_game = False
        self._last_seen = Observation()
        self._in_view_since = 0  # This is the frame on which the maze last came into view.
        self._in_view = Debouncer(_BEGIN_FRAMES)
        self._out_of_view = Debouncer(edition.longest_break)
        self._game_over = Debouncer(_GAME_OVER_FRAMES)
        self._other_game = Debouncer(_BEGIN_FRAMES)
        self._after_game = Debouncer(_BEGIN_FRAMES)
        self._for_two = Debouncer(_BEGIN_FRAMES)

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
        self._after_game.update(seen.phase in _AFTER_A_GAME, frames)
        self._for_two.update(_has_second_score(seen), frames)
        game = self._game
        if game is None:
            self.progress = None
            return self._begin(seen, self._in_view_since) if self._in_view.confirmed else []

        if self._game_over.confirmed:
            game.note_game_over()
        if game.is_over or self._out_of_view.confirmed:
            return self._end(game)
        if game.has_had_game_over and self._after_game.confirmed:
            game.note_all_over()
            return self._end(game)
        looks_new = in_game and game.is_of_a_new_game(seen)
        if in_game and self._other_game.update(looks_new, frames):
            return self._end(game)
        return self._follow(game, seen, read_score=in_game and not looks_new)

    def finish(self) -> list[Event]:
        """There are no more pictures. Return what the last ones showed but had not yet settled."""
        events = []
        is_a_glimpse = self._game is None and not self._has_seen_a_whole_game
        if is_a_glimpse and self._last_seen.phase in IN_GAME:
            # It is a screenshot, or little more, which is too short to begin a game otherwise.
            self._for_two.confirmed = _has_second_score(self._last_seen)
            events += self._begin(self._last_seen, self.frames)
        game, self._game = self._game, None
        self._last_seen, self.progress = Observation(), None
        if game:
            events += game.finish()
            self.progress = game.progress(self.frames)
        return events

    def _begin(self, seen: Observation, first_frame: int) -> list[Event]:
        self._game = Players(self._edition, seen, first_frame, self.frames)
        events = self._follow(self._game, seen, read_score=True)
        return [Event(EventKind.GAME_BEGAN, first_frame), *events]

    def _follow(self, game: Players, seen: Observation, read_score: bool) -> list[Event]:
        events = []
        if not game.is_for_two and (self._for_two.confirmed or seen.player == 2):
            events += game.add_second_player(seen, self.frames)
        events += game.update(seen, self.frames, read_score)
        self.progress = game.progress(self.frames)
        return events

    def _end(self, game: Players) -> list[Event]:
        events = game.finish()
        self._game, self.progress = None, game.progress(self.frames)
        self._in_view_since = self.frames + 1  # The next game may already be in view.
        self._in_view.reset()
        self._other_game.reset()
        self._has_seen_a_whole_game |= game.has_scored
        end = EventKind.GAME_ENDED if game.has_scored else EventKind.GAME_DISMISSED
        return events + [Event(end, self.frames, player=player) for player in game.numbers]


def _has_second_score(seen: Observation) -> bool:
    return bool(seen.scores) and seen.scores[1] is not None
