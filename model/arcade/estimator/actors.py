"""Correct the actors where pictures go on contradicting them.

One odd picture changes nothing: it may be torn or misread, and the model is exact.
"""

from mspacbot.model.codes import BLINKY, NONE
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record

from ..collisions import collide
from ..ghosts import is_edible
from ..grid import across, gap, in_tunnel
from ..levels import FLASH_BELOW_TICKS, FRIGHT_TICKS
from ..pac import is_blocked
from ..state import LEAVING, NORMAL, PAC_NORMAL, ROAMING, WAITING, GhostState, State
from ..summary import LOOKS_BLUE, LOOKS_EYES, LOOKS_NORMAL, looks
from ..targeting import ways_on
from .doubts import CROWD, is_off_by_shift, is_stack_in_doubt
from .measurement import HER, ORDERS, Measurement
from .placing import in_pen, place_ghost, place_pac
from .speed_phases import fit_speed_phase
from .track import Track

_PATIENCE, _PATIENCE_IN_A_CROWD, _PATIENCE_FOR_LOOKS = 2, 5, 3  # pictures
_PATIENCE_IF_HARMLESS = 24
_DRIFT = 3  # pixels from a ghost, beyond which a sprite says nothing of its speed
_MOST_FRAMES_FOR_PHASES = 6


@kernel
def _note_move(evidence: Record, sprite: Record) -> tuple[int, int]:
    """Record where it is now, and return the move since the picture before."""
    dx, dy = (
        across(sprite.x, evidence.x) * evidence.was_seen,
        (sprite.y - evidence.y) * evidence.was_seen,
    )
    if dx:
        evidence.run_x = dx + evidence.run_x * (dx * evidence.run_x > 0)
    if dy:
        evidence.run_y = dy + evidence.run_y * (dy * evidence.run_y > 0)
    if abs(dx) != abs(dy):
        evidence.sideways = abs(dx) > abs(dy)
    elif not evidence.placed:
        evidence.sideways = sprite.dir & 1
    evidence.x, evidence.y = sprite.x, sprite.y
    return dx, dy


@kernel
def _patience(measurement: Measurement, index: int) -> int:
    for other in range(HER + 1):
        if (
            other != index
            and measurement[other].seen
            and gap(measurement[other], measurement[index]) < CROWD
        ):
            return _PATIENCE_IN_A_CROWD
    return _PATIENCE


@routine
def correct_pac(track: Track, before: State, measurement: Measurement, frames: int) -> None:
    state, evidence, sprite = track.state, track.evidence[HER], measurement[HER]
    pac = state.pac
    seen = sprite.seen and not (is_stack_in_doubt(state) and is_off_by_shift(track, pac, sprite))
    if seen:
        dx, dy = _note_move(evidence, sprite)
        steady = evidence.was_seen and pac.dir == before.pac.dir and not is_blocked(state)
        if steady and frames <= _MOST_FRAMES_FOR_PHASES:
            pixels = abs(dx) if pac.dir & 1 else abs(dy)
            fit_speed_phase(
                evidence, before.pac.speed_phases, pac.speed_phases, state.rules, PAC_NORMAL, pixels
            )
        evidence.off_place = evidence.off_place + 1 if gap(pac, sprite) else 0
        evidence.off_turn = (
            evidence.off_turn + 1 if sprite.dir != NONE and sprite.dir != pac.dir else 0
        )
        lost = not evidence.placed or evidence.off_turn >= _PATIENCE_IN_A_CROWD
        if lost or evidence.off_place >= _PATIENCE:
            place_pac(state, evidence, sprite)
    evidence.was_seen = seen


@kernel
def _correct_looks(state: State, ghost: GhostState, sprite: Record) -> None:
    ghost.blue = sprite.kind != LOOKS_NORMAL
    if sprite.kind == LOOKS_BLUE and not state.fright:
        state.fright = (
            min(FRIGHT_TICKS[state.rules] + 30, FLASH_BELOW_TICKS if sprite.white else 999) // 2
        )


@kernel
def _read_eyes(state: State, ghost: GhostState, evidence: Record, sprite: Record) -> None:
    """Take the turn that its eyes show. They show a new choice a picture late."""
    to_go = abs(across(ghost.col * 8 + 3, ghost.x)) + abs(ghost.row * 8 + 4 - ghost.y)
    legible = sprite.eyes != NONE and (to_go <= 5 or sprite.eyes != ghost.dir)
    if not legible or in_tunnel(ghost.col) or not ways_on(state, ghost) >> sprite.eyes & 1:
        return
    evidence.off_turn = evidence.off_turn + 1 if sprite.eyes != ghost.turn else 0
    if ghost.by_chance or evidence.off_turn >= _PATIENCE:
        ghost.turn, evidence.off_turn = sprite.eyes, 0


@kernel
def _correct_pen_phase(track: Track) -> None:
    """A ghost in the pen has just moved, which it does on every second frame."""
    track.off_pen_phase = track.off_pen_phase + 1 if track.state.pen_phase else 0
    if track.off_pen_phase >= _PATIENCE_IN_A_CROWD:
        track.state.pen_phase = track.off_pen_phase = 0


@kernel
def _is_harmless(ghost: GhostState, sprite: Record) -> bool:
    """Whether it could not hurt her to ignore the sprite. These are also the ones most misread."""
    blue_elsewhere = sprite.kind == LOOKS_BLUE and ghost.status != ROAMING
    return in_pen(sprite) or sprite.kind == LOOKS_EYES or blue_elsewhere


@routine
def correct_ghost(
    track: Track, before: State, measurement: Measurement, frames: int, who: int
) -> None:
    index = ORDERS[track.order, who]
    state, evidence, sprite = track.state, track.evidence[who], measurement[index]
    ghost, was = state.ghosts[who], before.ghosts[who]
    misnamed = index != who or sprite.kind == LOOKS_EYES
    doubtful = misnamed or (who == BLINKY and is_stack_in_doubt(state))
    if not sprite.seen or (doubtful and is_off_by_shift(track, ghost, sprite)):
        evidence.was_seen = False
        return
    dx, dy = _note_move(evidence, sprite)
    pixels, patience = abs(dx) + abs(dy), _patience(measurement, index)
    its_own = gap(ghost, sprite) <= _DRIFT and looks(ghost) == sprite.kind
    if evidence.was_seen and its_own and patience == _PATIENCE and ghost.status == was.status:
        if (
            ghost.status == ROAMING
            and ghost.dir != was.dir ^ 2
            and frames <= _MOST_FRAMES_FOR_PHASES
        ):
            fit_speed_phase(
                evidence, was.speed_phases, ghost.speed_phases, state.rules, NORMAL, pixels
            )
        elif frames == pixels == 1 and (ghost.status == WAITING or ghost.status == LEAVING):
            _correct_pen_phase(track)
    evidence.was_seen = True
    evidence.off_place = evidence.off_place + 1 if gap(ghost, sprite) else 0
    evidence.off_looks = evidence.off_looks + 1 if looks(ghost) != sprite.kind else 0
    for_looks = _PATIENCE_FOR_LOOKS
    if track.from_ready and _is_harmless(ghost, sprite):
        patience = for_looks = _PATIENCE_IF_HARMLESS
    elif ghost.blue and not state.in_sequence:
        patience = _PATIENCE
    restyled = not evidence.placed or evidence.off_looks >= for_looks
    if restyled:
        _correct_looks(state, ghost, sprite)
    if restyled or (not evidence.off_looks and evidence.off_place >= patience):
        place_ghost(state, who, evidence, sprite)
    if ghost.status == ROAMING and gap(ghost, sprite) == 0:
        _read_eyes(state, ghost, evidence, sprite)


@routine
def eat_nearest_ghost(state: State) -> None:
    """The picture shows a ghost being eaten that the model had her miss."""
    victim, nearest = -1, CROWD
    for who in range(4):
        ghost = state.ghosts[who]
        if is_edible(ghost) and gap(ghost, state.pac) < nearest:
            victim, nearest = who, gap(ghost, state.pac)
    if victim >= 0:
        collide(state, victim, 0)
        state.timer -= _PATIENCE_IN_A_CROWD
