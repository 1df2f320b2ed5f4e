"""The coach: it watches a person's game, and keeps the arrow that they should follow.

A person presses an arrow's direction about a quarter of a second after it appears. So the arrows of
the last moments have yet to take effect, and the coach plays them out before it searches on. It
does not need to hear the person's keys. It sees from her turns which arrows have been answered, and
which have been ignored.
"""

import numpy as np
from numpy.typing import NDArray

from mspacbot.model.codes import DIRECTIONS
from mspacbot.model.observation import Direction, Point
from mspacbot.model.protocol import Game

from . import PATH_FRAMES, Advice, GhostPath
from .danger import DANGER_FRAMES, find_danger
from .forecast import DIRECTION, HER, PLACE, Forecast, X, Y, play_out
from .rules import NO_PLACE, Board, Rules
from .search import BEAT_FRAMES, LEAST_FRAMES_SHOWN, USUAL, Aims, Plan, find_plan

DELAYS = 18, 13, 24
"""The frames from a picture until its arrow takes effect: as a rule, at least and at most.

A person takes 12 to 20. Showing the arrow and getting their key to the game add 1 to 4.
"""
BEATS = 40
"""A plan looks four seconds ahead, which is enough to see a trap close."""
WAY_FRAMES = 108
"""So much of the plan is shown. Its later part changes too often to be of use."""

# The values below were chosen by judgement.
_SCATTER_BEATS = 18
"""An early or a late answer is tried for so long. What comes later will have been planned again."""
_LONGEST_GAP_FRAMES = 30
"""After so long without a picture of play, the arrows before it no longer count."""
_IGNORED_PIXELS = 4
"""If she is this far from where even the slowest answer would put her, there was no answer."""
_SAME_PATH_PIXELS = 4
"""Two forecasts of a ghost agree while they are within this."""
_PATIENCE_FRAMES = 150
"""Pills gain their worth again for each such time that she goes without one. It ends circling."""
_MOST_HUNGER = 6.0
"""They come to be worth so many times as much and no more, which is still far less than a life."""
_LEAST_WAIT_FRAMES = 12
"""A shorter stop at a wall is only the slack in a turn, and is not marked as a wait."""
_FRAMES_SHOWN_KEPT = max(DELAYS)


class Coach:
    """Advises on one game after another. Call `watch` with each picture of play, in order.

    Args:
        rules: Those of the edition that is played.
    """

    def __init__(self, rules: Rules) -> None:
        self.rules = rules
        self._game: Game | None = None
        self._frame = 0
        """The frame of the last picture, by the caller's count."""
        self._begin(heading=0, frame=0)

    def _begin(self, heading: int, frame: int) -> None:
        """Forget all arrows, as at a life's start. She is taken to hold the way that she faces."""
        self._shown = [heading] * _FRAMES_SHOWN_KEPT
        """The arrow on each of the last frames, or what she is taken to have pressed instead."""
        self._plan = Plan(arrows=[heading] * BEATS, first_catch=BEATS)
        self._planned_at = frame - BEAT_FRAMES
        self._arrow_since = frame - LEAST_FRAMES_SHOWN - BEAT_FRAMES
        self._way_places: NDArray[np.int64] | None = None
        """The places along the way, as it was when the plan was made."""
        self._slowest: Forecast | None = None
        """What was expected when the plan was made, of a person who answers as late as may be."""
        self._is_ignored = False
        """Whether she has let an arrow pass, and has not followed one since."""
        self._heading = heading
        """The direction that she faced in the last picture."""
        self._pills_left = 0
        self._last_pill_frame = frame

    def watch(self, game: Game, frame: int) -> None:
        """Take in a picture, and plan again if a beat has passed, which takes some milliseconds.

        Args:
            game: The game behind the picture. The coach keeps it, so pass a copy.
            frame: The picture's time, in the game's frames since any fixed moment.
        """
        heading = int(game.state["pac"]["dir"])
        elapsed = frame - self._frame
        is_same_maze = self._game is not None and self._game.state["maze"] == game.state["maze"]
        if is_same_maze and 0 <= elapsed <= _LONGEST_GAP_FRAMES:
            self._shown = (self._shown + [self._plan.arrows[0]] * elapsed)[-_FRAMES_SHOWN_KEPT:]
        else:
            self._begin(heading, frame)
        self._game, self._frame = game, frame
        if heading != self._heading:
            self._note_turn(heading)
        if game.state["pills_left"] != self._pills_left:
            self._pills_left, self._last_pill_frame = game.state["pills_left"], frame
        if game.in_play and frame - self._planned_at >= BEAT_FRAMES:
            self._check_for_ignored_arrow(game)
            self._plan_again(game)

    @property
    def arrow(self) -> Direction | None:
        """The arrow for the last picture that was watched, at far less cost than `advice`."""
        is_in_play = self._game is not None and self._game.in_play
        return DIRECTIONS[self._plan.arrows[0]] if is_in_play else None

    def advice(self) -> Advice:
        """Return all that is to be shown for the last picture that was watched."""
        game = self._game
        if game is None or not game.in_play:
            return Advice()
        following = play_out(_future(game, seed=USUAL), self._sticks(DELAYS[USUAL], WAY_FRAMES))
        carrying_on = play_out(_future(game, seed=USUAL + 1), [self._heading] * WAY_FRAMES)
        likely, other = (carrying_on, following) if self._is_ignored else (following, carrying_on)
        speeds = [self.rules.ghost_speeds(game.state, who) for who in range(HER)]
        board = self.rules.boards[game.state["maze"]]
        return Advice(
            arrow=self.arrow,
            way=_points(following[:, HER]),
            waits=_waits(following[:, HER], board),
            is_safe=DELAYS[USUAL] + self._plan.first_catch * BEAT_FRAMES > WAY_FRAMES,
            paths=[
                _ghost_path(likely[:, who], other[:, who]) if ghost else GhostPath([], firm=0)
                for who, ghost in enumerate(game.observe().ghosts)  # A variant lacks some.
            ],
            danger=find_danger(board, likely, speeds),
        )

    def _note_turn(self, heading: int) -> None:
        """If an arrow asked for the turn that she has just made, those before it are done with."""
        self._heading = heading
        if heading in self._shown:
            first = self._shown.index(heading)
            self._shown[:first] = [heading] * first
            self._is_ignored = False
        else:
            self._note_ignored()

    def _check_for_ignored_arrow(self, game: Game) -> None:
        """Notice if she has gone on where even the slowest person would have turned."""
        elapsed = self._frame - self._planned_at
        if self._slowest is None or elapsed >= len(self._slowest):
            return
        expected, pac = self._slowest[elapsed, HER].tolist(), game.state["pac"]
        pixels_off = abs(expected[X] - int(pac["x"])) + abs(expected[Y] - int(pac["y"]))
        has_missed_turn = expected[DIRECTION] != self._heading == self._slowest[0, HER, DIRECTION]
        if has_missed_turn and pixels_off >= _IGNORED_PIXELS:
            self._note_ignored()

    def _note_ignored(self) -> None:
        """She is going her own way. So the arrow, if it stays, needs a whole delay from now."""
        self._shown = [self._heading] * _FRAMES_SHOWN_KEPT
        self._is_ignored = True

    def _plan_again(self, game: Game) -> None:
        futures = [_future(game, seed) for seed in range(len(DELAYS))]
        for future, delay in zip(futures, DELAYS, strict=True):
            forecast = play_out(future, self._shown[-delay:])
            if delay == max(DELAYS):
                self._slowest = forecast
        # If she is caught at the usual delay whatever comes next, the hope lies in another.
        futures.sort(key=lambda future: not future.in_play)

        arrow = self._plan.arrows[0]
        self._plan = find_plan(
            [future.state for future in futures],
            arrow=arrow,
            beats_shown=(self._frame - self._arrow_since) // BEAT_FRAMES,
            board=self.rules.boards[game.state["maze"]],
            aims=self._aims(game),
        )
        self._planned_at = self._frame
        if self._plan.arrows[0] != arrow:
            self._arrow_since = self._frame
        way = play_out(_future(game, seed=USUAL), self._sticks(DELAYS[USUAL], WAY_FRAMES))
        self._way_places = way[:, HER, PLACE]

    def _aims(self, game: Game) -> Aims:
        board = self.rules.boards[game.state["maze"]]
        beats_done = (self._frame - self._planned_at) // BEAT_FRAMES
        old_arrows = self._plan.arrows[beats_done:] + self._plan.arrows[-1:] * beats_done
        on_way = np.full(len(board.points), self._way_places is None)
        if self._way_places is not None:
            on_way[self._way_places] = True
        from_pills = board.frames[self.rules.pill_places(game.state)]
        return Aims(
            old_arrows=np.array(old_arrows, np.uint8),
            power_pills=np.zeros(BEATS, np.int64),
            on_way=on_way,
            to_pill=from_pills.min(axis=0, initial=board.frames.max()),
            hunger=min(1 + (self._frame - self._last_pill_frame) / _PATIENCE_FRAMES, _MOST_HUNGER),
            scatter_beats=_SCATTER_BEATS,
        )

    def _sticks(self, delay: int, frames: int) -> list[int]:
        """Her stick on so many frames from now, if she answers every arrow after this delay."""
        planned = np.repeat(self._plan.arrows, BEAT_FRAMES)[self._frame - self._planned_at :]
        return [*self._shown[-delay:], *planned[: frames - delay].tolist()]


def _future(game: Game, seed: int) -> Game:
    """Copy a game, with chance of its own. The seeds are always the same, for steady advice."""
    future = game.copy()
    future.reseed(seed)
    return future


def _points(track: Forecast) -> list[Point]:
    return [(x, y) for x, y in track[::PATH_FRAMES, [X, Y]].tolist()]


def _waits(track: Forecast, board: Board) -> list[Point]:
    """Find where, in Ms. Pac-Man's forecast, she stands facing a wall."""
    before, after = track[:-_LEAST_WAIT_FRAMES], track[_LEAST_WAIT_FRAMES:]
    stands = (before == after).all(axis=1)
    faces_wall = board.neighbours[before[:, PLACE], before[:, DIRECTION]] == NO_PLACE
    return sorted({(x, y) for x, y in before[stands & faces_wall][:, [X, Y]].tolist()})


def _ghost_path(likely: Forecast, other: Forecast) -> GhostPath:
    """Make a path from one ghost's likelier forecast. It is firm for as long as both agree."""
    gaps = abs(likely - other)[:DANGER_FRAMES:PATH_FRAMES, [X, Y]].sum(axis=1)
    firm = int(np.logical_and.accumulate(gaps <= _SAME_PATH_PIXELS).sum())
    return GhostPath(points=_points(likely[:DANGER_FRAMES]), firm=firm)
