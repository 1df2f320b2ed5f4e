"""Which sprite is on top, and which are drawn a pixel from where their actors are.

The game gives Blinky and Pinky the two top sprites. The board draws those a pixel to the left, so
the game puts these two ghosts a pixel to the right. While a power pill lasts, she and Blinky
exchange sprites, and the score for an eaten ghost takes Pinky's. MAME and James copy the board's
shift. FinalBurn Neo does not, and so always has Blinky and Pinky a pixel too far right.
"""

from mspacbot.model.codes import BLINKY, PINKY
from mspacbot.model.jit import kernel, routine
from mspacbot.vision.colours import FULL

from .layout import PEN_DOOR_X, PEN_EXIT_Y
from .scene import ACTORS, GHOSTS, PAC_MAN, UNTOLD, Scene, Tracks, fit, may_stand
from .shapes import BLUE, EYES, PAC

_MOST_VOTES = 40
_SURE = 2


@kernel
def is_energised(tracks: Tracks) -> bool:
    return bool(tracks[BLINKY].depth == PAC_MAN)


@routine
def stack(tracks: Tracks, energised: bool, paused: bool, shifted: bool) -> bool:
    """Order and shift the sprites. Returns whether the order changed."""
    changed = is_energised(tracks) != energised
    for actor in range(ACTORS):
        tracks[actor].depth = actor
    if energised:
        tracks[BLINKY].depth, tracks[PAC_MAN].depth = PAC_MAN, BLINKY
    tracks[BLINKY].shift = int(energised or not shifted)
    tracks[PINKY].shift = int(paused or not shifted)
    tracks[PAC_MAN].shift = -int(energised and shifted)
    return changed


@routine
def measure_shifts(scene: Scene) -> None:
    """An actor in a vertical corridor is in the very middle of it, so its shift can be seen."""
    for actor in range(PAC_MAN + 1):
        track = scene.tracks[actor]
        track.true_shift = UNTOLD
        x, y, assumed, look = track.x, track.y, track.shift, 1 << max(track.look, 0)
        if may_stand(scene, actor, x - 1, y) or may_stand(scene, actor, x + 1, y):
            continue
        if track.showing:
            other = (1 if actor < GHOSTS else -1) - assumed
            gain = fit(scene, actor, x, y, 0, look, 0).gain
            track.shift = other
            rival = fit(scene, actor, x, y, 1, look, 0)  # a wrong shift may have misled y too
            track.shift = assumed
            if gain > rival.gain + 6 * FULL:
                track.true_shift = assumed
            elif rival.gain > gain + 6 * FULL and rival.x == x:
                track.true_shift, track.y = other, rival.y


class Convention:
    """Whether the emulator copies the board's shift, by the votes of recent pictures."""

    def __init__(self) -> None:
        self._votes = 0

    @property
    def shifted(self) -> bool:
        return self._votes >= 0

    @property
    def shifted_when_blue(self) -> set[int] | None:
        """The ghosts that are drawn to the right while a power pill lasts, once that is known."""
        if abs(self._votes) < _SURE:
            return None
        return {BLINKY} if self.shifted else {BLINKY, PINKY}

    def update(self, tracks: Tracks, paused: bool, ready: bool) -> None:
        """Count the sprites of this picture that tell, and move the tracks if the answer turns."""
        looks, shifts = tracks["look"].tolist(), tracks["true_shift"].tolist()
        calm = all(0 <= look < EYES for look in looks[:GHOSTS])
        telling = []  # 0 for a sprite where the board has it, 1 for a pixel to the right
        if ready and tracks["seen"][BLINKY] and tracks["y"][BLINKY] == PEN_EXIT_Y:
            telling.append(tracks["x"][BLINKY] + tracks["shift"][BLINKY] - PEN_DOOR_X)
        if calm:
            telling.append(shifts[BLINKY])
        if looks[PINKY] < EYES and not paused:
            telling.append(shifts[PINKY])
        if any(BLUE <= look < PAC for look in looks[:GHOSTS]):
            telling.append(shifts[PAC_MAN] + 1)
        before = self.shifted
        self._votes += telling.count(0) - telling.count(1)
        self._votes = max(-_MOST_VOTES, min(self._votes, _MOST_VOTES))
        if self.shifted != before:
            assumed = tracks["shift"].copy()
            stack(tracks, bool(tracks["depth"][BLINKY] == PAC_MAN), paused, self.shifted)
            keep_in_place(tracks, assumed)


def keep_in_place(tracks: Tracks, shifts_before: Tracks) -> None:
    """After a change of shifts, move the actors so that their sprites stay where they were."""
    free = (tracks["true_shift"] == UNTOLD) & tracks["placed"]
    tracks["x"] += (shifts_before - tracks["shift"]) * free
    tracks["seen"] |= tracks["true_shift"] == tracks["shift"]
