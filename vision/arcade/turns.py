"""Work out whether a game is for two, and whose turn it is.

A game is for two if the second player's score stands at the top right. No one picture tells whose
turn it is. The label of the player in play, 1UP or 2UP, blinks every 16 frames, but the other label
stays lit or dark, as it happened to be when that player's turn ended. So only a *change* is a sign:
a label has come or gone, or a score has risen.

The turn passes when Ms. Pac-Man is caught, unless the other player has no life left. That gives a
guess from the first picture of READY on, which the signs then bear out or overturn. Where
the pictures begin in mid-game, the guess is the player whose score fits the missing pills.

The thresholds were chosen by judgement.
"""

import math

import numpy as np

from mspacbot.model.arcade.mazes import PILLS
from mspacbot.model.observation import Observation, Phase, other_player

from .text import Header

_MOST_FRAMES_FOR_TWO = 300
"""A second score that has long been read may seem blank for so many frames, as under an emulator's
notice, before the game is taken to be for one."""
_STRAY_FRAMES = 10
"""A second score that was read for fewer frames, and is then illegible, was a misreading."""
_LEAST_LABEL_CHANGE = 25
"""Levels of 255 in a label's mean brightness. A sharp label differs from a blank by about 90."""
_LABEL_VOTES, _SCORE_VOTES, _VOTES_TO_SETTLE = 2, 1, 2
"""One change of a label settles the turn. It takes two rises of a score, as one may be misread."""
_LONGEST_DOUBT = 300
"""Frames after which the guess is taken for sure. It comes to that only if the labels are cut off,
or the pictures keep step with their blinking, and she eats nothing meanwhile."""

_PILL_POINTS, _POWER_PILL_POINTS = 10, 50
_MOST_POINTS_HIDDEN = 30
"""In a first picture, sprites can hide pills that are worth about so much."""
_ROUND_POINTS, _LAST_ROUND_MAZE = 100, 2
"""Every ghost and fruit is worth a multiple of 100, and so is every maze up to the second."""

_LIFE_IS_OVER = Phase.DYING, Phase.GAME_OVER
_LIFE_GOES_ON = Phase.READY, Phase.PLAYING, Phase.GHOST_EATEN


class Turns:
    """Follows the turns of one game. Make a new one when a screen outside any game shows."""

    def __init__(self) -> None:
        self.player = 1
        """Whose turn it is, or most likely is."""
        self._frames_for_two = 0
        """The frames with a second score, less those without one."""
        self._votes: dict[int, int] | None = None
        """Each player's votes while the turn is in doubt, and otherwise None."""
        self._frames_in_doubt = 0
        self._out: set[int] = set()
        """The players to whom GAME OVER has been shown."""
        self._last_phase: Phase | None = None
        self._labels: list[float] = []
        """Each label's brightness as of its last change."""
        self._best_scores: list[int | None] = []
        """Each player's highest score since the turn was last put in doubt."""

    @property
    def is_for_two(self) -> bool:
        return self._frames_for_two > 0

    @property
    def is_sure(self) -> bool:
        """Whether `player` is more than a guess."""
        return self._votes is None

    def update(self, header: Header, seen: Observation, frames: int) -> None:
        """Take in a picture of a game's maze, `frames` after the last picture."""
        phase, frames = seen.phase, max(frames, 1)
        last_phase, self._last_phase = self._last_phase, phase
        was_for_two = self.is_for_two
        game_begins = phase is Phase.READY and header.scores[0] == 0
        if game_begins:
            self._frames_for_two = 0
        self._count_players(header, frames)

        if game_begins or not self.is_for_two:
            self.player, self._votes, self._out = 1, None, set()
            self._start_watching(header)
        elif not was_for_two:
            self.player = min((1, 2), key=lambda player: _misfit(header.scores[player - 1], seen))
            self._doubt(header)
        elif phase is Phase.READY and last_phase is not Phase.READY:
            if last_phase in _LIFE_IS_OVER and other_player(self.player) not in self._out:
                self.player = other_player(self.player)
            self._doubt(header)
        else:
            self._weigh_signs(header, phase, frames)

        if self.is_sure and phase is Phase.GAME_OVER:
            self._out.add(self.player)
        elif self.is_sure and phase is Phase.PLAYING:
            self._out.discard(self.player)

    def _count_players(self, header: Header, frames: int) -> None:
        if header.scores[1] is not None:
            self._frames_for_two = min(self._frames_for_two + frames, _MOST_FRAMES_FOR_TWO)
        elif header.second_score_is_blank or self._frames_for_two < _STRAY_FRAMES:
            self._frames_for_two = max(self._frames_for_two - frames, 0)

    def _doubt(self, header: Header) -> None:
        """Make the turn a guess, until the pictures after this one give a sign."""
        self._votes, self._frames_in_doubt = {1: 0, 2: 0}, 0
        self._start_watching(header)

    def _start_watching(self, header: Header) -> None:
        self._labels, self._best_scores = list(header.labels), list(header.scores)

    def _weigh_signs(self, header: Header, phase: Phase | None, frames: int) -> None:
        signs = {player: self._take_signs(header, player) for player in (1, 2)}
        if self._votes is None:
            # A sign of the waiting player's is a misreading, or else the video has been cut. After
            # a catch it is only the next turn, whose READY is a few frames off.
            if signs[other_player(self.player)] and phase in _LIFE_GOES_ON:
                self._doubt(header)
            return
        votes = self._votes
        for player in votes:
            votes[player] += signs[player]
        self._frames_in_doubt += frames
        leader = max(votes, key=votes.__getitem__)
        if votes[leader] - votes[other_player(leader)] >= _VOTES_TO_SETTLE:
            self.player, self._votes = leader, None
        elif self._frames_in_doubt > _LONGEST_DOUBT:
            self._votes = None

    def _take_signs(self, header: Header, player: int) -> int:
        """The votes for what has changed of a player's label and score. Each change counts once."""
        index, votes = player - 1, 0
        label, score, best = header.labels[index], header.scores[index], self._best_scores[index]
        if abs(label - self._labels[index]) >= _LEAST_LABEL_CHANGE:
            self._labels[index] = label
            votes += _LABEL_VOTES
        if score is not None and (best is None or score > best):
            self._best_scores[index] = score
            votes += 0 if best is None else _SCORE_VOTES
        return votes


def _misfit(score: int | None, seen: Observation) -> float:
    """The points by which a score differs from any that could go with a picture's pills."""
    pills = seen.likely_pills if seen.pills is None else seen.pills
    if score is None or pills is None or seen.maze is None:
        return math.inf
    # Power pills blink, so if none shows it is not known whether any has been eaten.
    eaten = PILLS[seen.maze - 1][pills == 0]
    power_pills_show = bool((pills < 0).any())
    power_pills = np.count_nonzero(eaten < 0) if power_pills_show else 0
    rest = score - _PILL_POINTS * np.count_nonzero(eaten > 0) - _POWER_PILL_POINTS * power_pills
    if rest < -_MOST_POINTS_HIDDEN:
        return float(-rest)
    if seen.maze > _LAST_ROUND_MAZE:
        return 0.0
    step = _ROUND_POINTS if power_pills_show else _POWER_PILL_POINTS
    return float(min(rest % step, -rest % step))
