"""Telling when Ms. Pac-Man was caught.

There are four signs of a death, and any one of them can be a misreading or be missing from a video.
So a death takes two within a short time: a spare life gone and any other sign, or her dying and
then a restart. After that she must be seen to play again before she can die again.

The signs all come late, so the death is dated at the catch, which `standstill.py` finds. A cut
can show the same signs with no death, so those from before it are not added to those after it.
"""

from enum import Enum, auto

from mspacbot.model.estimator.debounce import Debouncer
from mspacbot.model.events import Event, EventKind
from mspacbot.model.observation import Mode, Observation, Pac, Phase

from .facts import EditionFacts, best_pills
from .standstill import Standstill

# All of these are in the game's frames.
# A phase or a count of lives must last this long to be believed. READY lasts many times longer.
_STEADY_FRAMES = 10
# After a death, play must last this long before another counts, or one death's late signs would
# make a second. No ghost reaches her so soon after READY.
_REVIVAL_FRAMES = 30
# Signs that are further apart than this are not of one death. It spans the blank screen between
# her dying and READY, with room for pictures that are 20 frames apart.
_SAME_DEATH_FRAMES = 150
# At the end of the pictures, her dying alone counts once it has lasted for this long.
_LAST_DYING_FRAMES = 3
# But the game also stands still for a second when she eats a ghost, which can be read as dying. So
# just after the ghosts were blue, it must last longer than that pause.
_GHOST_PAUSE_FRAMES = 70
# A death holds everyone still for 80 frames or more. A sparse dump shows at least so many of them.
_LEAST_DEATH_FRAMES = 30

# She has leapt if she is further from her last place than her top speed allows, by more than a
# misread sprite can explain.
_TOP_SPEED = 2  # pixels a frame
_LEAP_PIXELS = 24
_POWER_PILLS = 4  # These blink, so even a full maze may be read without them.

_MOVING = Phase.PLAYING, Phase.GHOST_EATEN
_SHOWING_LIVES = *_MOVING, Phase.READY, Phase.DYING


class _Sign(Enum):
    DYING = auto()
    """Vision reads the picture as one of her dying."""
    RESTART = auto()
    """The screen says READY in a maze that has been played, or says GAME OVER."""
    LEAP = auto()
    """She is further from her last place than she can go, after a standstill or a gap."""
    LIFE_GONE = auto()
    """The count of spare lives has fallen."""


class DeathReader:
    """Follows the lives of one game."""

    def __init__(self, edition: EditionFacts) -> None:
        self._edition = edition
        self._now = 0
        self._can_die: bool | None = None  # It is None before the first picture.
        self._signs: dict[_Sign, int] = {}  # Each has the frame on which it was last seen.
        self._dying_since = 0
        self._was_dying = False  # This is of the picture before.
        self._standstill = Standstill()
        self._caught_at = 0  # This is the frame of the catch, if the signs are of a death.
        self._last_blue_frame: int | None = None
        self._spare_lives: int | None = None
        self._last_pac: tuple[Pac, int] | None = None  # This is where she was seen, and when.
        self._ready = Debouncer(_STEADY_FRAMES)
        self._lives = Debouncer(_STEADY_FRAMES)
        self._moving = Debouncer(_REVIVAL_FRAMES)

    def update(self, seen: Observation, now: int, frames: int) -> list[Event]:
        """Take in the picture of frame `now`, which is so many `frames` after the last."""
        self._now = now
        if seen.after_cut:
            return self._start_afresh(frames)
        if self._can_die is None:
            self._can_die = seen.phase is not Phase.READY
        if self._moving.update(seen.phase in _MOVING, frames):
            self._can_die = True

        self._read_actors(seen)
        self._standstill.add(seen, now)
        self._read_phase(seen, frames)
        self._read_spare_lives(seen, frames)
        self._was_dying = seen.phase is Phase.DYING
        self._forget_old_signs()
        if not self._signs_agree():
            return []
        is_dated = _Sign.DYING in self._signs or _Sign.LEAP in self._signs
        frame = self._caught_at if is_dated else min(self._signs.values())
        self._can_die, self._signs = False, {}
        self._moving.reset()
        return [Event(EventKind.DIED, frame)]

    def finish(self) -> list[Event]:
        """The game's pictures end here. If she was dying in the last of them, that counts."""
        return self._death_under_way(self._now)

    def _start_afresh(self, frames: int) -> list[Event]:
        """A cut has ended a clip, two pictures ago or a few frames. Tell a death that ended it."""
        events = self._death_under_way(self._now - 2 * frames - _STEADY_FRAMES)
        self._can_die = False if events else None
        self._signs, self._spare_lives, self._last_pac = {}, None, None
        self._standstill = Standstill()
        for sign in self._ready, self._lives, self._moving:
            sign.reset()
        return events

    def _death_under_way(self, end: int) -> list[Event]:
        """Her death, if she was dying as the pictures ended on this frame."""
        dying_until = self._signs.get(_Sign.DYING)
        if dying_until is None or (dying_until < end and _Sign.RESTART not in self._signs):
            return []
        blue_frame = self._last_blue_frame
        was_blue = blue_frame is not None and self._dying_since - blue_frame < _GHOST_PAUSE_FRAMES
        needed = _GHOST_PAUSE_FRAMES if was_blue else _LAST_DYING_FRAMES
        if dying_until - self._dying_since + 1 < needed:
            return []
        return [Event(EventKind.DIED, self._caught_at)]

    def _signs_agree(self) -> bool:
        signs = self._signs
        if _Sign.LIFE_GONE in signs:
            return len(signs) >= 2
        return _Sign.DYING in signs and _Sign.RESTART in signs

    def _forget_old_signs(self) -> None:
        oldest = self._now - _SAME_DEATH_FRAMES
        recent = {sign: frame for sign, frame in self._signs.items() if frame >= oldest}
        self._signs = recent if self._can_die else {}

    def _read_phase(self, seen: Observation, frames: int) -> None:
        self._ready.update(seen.phase is Phase.READY, frames)
        if seen.phase is Phase.DYING:
            last = self._signs.get(_Sign.DYING)
            # A misread picture or two in the middle of her dying does not make it begin anew.
            if last is None or self._now - last > frames + _STEADY_FRAMES:
                self._dying_since = self._now
            # A stall beside a ghost looks like dying too. If play then goes on, and she is caught
            # a moment later, the ghosts still show.
            has_played = not self._was_dying and any(g and g.seen for g in seen.ghosts)
            if self._dying_since == self._now or has_played:
                self._date_catch()
            self._signs[_Sign.DYING] = self._now
        elif seen.phase is Phase.GAME_OVER:
            self._signs[_Sign.RESTART] = self._now
        elif self._ready.confirmed and not self._is_unplayed(seen):
            self._signs[_Sign.RESTART] = self._now

    def _read_spare_lives(self, seen: Observation, frames: int) -> None:
        spare_lives = seen.spare_lives if seen.phase in _SHOWING_LIVES else None
        if self._lives.is_steady(spare_lives, frames) and spare_lives is not None:
            if self._spare_lives is not None and spare_lives < self._spare_lives:
                self._signs[_Sign.LIFE_GONE] = self._now
            self._spare_lives = spare_lives

    def _read_actors(self, seen: Observation) -> None:
        if any(ghost and ghost.mode is Mode.FRIGHTENED for ghost in seen.ghosts):
            self._last_blue_frame = self._now
        if seen.pac and seen.pac.seen:
            if self._has_leapt(seen.pac) and not self._is_unplayed(seen):
                self._note_leap()
            self._last_pac = seen.pac, self._now

    def _note_leap(self) -> None:
        """A leap straight out of play leaves no time for a death, so it is a cut."""
        if _Sign.DYING not in self._signs:
            since = self._standstill.since()
            if since is not None and self._now - since < _LEAST_DEATH_FRAMES:
                return
            self._date_catch()
        self._signs[_Sign.LEAP] = self._now

    def _date_catch(self) -> None:
        since = self._standstill.since()
        self._caught_at = self._now if since is None else since

    def _has_leapt(self, pac: Pac) -> bool:
        if self._last_pac is None:
            return False
        before, then = self._last_pac
        across = abs(pac.x - before.x)
        through_tunnel = abs(self._edition.size[0] - across)
        distance = min(across, through_tunnel) + abs(pac.y - before.y)
        return distance > _LEAP_PIXELS + _TOP_SPEED * (self._now - then)

    def _is_unplayed(self, seen: Observation) -> bool:
        """Whether no pill has been eaten, as at the start of a level and never after a death."""
        pills = best_pills(seen)
        if pills is None or seen.maze is None:
            return False
        return bool((pills != self._edition.pills(seen.maze)).sum() <= _POWER_PILLS)
