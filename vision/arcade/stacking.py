"""Which sprite is on top, and which are drawn a pixel away from where their actors are.

The arcade's board draws its sprites in a fixed order, and draws the two top ones a pixel to the
left: the *board shift*. The game gives those two sprites to Blinky and Pinky, and makes up for the
shift by placing these two ghosts a pixel to the right. But it also lends their sprites out. While a
power pill lasts, Ms. Pac-Man and Blinky exchange sprites, and the score for an eaten ghost takes
Pinky's. The emulators MAME and James copy the board shift, and FinalBurn Neo does not. So sprites
appear this many pixels to the right of their actors:

    when                     with the board shift         without it
    no power pill            none                         Blinky +1, Pinky +1
    a power pill is at work  Blinky +1, Ms. Pac-Man -1    Blinky +1, Pinky +1
    a ghost's score shows    Blinky +1, Pinky +1          Blinky +1, Pinky +1

`stack` applies this table, `measure_shifts` reads the shifts off a picture where it can, and
`ShiftConvention` learns from those which kind of emulator it is.
"""

from typing import Any

from numpy.typing import NDArray

from mspacbot.model.codes import BLINKY, PINKY
from mspacbot.model.jit import kernel, routine
from mspacbot.vision.colours import FULL

from .layout import PEN_DOOR_X, PEN_EXIT_Y
from .scene import Prior, Scene, fit, only
from .shapes import COLOURED, FRIGHTENED, Span
from .tracks import ACTORS, GHOSTS, PAC_MAN, UNKNOWN_SHIFT, Tracks, may_stand

# These were chosen by judgement.
_LEAST_GAIN_FOR_SHIFT = 6 * FULL
"""By how much one shift must fit better than the other, at `FULL` for a pixel. A sprite that is
mostly hidden must not vote by its noise. The recordings are read the same without this margin."""
_MOST_VOTES = 40
"""The greatest lead that a convention can have, so that a wrong one is soon outvoted."""
_VOTES_TO_BE_SURE = 2
"""The lead at which the convention is trusted to name ghosts. One vote may be a misreading."""
_EXACTLY_THERE, _WITHIN_A_PIXEL = 0, 1
"""Radii for `fit`."""


@kernel
def is_stacked_for_power_pill(tracks: Tracks) -> bool:
    """Whether Blinky has the depth that is usually Ms. Pac-Man's."""
    return tracks[BLINKY].depth == PAC_MAN


@routine
def stack(tracks: Tracks, power_pill: bool, ghost_score: bool, board_shift: bool) -> None:
    """Set the `depth` and the `shift` of each track.

    Args:
        tracks: The tracks to change.
        power_pill: A power pill is at work.
        ghost_score: The score for an eaten ghost shows.
        board_shift: The emulator copies the board's shift.
    """
    for actor in range(ACTORS):
        tracks[actor].depth = actor
    if power_pill:
        tracks[BLINKY].depth, tracks[PAC_MAN].depth = PAC_MAN, BLINKY
    tracks[BLINKY].shift = 1 if power_pill or not board_shift else 0
    tracks[PINKY].shift = 1 if ghost_score or not board_shift else 0
    tracks[PAC_MAN].shift = -1 if power_pill and board_shift else 0


@routine
def measure_shifts(scene: Scene) -> None:
    """Set the `measured_shift` of the ghosts and of Ms. Pac-Man.

    An actor in a vertical corridor is in the very middle of it, so there its shift can be seen.
    """
    for actor in range(PAC_MAN + 1):
        track = scene.tracks[actor]
        track.measured_shift = UNKNOWN_SHIFT
        x, y = track.x, track.y
        if not track.showing:
            continue
        if may_stand(scene.lanes, actor, x - 1, y) or may_stand(scene.lanes, actor, x + 1, y):
            continue
        # A ghost's shift is 0 or 1, and Ms. Pac-Man's is 0 or -1.
        assumed = track.shift
        other = 1 - assumed if actor < GHOSTS else -1 - assumed
        template = only(Span(first=track.template, stop=track.template + 1))
        with_assumed = fit(scene, actor, x, y, _EXACTLY_THERE, template, Prior.NONE)
        track.shift = other
        # A wrong shift may have misled the search about y as well.
        with_other = fit(scene, actor, x, y, _WITHIN_A_PIXEL, template, Prior.NONE)
        track.shift = assumed
        if with_assumed.gain > with_other.gain + _LEAST_GAIN_FOR_SHIFT:
            track.measured_shift = assumed
        elif with_other.gain > with_assumed.gain + _LEAST_GAIN_FOR_SHIFT and with_other.x == x:
            track.measured_shift, track.y = other, with_other.y


class ShiftConvention:
    """Learns whether the emulator copies the board's shift, by the votes of recent pictures."""

    def __init__(self) -> None:
        self._lead = 0
        """Votes for the board shift, less those against it."""

    @property
    def board_shift(self) -> bool:
        """Whether the emulator copies it. That is assumed until a picture says otherwise."""
        return self._lead >= 0

    @property
    def shifted_when_blue(self) -> set[int] | None:
        """The ghosts that are drawn to the right while a power pill lasts, once that is known."""
        if abs(self._lead) < _VOTES_TO_BE_SURE:
            return None
        return {BLINKY} if self.board_shift else {BLINKY, PINKY}

    def update(self, tracks: Tracks, *, ghost_score: bool, ready: bool) -> None:
        """Count the votes of one picture, and correct the tracks if the answer changes.

        Args:
            tracks: The tracks, with their shifts measured.
            ghost_score: The score for an eaten ghost shows.
            ready: READY! shows, so Blinky is just above the pen's door.
        """
        offsets = _offsets_from_board(tracks, ghost_score=ghost_score, ready=ready)
        before = self.board_shift
        lead = self._lead + offsets.count(0) - offsets.count(1)
        self._lead = max(-_MOST_VOTES, min(lead, _MOST_VOTES))
        if self.board_shift != before:
            old_shifts = tracks["shift"].copy()
            power_pill = bool(tracks[BLINKY].depth == PAC_MAN)
            stack(tracks, power_pill, ghost_score, self.board_shift)
            keep_sprites_in_place(tracks, old_shifts)


def _offsets_from_board(tracks: Tracks, *, ghost_score: bool, ready: bool) -> list[int]:
    """How many pixels right of where the board would draw them the two top sprites are.

    An offset of 0 is a vote for the board shift, and one of 1 a vote against. Any other comes of a
    misreading or of `UNKNOWN_SHIFT`, and means nothing.
    """
    templates = tracks["template"][:GHOSTS].tolist()
    measured = tracks["measured_shift"].tolist()
    offsets = []
    if ready and tracks["seen"][BLINKY] and tracks["y"][BLINKY] == PEN_EXIT_Y:
        offsets.append(tracks["x"][BLINKY] + tracks["shift"][BLINKY] - PEN_DOOR_X)
    if all(map(COLOURED.holds, templates)):  # Only then is it sure that no power pill is at work.
        offsets.append(measured[BLINKY])
    if COLOURED.holds(templates[PINKY]) and not ghost_score:
        offsets.append(measured[PINKY])
    if any(map(FRIGHTENED.holds, templates)):
        offsets.append(measured[PAC_MAN] + 1)  # The board would draw her at -1.
    return offsets


def keep_sprites_in_place(tracks: Tracks, old_shifts: NDArray[Any]) -> None:
    """After a change of shifts, move the actors so that their sprites stay where they were seen.

    An actor whose shift was measured is in a vertical corridor and cannot move sideways. It counts
    as seen if the new shift is the one that was measured.
    """
    movable = tracks["placed"] & (tracks["measured_shift"] == UNKNOWN_SHIFT)
    tracks["x"][movable] += (old_shifts - tracks["shift"])[movable]
    tracks["seen"] |= tracks["measured_shift"] == tracks["shift"]
