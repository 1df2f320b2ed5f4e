"""Repairing the parts of an arcade track that the pictures go on contradicting.

The model is exact, and a picture may be torn or misread, so one odd picture changes nothing. Each
part of the state has a *doubt*, which grows while the pictures contradict that part, and is cleared
when they agree. When the doubt reaches its *patience*, the part is set to what is seen.

A doubt in frames grows more slowly for a sprite that vision trusts less; see
`model/estimator/measurement.py`. The thresholds were chosen by judgement: too low, and a misreading
spoils a state that was right; too high, and a state that is wrong stays so for longer.
"""

from mspacbot.model.codes import LEVEL_CLEAR, LOOKS_BLUE, LOOKS_NORMAL, NONE, PLAYING
from mspacbot.model.estimator.directions import has_exit, is_horizontal, opposite
from mspacbot.model.estimator.measurement import (
    GHOST_COUNT,
    PAC,
    WORST_ERROR,
    Sprite,
    contradiction_frames,
    debounced_frames,
    is_within_leeway,
    tells_speed,
)
from mspacbot.model.estimator.record_types import Pills
from mspacbot.model.jit import kernel, routine

from ..collisions import NOBODY, collide
from ..fruit import LIFETIME, POPUP_FRAMES, ROUTES, fruit_position
from ..ghosts import is_edible
from ..grid import PILL_COUNT, PILL_TILE, across, col_of, gap, gap_to, in_tunnel, row_of
from ..levels import FLASH_BELOW_TICKS, FRIGHT_TICKS
from ..pac import is_blocked
from ..pills import has_pill, toggle_pill
from ..state import LEAVING, NORMAL, PAC_NORMAL, ROAMING, WAITING, GhostState, PacState, State
from ..summary import looks
from ..targeting import ways_on
from .placing import CENTRE_X, CENTRE_Y, TILE_SIZE, place_ghost, place_pac
from .speed_phases import fit_speed_phase
from .track import Evidence, Track

# The phase: whether the game is frozen.

_PHASE_PATIENCE = 4
"""Frames for which the state may be frozen while the pictures play on, or the reverse."""

_ERROR_OF_PLAYING_ON = 2 * WORST_ERROR
"""Pixels of misfit, as of two lost actors, above which a frozen state has missed a resumption."""

_ERROR_OF_UNCLEARED_LEVEL = 1.0
"""The same for a state that has cleared its level, after which nobody should move at all."""

_EATING_REACH = 12
"""Pixels from Ms. Pac-Man, a tile and a half, from which on a ghost cannot be the one she ate."""

_PAUSE_ALREADY_SHOWN = _PHASE_PATIENCE + 1
"""About how many frames of a missed pause have gone by when it is repaired."""


@kernel
def repair_phase(track: Track, paused: bool, pills: Pills, frames: int) -> None:
    """Freeze or thaw the state if playing on, or waiting, plainly cannot explain the pictures.

    Args:
        track: The track, whose `error` is that of this picture.
        paused: The picture shows the pause in which a ghost is eaten.
        pills: The picture's pills.
        frames: The frames since the picture before.
    """
    state = track.state
    if state.phase == PLAYING:
        contradicted = paused
    elif state.phase == LEVEL_CLEAR:
        contradicted = track.error > _ERROR_OF_UNCLEARED_LEVEL
    else:
        contradicted = not paused and track.error > _ERROR_OF_PLAYING_ON
    if not contradicted:
        track.phase_doubt = 0
        return
    already_tried = track.phase_doubt >= _PHASE_PATIENCE
    track.phase_doubt += debounced_frames(frames, _PHASE_PATIENCE)
    if already_tried or track.phase_doubt < _PHASE_PATIENCE:
        return

    if state.phase == PLAYING:
        _eat_nearest_ghost(state)
        return
    if state.phase == LEVEL_CLEAR:
        copy_pills(state, pills)
    state.phase = PLAYING
    track.phase_doubt = 0


@routine
def _eat_nearest_ghost(state: State) -> None:
    """The pictures show a ghost being eaten that the model had Ms. Pac-Man miss."""
    victim, least_distance = NOBODY, _EATING_REACH
    for who in range(GHOST_COUNT):
        ghost = state.ghosts[who]
        distance = gap(ghost, state.pac)
        if is_edible(ghost) and distance < least_distance:
            victim, least_distance = who, distance
    if victim != NOBODY:
        collide(state, victim, 0)
        state.timer -= _PAUSE_ALREADY_SHOWN


# The actors.

_PLACE_PATIENCE = 2
"""Frames for which an actor may be seen somewhere else."""

_MODE_PATIENCE = 3
"""Frames for which a ghost may be seen in another mode. A repair of that can start a fright."""

_EYES_PATIENCE = 2
"""Pictures in which a ghost's eyes may show another turn than its rules make."""

_FACING_PATIENCE = 5
"""Pictures in which Ms. Pac-Man may be seen to face another way, though she is in her place."""

_PEN_PHASE_PATIENCE = 5
"""Moves in the pen, in a row, that may come on frames on which the state has none."""

_NEAR_FOR_SPEED = 3
"""Pixels from a ghost, beyond which a sprite is on another path and says nothing of its speed."""

_MOST_FRAMES_FOR_GHOST_SPEED = 15
"""Frames between pictures over which a ghost's move can be weighed. 16 are a whole speed pattern,
which moves it equally far from every phase."""

_MOST_FRAMES_FOR_PAC_SPEED = 6
"""The same for Ms. Pac-Man, who may have turned and turned back unseen in a longer time."""

_EYES_SETTLED = 5
"""Pixels before a tile's centre, from which a ghost's eyes surely show its turn there. It chooses 8
pixels before, but is drawn with its old eyes for a picture longer."""

_EXTRA_FRIGHT_TICKS = 30
"""Added to a level's blue time when a fright is guessed, so that a level with none gets some."""


@routine
def repair_pac(track: Track, before: PacState, sprite: Sprite, frames: int) -> None:
    """Weigh Ms. Pac-Man's sprite, and correct her speed phase, place or direction if it is time.

    Args:
        track: The track, played on to this picture.
        before: Her record at the picture before.
        sprite: Her sprite in this one.
        frames: The frames between the two.
    """
    state, evidence = track.state, track.evidence[PAC]
    pac = state.pac
    distance = gap(pac, sprite)
    if not _tells_place(sprite, distance):
        evidence.was_seen = False
        return

    dx, dy = _note_move(evidence, sprite)
    went_straight = evidence.was_seen and pac.dir == before.dir and not is_blocked(state)
    if went_straight and frames <= _MOST_FRAMES_FOR_PAC_SPEED:
        pixels = abs(dx) if is_horizontal(pac.dir) else abs(dy)
        fit_speed_phase(
            evidence, before.speed_phases, pac.speed_phases, state.rules, PAC_NORMAL, pixels
        )

    faces_otherwise = sprite.dir != NONE and sprite.dir != pac.dir
    evidence.turn_doubt = evidence.turn_doubt + 1 if faces_otherwise else 0
    misplaced = _weigh_place(evidence, sprite, distance, frames)
    if misplaced or evidence.turn_doubt >= _FACING_PATIENCE:
        place_pac(state, evidence, sprite)
        track.repaired = True


@routine
def repair_ghost(track: Track, who: int, before: GhostState, sprite: Sprite, frames: int) -> None:
    """Weigh a ghost's sprite, and correct its speed phase, mode, place or turn if it is time.

    Args:
        track: The track, played on to this picture.
        who: The ghost's number.
        before: Its record at the picture before.
        sprite: The sprite that is taken for it in this one.
        frames: The frames between the two.
    """
    state, evidence = track.state, track.evidence[who]
    ghost = state.ghosts[who]
    distance = gap(ghost, sprite)
    if not _tells_place(sprite, distance):
        evidence.was_seen = False
        return

    dx, dy = _note_move(evidence, sprite)
    same_mode = looks(ghost) == sprite.mode
    move_is_exact = evidence.was_seen and tells_speed(sprite) and distance <= _NEAR_FOR_SPEED
    if move_is_exact and same_mode and ghost.status == before.status:
        _weigh_ghost_speed(track, who, before, frames, abs(dx) + abs(dy))

    if same_mode:
        evidence.mode_doubt = 0
    else:
        evidence.mode_doubt += contradiction_frames(sprite, frames, _MODE_PATIENCE)
    take_mode = not evidence.placed or evidence.mode_doubt >= _MODE_PATIENCE
    if take_mode:
        _set_mode(state, ghost, sprite)

    # A sprite in another mode may be another ghost's, so its place alone moves nobody.
    misplaced = _weigh_place(evidence, sprite, distance, frames)
    if take_mode or (misplaced and same_mode):
        place_ghost(state, who, evidence, sprite)
        track.repaired = True
    if ghost.status == ROAMING and gap(ghost, sprite) == 0:
        _read_eyes(track, ghost, evidence, sprite)


@kernel
def _tells_place(sprite: Sprite, distance: int) -> bool:
    """Whether a sprite, so many pixels from its actor, plainly agrees or plainly does not."""
    return sprite.seen and (distance == 0 or not is_within_leeway(sprite, distance))


@kernel
def _note_move(evidence: Evidence, sprite: Sprite) -> tuple[int, int]:
    """Record where an actor is seen. Returns its move in x and y, or zeros if it was not seen."""
    dx = dy = 0
    if evidence.was_seen:
        dx, dy = across(sprite.x, evidence.x), sprite.y - evidence.y
    if dx:
        evidence.run_x = evidence.run_x + dx if dx * evidence.run_x > 0 else dx
    if dy:
        evidence.run_y = evidence.run_y + dy if dy * evidence.run_y > 0 else dy
    if abs(dx) != abs(dy):
        evidence.moved_horizontally = abs(dx) > abs(dy)
    elif not evidence.placed:
        evidence.moved_horizontally = is_horizontal(sprite.dir)
    evidence.x, evidence.y = sprite.x, sprite.y
    return dx, dy


@kernel
def _weigh_place(evidence: Evidence, sprite: Sprite, distance: int, frames: int) -> bool:
    """Weigh a sprite `distance` pixels from its actor. Returns whether to put the actor there."""
    evidence.was_seen = True
    if distance == 0:
        evidence.place_doubt = 0
    else:
        evidence.place_doubt += contradiction_frames(sprite, frames, _PLACE_PATIENCE)
    return not evidence.placed or evidence.place_doubt >= _PLACE_PATIENCE


@kernel
def _weigh_ghost_speed(
    track: Track, who: int, before: GhostState, frames: int, pixels: int
) -> None:
    """Ghost `who` has moved so many `pixels` in so many `frames`, since it was as `before`."""
    state, evidence = track.state, track.evidence[who]
    ghost = state.ghosts[who]
    if ghost.status == ROAMING:
        if ghost.dir != opposite(before.dir) and frames <= _MOST_FRAMES_FOR_GHOST_SPEED:
            fit_speed_phase(
                evidence, before.speed_phases, ghost.speed_phases, state.rules, NORMAL, pixels
            )
    elif frames == 1 and pixels == 1 and (ghost.status == WAITING or ghost.status == LEAVING):
        # Ghosts in the pen move on every second frame, and that leaves `pen_phase` at 0.
        track.pen_phase_doubt = track.pen_phase_doubt + 1 if state.pen_phase else 0
        if track.pen_phase_doubt >= _PEN_PHASE_PATIENCE:
            state.pen_phase = track.pen_phase_doubt = 0


@kernel
def _set_mode(state: State, ghost: GhostState, sprite: Sprite) -> None:
    """Make a ghost blue or not, as its sprite is. A missed fright is taken as half over."""
    ghost.blue = sprite.mode != LOOKS_NORMAL
    if sprite.mode == LOOKS_BLUE and not state.fright:
        most_ticks_left = FRIGHT_TICKS[state.rules] + _EXTRA_FRIGHT_TICKS
        if sprite.white:
            most_ticks_left = min(most_ticks_left, FLASH_BELOW_TICKS)
        state.fright = most_ticks_left // 2


@kernel
def _read_eyes(track: Track, ghost: GhostState, evidence: Evidence, sprite: Sprite) -> None:
    """Give a ghost the turn that its eyes show: at once if chance chose it, else if that lasts."""
    to_centre = gap_to(ghost, ghost.col * TILE_SIZE + CENTRE_X, ghost.row * TILE_SIZE + CENTRE_Y)
    may_be_old = sprite.eyes == ghost.dir and to_centre > _EYES_SETTLED
    if sprite.eyes == NONE or may_be_old or in_tunnel(ghost.col):
        return
    if not has_exit(ways_on(track.state, ghost), sprite.eyes):
        return
    evidence.turn_doubt = evidence.turn_doubt + 1 if sprite.eyes != ghost.turn else 0
    if ghost.by_chance or evidence.turn_doubt >= _EYES_PATIENCE:
        track.unforeseen_turn |= not ghost.by_chance
        ghost.turn = sprite.eyes
        evidence.turn_doubt = 0


# The pills.

_PILL_PATIENCE = 5
"""Frames for which a pill may be seen otherwise than the state has it."""


@routine
def copy_pills(state: State, pills: Pills) -> None:
    """Give a state exactly a picture's pills."""
    for index in range(PILL_COUNT[state.maze]):
        tile = PILL_TILE[state.maze, index]
        if has_pill(state, tile) != (pills[row_of(tile), col_of(tile)] != 0):
            toggle_pill(state, tile)


@routine
def repair_pills(track: Track, pills: Pills, frames: int) -> None:
    """Weigh a picture's pills, but leave those that Ms. Pac-Man's sprite covers to the model."""
    state = track.state
    pac_col, pac_row = col_of(state.pac.tile), row_of(state.pac.tile)
    counted = min(max(frames, 1), _PILL_PATIENCE - 1)  # One picture is never enough.
    for index in range(PILL_COUNT[state.maze]):
        tile = PILL_TILE[state.maze, index]
        col, row = col_of(tile), row_of(tile)
        if has_pill(state, tile) == (pills[row, col] != 0):
            track.pill_doubts[index] = 0
        elif abs(col - pac_col) > 1 or abs(row - pac_row) > 1:
            track.pill_doubts[index] += counted
            if track.pill_doubts[index] >= _PILL_PATIENCE:
                toggle_pill(state, tile)


# The fruit.

_FRUIT_PATIENCE = 2
"""Frames for which the fruit may be seen where the state has none."""

_MISSING_FRUIT_PATIENCE = 30
"""Frames for which the state's fruit may go unseen. It is long, since a ghost can cover it."""

_FRUIT_LEFTMOST, _FRUIT_RIGHTMOST = 8, 215
"""The range of x in which the fruit is wholly on the screen, so that vision should find it."""

_FRUIT_AFTERIMAGE = 18
"""Frames after the fruit is eaten in which vision may still report it."""

_FRUIT_TOLERANCE = 4
"""Pixels from every route, from which on a sprite is taken for no fruit at all."""

# The costs by which a place on a route is chosen for the fruit. Its sprite counts most, then the
# age that the state believed, and the route that it believed only breaks ties.
_COST_A_PIXEL = 256
_COST_A_FRAME_OF_AGE = 2
_MOST_FRAMES_OF_AGE = 255  # So a wrong age never costs as much as two pixels.
_COST_OF_OTHER_ROUTE = 1


@routine
def repair_fruit(track: Track, sprite: Sprite, frames: int) -> None:
    """Weigh the fruit's sprite, or its absence, and move or remove the fruit if it is time."""
    fruit = track.state.fruit
    if not sprite.seen:
        missing = fruit.active and _FRUIT_LEFTMOST <= fruit.x <= _FRUIT_RIGHTMOST
        track.fruit_doubt = track.fruit_doubt + max(frames, 1) if missing else 0
        if track.fruit_doubt >= _MISSING_FRUIT_PATIENCE:
            fruit.active = False
        return
    if fruit.popup > POPUP_FRAMES - _FRUIT_AFTERIMAGE:
        return

    fruit.kind = sprite.fruit_kind
    if fruit.active and gap(fruit, sprite) == 0:
        track.fruit_doubt = 0
        return
    track.fruit_doubt += contradiction_frames(sprite, frames, _FRUIT_PATIENCE)
    if track.fruit_doubt >= _FRUIT_PATIENCE:
        track.fruit_doubt = fruit.popup = 0
        _place_fruit(track.state, sprite)


@kernel
def _place_fruit(state: State, sprite: Sprite) -> None:
    """Put the fruit on a route through its sprite, as like the state's belief as will do."""
    fruit = state.fruit
    believed_route = fruit.route
    believed_age = fruit.age if fruit.active else 0
    least_cost = _FRUIT_TOLERANCE * _COST_A_PIXEL
    for route in range(ROUTES):
        route_cost = 0 if route == believed_route else _COST_OF_OTHER_ROUTE
        for age in range(LIFETIME[state.maze, route]):
            x, y = fruit_position(state.maze, route, age)
            cost = route_cost + _COST_A_PIXEL * (abs(x - sprite.x) + abs(y - sprite.y))
            cost += _COST_A_FRAME_OF_AGE * min(abs(age - believed_age), _MOST_FRAMES_OF_AGE)
            if cost < least_cost:
                least_cost = cost
                fruit.active = True
                fruit.route, fruit.age = route, age
                fruit.x, fruit.y = x, y
