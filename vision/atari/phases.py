"""Infer what the Atari 2600 is doing, since it writes no word of that on the screen.

While anyone moves, the game is being played. When all have stood still for a few frames, the other
clues say which pause it is:

| phase         | clue                                                                  |
| ------------- | --------------------------------------------------------------------- |
| `READY`       | everyone is where a life begins (this one needs no wait)              |
| `LEVEL_CLEAR` | the pills are gone, or the walls flash                                |
| `GHOST_EATEN` | the score has just jumped                                             |
| `DYING`       | a ghost is on Ms. Pac-Man, or the ghosts have vanished                |
| `GAME_OVER`   | the ghosts have vanished while she dies with no spare life            |

So a pause is reported up to 10 frames late. Between games the console plays a demonstration, which
must not be taken for play. Before the first game it shows the copyright in place of the score
(`ATTRACT`). After one it shows the last score, which does not rise as pills go (`GAME_OVER`).
"""

from typing import NamedTuple

from mspacbot.model.observation import Phase

_BETWEEN_GAMES = Phase.ATTRACT, Phase.GAME_OVER

_PAUSE_FRAMES = 7
"""So long without a move is a pause. In play, someone moves by two pixels within this time."""
_GHOST_EATEN_FRAMES = 34
"""A little more than the pause after a ghost is eaten."""
_GHOSTS_GONE_FRAMES = 6
"""Longer than flicker hides all the ghosts for."""
_BIG_GAIN = 100
"""In points. A ghost or a fruit brings at least this much, and a pill or a power pill less."""

# These two were chosen by judgement.
_MOVES_TO_RESUME = 2
"""The pictures with a move that it takes to end a death or a cleared level. A single one may be a
misreading, or a blend with the first frame of the next life."""
_MAX_UNPAID_DROPS = 7
"""If the count of pills drops more often than this while the score stands still, it is the
demonstration. Fewer drops may be misreadings."""


class Clues(NamedTuple):
    """What one picture with a maze says about the phase."""

    copyright: bool
    """Whether the copyright stands in place of the score."""
    score: int | None
    spare_lives: int | None
    pills_left: int
    at_start: bool
    """Whether all the actors that are seen are where a life begins."""
    ghost_starts_occupied: bool
    """Whether sprites show at the pen's door and in the pen, so that `at_start` is no accident.
    In a variant, no ghost begins at the door."""
    is_variant: bool
    """Whether the game has fewer than four ghosts."""
    moved: bool
    """Whether any actor has moved since the last picture."""
    caught: bool
    """Whether a dangerous ghost is on Ms. Pac-Man."""
    ghosts_gone: bool
    """Whether she shows and no ghost does. They vanish halfway through her death."""
    cleared: bool
    """Whether the pills are gone, or the walls flash."""


class PhaseTracker:
    """Infers the phase of each picture from its clues, and from those before it."""

    def __init__(self) -> None:
        self.phase: Phase | None = None
        """The latest that has been inferred."""
        self._frames_still = 0
        self._moves_since_pause = 0
        """The pictures in which anyone has moved since all last stood still."""
        self._frames_without_ghosts = 0
        self._frames_since_big_gain = _GHOST_EATEN_FRAMES
        self._on_last_life = False
        self._last_score: int | None = None
        self._just_scored = False
        self._fewest_pills: int | None = None
        """The lowest count of pills since the score last changed."""
        self._unpaid_drops = 0
        """How many times that count has dropped."""

    def without_maze(self, title_screen: bool) -> Phase | None:
        """The phase of a picture with no maze. It has one only if it is the title screen, which
        follows the last life and takes turns with the demonstration."""
        if not title_screen:
            return None
        if self.phase is Phase.DYING and self._on_last_life:
            self.phase = Phase.GAME_OVER
        return self.phase if self.phase in _BETWEEN_GAMES else None

    def with_maze(self, clues: Clues, frames: int) -> Phase:
        """The phase of a picture with a maze, which comes `frames` game frames after the last."""
        if clues.moved:
            self._frames_still = 0
            self._moves_since_pause += 1
        else:
            self._frames_still += frames
            if self._frames_still >= _PAUSE_FRAMES:
                self._moves_since_pause = 0

        # The next life leaves the panel while she is still dying, so the count is then too low.
        if self.phase is not Phase.DYING:
            self._on_last_life = clues.spare_lives == 0

        self._note_unpaid_pills(clues)
        self._note_score(clues, frames)

        # Just after a ghost is eaten, only eyes may be left, and those are easily missed.
        if clues.ghosts_gone and self._frames_since_big_gain >= _GHOST_EATEN_FRAMES:
            self._frames_without_ghosts += frames
        else:
            self._frames_without_ghosts = 0

        self.phase = self._phase_between_games(clues) or self._phase_in_game(clues)
        return self.phase

    def _note_unpaid_pills(self, clues: Clues) -> None:
        score_stands_still = clues.score is not None and clues.score == self._last_score
        if self._fewest_pills is None or not score_stands_still:
            self._fewest_pills = clues.pills_left
            self._unpaid_drops = 0
        elif clues.pills_left < self._fewest_pills:
            self._fewest_pills = clues.pills_left
            self._unpaid_drops += 1

    def _note_score(self, clues: Clues, frames: int) -> None:
        gain = clues.score - self._last_score if clues.score and self._last_score else 0
        self._just_scored = gain > 0
        if gain >= _BIG_GAIN:
            self._frames_since_big_gain = 0
        else:
            self._frames_since_big_gain += frames
        if clues.score is not None or clues.copyright:
            self._last_score = clues.score

    def _phase_between_games(self, clues: Clues) -> Phase | None:
        """`ATTRACT` or `GAME_OVER` if nobody is playing, and otherwise None."""
        if clues.copyright:
            return Phase.ATTRACT
        if clues.spare_lives == 0:  # The demonstration has none, and a new game has some.
            if self.phase in _BETWEEN_GAMES and not self._just_scored:
                return self.phase
            if self._unpaid_drops > _MAX_UNPAID_DROPS:
                return Phase.GAME_OVER
        return None

    def _phase_in_game(self, clues: Clues) -> Phase:
        before = self.phase
        was_dying = before is Phase.DYING
        paused = self._frames_still >= _PAUSE_FRAMES

        # A variant's ghosts all begin in the pen, at a place that they pass on every lap of it.
        may_be_passing = clues.is_variant and before is Phase.PLAYING and not paused
        is_set_up = clues.ghost_starts_occupied and not may_be_passing
        if clues.at_start and (is_set_up or before is Phase.READY):
            return Phase.READY
        if paused and (clues.cleared or before is Phase.LEVEL_CLEAR):
            return Phase.LEVEL_CLEAR
        if self._frames_without_ghosts >= _GHOSTS_GONE_FRAMES and (paused or was_dying):
            return Phase.GAME_OVER if was_dying and self._on_last_life else Phase.DYING

        if not paused:
            in_break = was_dying or before is Phase.LEVEL_CLEAR
            if before and in_break and self._moves_since_pause < _MOVES_TO_RESUME:
                return before
            return Phase.PLAYING

        if was_dying:
            return Phase.DYING
        if self._frames_since_big_gain < _GHOST_EATEN_FRAMES:
            return Phase.GHOST_EATEN
        return Phase.DYING if clues.caught else Phase.PLAYING
