"""Telling a *cut*: a jump to another moment of the game, or to another game.

Clips that were joined have cuts, and so has play in which a saved state is loaded. A picture is
after a cut if no play could have led to it from the pictures before, in the time between them:

- pills have come back, or the maze is another, though no level can have been cleared;
- more pills are gone than Ms. Pac-Man can have eaten;
- there are several lesser signs at once, any one of which could be a misreading: an actor is
  further from its place than it can go, a few pills are back, the score is less or the lives
  differ.

None of this needs the score or the lives, which a cropped video lacks. A cut between two moments
that look much alike is not told.
"""

import numpy as np

from mspacbot.model.observation import Ghost, Mode, Observation, Pac, Phase

from .debounce import Debouncer
from .record_types import Pills

_PATIENCE = 3
"""Frames for which a jump must last to be believed. It outlasts a torn or misread picture."""

_MISREAD_PILLS = 12
"""The pills by which two pictures may differ with no play between them. The power pills blink, and
in a smeared video a few more are misread."""

_MISREAD_WHEN_FULL = 5
"""The pills that a full maze may seem to lack. Its power pills blink together, and do not count."""

_FRAMES_A_PILL = 8
"""She eats no faster than this in either edition."""

_LEAST_PILLS_WHEN_FULL = 120
"""Every maze begins with well over so many."""

_TOP_SPEED = 2
"""Pixels a frame, which only the eyes of an eaten ghost reach."""

_MISREAD_PIXELS = 24
"""How much further than that an actor may seem to go, as when it has been hidden for a while."""

_JITTER_PIXELS = 2
"""A blurred sprite that stands still can be read up to so far off."""

_POWER_PILLS = 4
"""So many pills may come back just by blinking."""

_IN_PEN_AT_START = 2
"""Three ghosts begin a life in the pen, and so many of them show even through flicker."""

_LESSER_SIGNS = 3
"""So many of those make a jump. Two ghosts that are taken for each other give two."""

_SHOWING_PILLS = Phase.READY, Phase.PLAYING, Phase.GHOST_EATEN, Phase.LEVEL_CLEAR
_BETWEEN_GAMES = Phase.BOOT, Phase.ATTRACT, Phase.MENU, Phase.GAME_OVER


class CutWatch:
    """Is shown every picture of one player's games, and tells where they jump."""

    def __init__(self) -> None:
        self.is_suspicious = False
        """Whether the last picture of a maze jumped, though that has yet to be believed."""
        self.has_jumped = False
        """Whether the last picture has settled that there was a jump, if only to a new game."""
        self.is_cut = False
        """Whether that jump is a cut, and not just the start of the next game."""
        self._lasting = Debouncer(_PATIENCE)
        self._pills: Pills | None = None  # These are of the last picture that did not jump.
        self._maze: int | None = None
        self._frames_unseen = 0.0  # Since that picture.
        # This time is counted from the last picture in which anybody had moved. So it runs on
        # through repeated pictures, and through a death that vision does not notice.
        self._last_move = Observation()
        self._frames = 0.0
        # In a smeared video the next level comes into view bit by bit, and she may be the last.
        self._is_fading_in = False
        self._scene_is_new = False  # The last picture was unlike the one before, yet did not jump.
        self._game_has_ended = False
        self._she_was_dying = False

    def update(self, seen: Observation, frames: float) -> None:
        """Take in a picture, which is at most so many frames after the last."""
        self.has_jumped = self.is_cut = False
        self._frames += frames
        self._frames_unseen += frames
        self._game_has_ended |= seen.phase in _BETWEEN_GAMES
        self._she_was_dying |= seen.phase is Phase.DYING
        pills = seen.likely_pills if seen.pills is None else seen.pills
        if seen.phase not in _SHOWING_PILLS or pills is None or not seen.maze:
            return
        if seen.phase is Phase.LEVEL_CLEAR:  # The next maze may be drawn before its READY is.
            pills = np.zeros_like(pills)

        before = self._last_move
        farthest = max(map(_distance, (before.pac, *before.ghosts), (seen.pac, *seen.ghosts)))
        is_same_scene = self._is_same_scene(seen, farthest)
        jumps = self._pills_jump(seen, pills, is_same_scene) or (
            farthest > _MISREAD_PIXELS and self._has_lesser_signs(seen, pills)
        )
        self.has_jumped = self._lasting.update(jumps, frames)
        self.is_suspicious = jumps and not self.has_jumped
        if self.is_suspicious:
            return
        if self.has_jumped:
            self.is_cut = not self._is_next_game(seen, pills)
            self._lasting.reset()
        self._pills, self._maze, self._frames_unseen = pills, seen.maze, 0.0
        if seen.phase is Phase.LEVEL_CLEAR:
            self._is_fading_in = True
        elif seen.pac and seen.pac.seen:
            self._is_fading_in = False
        self._scene_is_new = seen.phase is Phase.PLAYING and not (self.has_jumped or is_same_scene)
        self._game_has_ended = self._she_was_dying = False
        if self.has_jumped or before.pac is None or farthest > _JITTER_PIXELS:
            self._last_move, self._frames = seen, 0.0

    def _pills_jump(self, seen: Observation, pills: Pills, is_same_scene: bool) -> bool:
        before = self._pills
        if before is None or (seen.blurred and self._is_fading_in):
            return False
        is_same_maze = seen.maze == self._maze or seen.phase is Phase.LEVEL_CLEAR
        # Smeared pills may come into view late, or all at once with a video's key frame. But after
        # a cut, too, vision can take one picture longer over the pills than over the actors.
        is_settled = not (self._scene_is_new or self._she_was_dying) and is_same_scene
        if is_same_maze and is_settled and seen.phase is not Phase.LEVEL_CLEAR:
            return False
        most_eaten = _MISREAD_PILLS + self._frames / _FRAMES_A_PILL
        count, count_before = np.count_nonzero(pills), np.count_nonzero(before)
        if is_same_maze:
            kept = np.count_nonzero(pills * before)
            if count - kept <= _MISREAD_PILLS:
                return bool(count_before - kept > most_eaten)
        if count_before == 0 and seen.phase is Phase.READY:
            return False
        if _has_fallen(self._last_move.score, seen.score):
            return True
        # A level begins with READY, so she can only have eaten of it since the last picture.
        eaten_of_next = _MISREAD_WHEN_FULL + self._frames_unseen / _FRAMES_A_PILL
        return not (count_before <= most_eaten and _is_nearly_full(pills, eaten_of_next))

    def _is_same_scene(self, seen: Observation, farthest: int) -> bool:
        """Whether the score has not fallen, and the `farthest` that anyone went is short."""
        before = self._last_move
        if _has_fallen(before.score, seen.score):
            return False
        if before.pac is None or seen.pac is None:  # A first READY shows nobody for a while.
            return before.phase is seen.phase is Phase.READY
        return farthest <= _MISREAD_PIXELS

    def _has_lesser_signs(self, seen: Observation, pills: Pills) -> bool:
        # At READY everyone is put back to the start, and a life is taken.
        if seen.phase is not Phase.PLAYING or self._pills is None or self._is_fading_in:
            return False
        before, reach = self._last_move, _MISREAD_PIXELS + _TOP_SPEED * self._frames
        # Which ghost is which is only a guess unless it has its own colour.
        ghost_leaps = sum(
            _distance(old, new) > reach
            for old, new in zip(before.ghosts, seen.ghosts, strict=True)
            if old and new and old.mode is new.mode is Mode.NORMAL
        )
        she_leaps = _distance(before.pac, seen.pac) > reach
        if not (she_leaps or ghost_leaps):
            return False
        pills_are_back = bool(np.count_nonzero(pills[self._pills == 0]) > _POWER_PILLS)
        score_fell = _has_fallen(before.score, seen.score)
        in_pen = sum(ghost.in_pen for ghost in seen.ghosts if ghost)
        if in_pen >= _IN_PEN_AT_START and not (pills_are_back or score_fell):
            return False  # A life begins, though vision has missed the death and the READY.
        lives = before.spare_lives, seen.spare_lives
        lives_differ = None not in lives and lives[0] != lives[1]
        other_signs = she_leaps, pills_are_back, score_fell, lives_differ
        return any(other_signs) and ghost_leaps + sum(other_signs) >= _LESSER_SIGNS

    def _is_next_game(self, seen: Observation, pills: Pills) -> bool:
        """A program that plays game after game, as ALE does, may show nothing between them."""
        is_start = seen.maze == 1 and not seen.score and _is_nearly_full(pills, _MISREAD_PILLS)
        return self._game_has_ended or (is_start and self._she_was_dying)


def _is_nearly_full(pills: Pills, most_eaten: float) -> bool:
    """Whether a maze lacks no more than about so many pills.

    A full maze is its own mirror image, so a pill whose twin is missing shows that one was eaten.
    """
    is_there = pills != 0
    without_twin = np.count_nonzero(is_there & ~is_there[:, ::-1])
    return bool(without_twin <= most_eaten and np.count_nonzero(pills) >= _LEAST_PILLS_WHEN_FULL)


def _has_fallen(score_before: int | None, score: int | None) -> bool:
    return score is not None and score_before is not None and score < score_before


def _distance(before: Pac | Ghost | None, now: Pac | Ghost | None) -> int:
    """The fewest pixels, across plus down, that an actor has gone, or 0 if that is unknown."""
    if before is None or now is None:
        return 0
    # A way through a tunnel is at least as long as its part from the screen's left edge.
    by_tunnel = max(min(now.x, before.x), 0)
    return min(abs(now.x - before.x), by_tunnel) + abs(now.y - before.y)
