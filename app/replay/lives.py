"""When she was caught. It takes two signs, as any one can be misread."""

from enum import Enum, auto

from mspacbot.editions import Edition
from mspacbot.model.observation import Mode, Observation, Pac, Phase
from mspacbot.scoreboard import Streak

# All in game frames.
STEADY = 10  # to believe a phase or a count of lives
ALIVE = 30  # of play, after which she can be caught again
TOGETHER = 150  # within which two signs are of one death
STOPPED = 3  # to believe that she is dying, where no ghost can just have been eaten
LONGEST_PAUSE = 70  # more than that for an eaten ghost

_MOVING = Phase.PLAYING, Phase.GHOST_EATEN
_WITH_PANEL = *_MOVING, Phase.READY, Phase.DYING
_POWER_PILLS = 4
_LEAP, _TOP_SPEED = 24, 2  # pixels, and pixels a frame


class _Sign(Enum):
    DYING = auto()
    RESTART = auto()
    """READY in a maze that has been played, or the game's end."""
    LEAP = auto()
    """She is farther from her last place than she can go."""
    LIFE_GONE = auto()


class Lives:
    """Follows one game. Times are the game's frames."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._signs: dict[_Sign, int] = {}  # when each was last seen
        self._phase, self._moving, self._count = Streak(), Streak(), Streak()
        self._alive: bool | None = None
        self._spare: int | None = None
        self._pac: Pac | None = None
        self._now = self._pac_at = self._caught_at = 0
        self._blue_at = -TOGETHER

    def update(self, state: Observation, now: int) -> int | None:
        """Take in a picture. If it settles that she was caught, returns when."""
        frames, self._now = now - self._now, now
        moving = self._moving.add(state.phase in _MOVING, frames) >= ALIVE
        if self._alive is None:
            self._alive = state.phase is not Phase.READY
        if state.phase in _MOVING and moving:
            self._alive = True
        self._read_phase(state, frames)
        self._read_panel(state, frames)
        self._watch_actors(state)
        recent = {sign: at for sign, at in self._signs.items() if now - at <= TOGETHER}
        self._signs = recent if self._alive else {}
        if len(self._signs) < 2 or not (
            _Sign.LIFE_GONE in recent or {_Sign.DYING, _Sign.RESTART} <= recent.keys()
        ):
            return None
        self._alive, self._signs, self._moving = False, {}, Streak()
        return self._caught_at if _Sign.DYING in recent else min(recent.values())

    def finish(self) -> int | None:
        """When she was caught, if the dump ends in her death."""
        dying_until = self._signs.get(_Sign.DYING)
        if dying_until is None or (dying_until < self._now and _Sign.RESTART not in self._signs):
            return None
        least = LONGEST_PAUSE if self._caught_at - self._blue_at < LONGEST_PAUSE else STOPPED
        return self._caught_at if dying_until - self._caught_at + 1 >= least else None

    def _read_phase(self, state: Observation, frames: int) -> None:
        steady = self._phase.add(state.phase, frames) >= STEADY
        if state.phase is Phase.DYING:
            if self._now - self._signs.get(_Sign.DYING, -TOGETHER) > frames + STEADY:
                self._caught_at = self._now
            self._signs[_Sign.DYING] = self._now
        elif state.phase is Phase.GAME_OVER:
            self._signs[_Sign.RESTART] = self._now
        elif state.phase is Phase.READY and steady and not self._is_fresh(state):
            self._signs[_Sign.RESTART] = self._now

    def _read_panel(self, state: Observation, frames: int) -> None:
        spare = state.spare_lives if state.phase in _WITH_PANEL else None
        if self._count.add(spare, frames) >= STEADY and spare is not None:
            if self._spare is not None and spare < self._spare:
                self._signs[_Sign.LIFE_GONE] = self._now
            self._spare = spare

    def _watch_actors(self, state: Observation) -> None:
        if any(ghost and ghost.mode is Mode.FRIGHTENED for ghost in state.ghosts):
            self._blue_at = self._now
        if not (pac := state.pac) or not pac.seen:
            return
        if self._pac and not self._is_fresh(state):
            across = abs(pac.x - self._pac.x)
            way = min(across, abs(self._edition.size[0] - across)) + abs(pac.y - self._pac.y)
            if way > _LEAP + _TOP_SPEED * (self._now - self._pac_at):
                self._signs[_Sign.LEAP] = self._now
        self._pac, self._pac_at = pac, self._now

    def _is_fresh(self, state: Observation) -> bool:
        """Whether no pill has been eaten, as at the start of a level and never after a death."""
        pills = state.likely_pills if state.pills is None else state.pills
        if pills is None or state.maze is None:
            return False
        return bool((pills != self._edition.pills(state.maze)).sum() <= _POWER_PILLS)
