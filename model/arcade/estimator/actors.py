"""Repair the actors where pictures go on contradicting them.

One odd picture changes nothing: it may be torn or misread, and the model is exact.
"""

from mspacbot.model.codes import LOOKS_BLUE, LOOKS_NORMAL, NONE
from mspacbot.model.estimator.measurement import HER, Measurement, Sprite, weigh
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record

from ..collisions import collide
from ..ghosts import is_edible
from ..grid import across, gap, in_tunnel
from ..levels import FLASH_BELOW_TICKS, FRIGHT_TICKS
from ..pac import is_blocked
from ..state import LEAVING, NORMAL, PAC_NORMAL, ROAMING, WAITING, GhostState, State
from ..summary import looks
from ..targeting import ways_on
from .fit import ORDERS
from .placing import place_ghost, place_pac
from .speed_phases import fit_speed_phase
from .track import Track

# The frames for which a fully trusted sprite must contradict a part of the state:
_PLACE_PATIENCE, _LOOKS_PATIENCE, _EYES_PATIENCE, _LONG_PATIENCE = 2, 3, 2, 5
_DRIFT = 3  # pixels from a ghost, beyond which a sprite says nothing of its speed
_REACH = 12  # pixels from her, beyond which a ghost cannot have been eaten
_MOST_FRAMES_FOR_PHASES, _MOST_FRAMES_FOR_HER_PHASE = 15, 6


@kernel
def _note_move(evidence: Record, sprite: Sprite) -> tuple[int, int]:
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
def _tells_place(actor: Record, sprite: Sprite) -> bool:
    """Not if it is off by just its leeway, which may or may not be the actor's error."""
    return sprite.seen and not 0 < gap(actor, sprite) <= sprite.leeway


@kernel
def _weigh_place(evidence: Record, actor: Record, sprite: Sprite, frames: int) -> bool:
    """Returns whether the actor is to be put where it is seen."""
    evidence.was_seen = True
    evidence.off_place += weigh(sprite, frames, _PLACE_PATIENCE)
    evidence.off_place *= gap(actor, sprite) > 0
    return not evidence.placed or evidence.off_place >= _PLACE_PATIENCE


@routine
def correct_pac(track: Track, before: State, measurement: Measurement, frames: int) -> None:
    state, evidence, sprite = track.state, track.evidence[HER], measurement[HER]
    pac = state.pac
    if not _tells_place(pac, sprite):
        evidence.was_seen = False
        return
    dx, dy = _note_move(evidence, sprite)
    steady = evidence.was_seen and pac.dir == before.pac.dir and not is_blocked(state)
    if steady and frames <= _MOST_FRAMES_FOR_HER_PHASE:
        pixels = abs(dx) if pac.dir & 1 else abs(dy)
        fit_speed_phase(
            evidence, before.pac.speed_phases, pac.speed_phases, state.rules, PAC_NORMAL, pixels
        )
    turned = sprite.dir != NONE and sprite.dir != pac.dir
    evidence.off_turn = evidence.off_turn + 1 if turned else 0
    if _weigh_place(evidence, pac, sprite, frames) or evidence.off_turn >= _LONG_PATIENCE:
        place_pac(state, evidence, sprite)
        track.repaired = True


@kernel
def _correct_looks(state: State, ghost: GhostState, sprite: Sprite) -> None:
    ghost.blue = sprite.look != LOOKS_NORMAL
    if sprite.look == LOOKS_BLUE and not state.fright:
        state.fright = (
            min(FRIGHT_TICKS[state.rules] + 30, FLASH_BELOW_TICKS if sprite.white else 999) // 2
        )


@kernel
def _read_eyes(track: Track, ghost: GhostState, evidence: Record, sprite: Sprite) -> None:
    """Take the turn that its eyes show. They show a new choice a picture late."""
    to_go = abs(across(ghost.col * 8 + 3, ghost.x)) + abs(ghost.row * 8 + 4 - ghost.y)
    legible = sprite.eyes != NONE and (to_go <= 5 or sprite.eyes != ghost.dir)
    if not legible or in_tunnel(ghost.col) or not ways_on(track.state, ghost) >> sprite.eyes & 1:
        return
    evidence.off_turn = evidence.off_turn + 1 if sprite.eyes != ghost.turn else 0
    if ghost.by_chance or evidence.off_turn >= _EYES_PATIENCE:
        track.surprised |= not ghost.by_chance
        ghost.turn, evidence.off_turn = sprite.eyes, 0


@kernel
def _correct_pen_phase(track: Track) -> None:
    """A ghost in the pen has just moved, which it does on every second frame."""
    track.off_pen_phase = track.off_pen_phase + 1 if track.state.pen_phase else 0
    if track.off_pen_phase >= _LONG_PATIENCE:
        track.state.pen_phase = track.off_pen_phase = 0


@kernel
def _fit_speed(track: Track, who: int, was: GhostState, frames: int, pixels: int) -> None:
    state = track.state
    ghost = state.ghosts[who]
    if ghost.status != was.status:
        return
    if ghost.status == ROAMING and ghost.dir != was.dir ^ 2 and frames <= _MOST_FRAMES_FOR_PHASES:
        fit_speed_phase(
            track.evidence[who], was.speed_phases, ghost.speed_phases, state.rules, NORMAL, pixels
        )
    elif frames == pixels == 1 and (ghost.status == WAITING or ghost.status == LEAVING):
        _correct_pen_phase(track)


@routine
def correct_ghost(
    track: Track, before: State, measurement: Measurement, frames: int, who: int
) -> None:
    state, evidence = track.state, track.evidence[who]
    ghost, sprite = state.ghosts[who], measurement[ORDERS[track.order, who]]
    if not _tells_place(ghost, sprite):
        evidence.was_seen = False
        return
    dx, dy = _note_move(evidence, sprite)
    alike = looks(ghost) == sprite.look
    if evidence.was_seen and sprite.clear and alike and gap(ghost, sprite) <= _DRIFT:
        _fit_speed(track, who, before.ghosts[who], frames, abs(dx) + abs(dy))
    evidence.off_looks = 0 if alike else evidence.off_looks + weigh(sprite, frames, _LOOKS_PATIENCE)
    restyled = not evidence.placed or evidence.off_looks >= _LOOKS_PATIENCE
    if restyled:
        _correct_looks(state, ghost, sprite)
    if (_weigh_place(evidence, ghost, sprite, frames) and alike) or restyled:
        place_ghost(state, who, evidence, sprite)
        track.repaired = True
    if ghost.status == ROAMING and gap(ghost, sprite) == 0:
        _read_eyes(track, ghost, evidence, sprite)


@routine
def eat_nearest_ghost(state: State) -> None:
    """The picture shows a ghost being eaten that the model had her miss."""
    victim, nearest = -1, _REACH
    for who in range(4):
        ghost = state.ghosts[who]
        if is_edible(ghost) and gap(ghost, state.pac) < nearest:
            victim, nearest = who, gap(ghost, state.pac)
    if victim >= 0:
        collide(state, victim, 0)
        state.timer -= _LONG_PATIENCE
