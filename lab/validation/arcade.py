"""What `validate` needs of the arcade's two models: our exact one, and that of Foderaro et al.

Some of the ghosts' turns are random, and no model can foretell those. So before each frame, a ghost
that has such a turn ahead is given the one that the trace shows it to take. Every other turn at a
junction is judged: the model's choice is compared with the direction in which the ghost left.
"""

from collections.abc import Sequence
from typing import Annotated, TypeAlias

from mspacbot.lab.validation.figures import Tally, Validation
from mspacbot.lab.validation.windows import Frame, advance, is_at
from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.fright_sequence import NO_DRAW
from mspacbot.model.arcade.ghosts import is_dangerous
from mspacbot.model.arcade.grid import CENTRE_X, CENTRE_Y, TILE_PIXELS, across, gap, tile_of
from mspacbot.model.arcade.state import ROAMING, STATE, GhostState, State
from mspacbot.model.arcade.targeting import is_junction, ways_on
from mspacbot.model.codes import DX, DY, NONE
from mspacbot.model.estimator.measurement import Sprite
from mspacbot.model.foderaro import stepping as paper
from mspacbot.model.geometry import Positioned, has_exit, opposite
from mspacbot.model.jit import kernel, routine
from mspacbot.model.jit.generic import implement
from mspacbot.model.observation import GHOST_NAMES
from mspacbot.model.records import Int64, Struct, new_record

MODELS = ("arcade", "paper")
_PAPER = MODELS.index("paper")

_LONGEST_WAIT = 40
"""For so many frames after a ghost's choice, the trace is searched for its turn. The slowest ghost
takes 16 to reach the next centre. The limit, chosen by judgement, keeps out a later visit."""
_NEAR_CENTRE = 2
"""A ghost has passed a tile's centre once it has been seen within so many pixels of it. No ghost
moves farther in a frame, so a row that is missing at the very centre does no harm."""
_NOT_YET_SEEN = 99  # It stands for a distance in pixels, and is more than `_NEAR_CENTRE`.

Frames: TypeAlias = Sequence[Frame[State]]


class _Count(Struct):
    """How many turns the model got right and wrong."""

    right: Int64
    wrong: Int64


class _TurnCounts(Struct):
    chasing: Annotated[list[_Count], 4]
    """For each ghost, its turns at junctions after the opening, while it is not frightened."""
    frightened: _Count
    """The turns at junctions of all frightened ghosts."""


@routine
def turn_taken(frames: Frames, first: int, who: int, ghost: GhostState) -> int:
    """Find the direction in which a ghost is next seen to leave the tile that it is heading for.

    Args:
        frames: A stretch of the trace.
        first: The row from which to search.
        who: The ghost's number.
        ghost: Its state on that row.

    Returns:
        The direction. It is NONE if the stretch ends first, or if the ghost turns back, which is
        never its own choice.
    """
    centre_x, centre_y = ghost.col * TILE_PIXELS + CENTRE_X, ghost.row * TILE_PIXELS + CENTRE_Y
    nearest = _NOT_YET_SEEN
    for index in range(first, min(first + _LONGEST_WAIT, len(frames))):
        sprite = frames[index].measurement[who]
        if not sprite.seen:
            continue
        dx, dy = across(sprite.x, centre_x), sprite.y - centre_y
        nearest = min(nearest, abs(dx) + abs(dy))
        if nearest > _NEAR_CENTRE:
            continue
        for direction in range(4):
            pixels_out = dx * DX[direction] + dy * DY[direction]
            is_in_line = dx * DY[direction] == dy * DX[direction]
            if pixels_out >= 1 and is_in_line:
                if direction != opposite(ghost.dir):
                    return direction
                # It is on the side that it came from, so it is still arriving or has turned back.
                if pixels_out > nearest + 1:
                    return NONE
    return NONE


@kernel
def _head_for_same_tile(a: GhostState, b: GhostState) -> bool:
    return a.col == b.col and a.row == b.row and a.dir == b.dir


@kernel
def _papers_turn(frames: Frames, index: int, who: int) -> int:
    """The turn that the paper's law gives, on the last row before the ghost takes it."""
    ghost = frames[index].state.ghosts[who]
    while index + 1 < len(frames) and _head_for_same_tile(
        frames[index + 1].state.ghosts[who], ghost
    ):
        index += 1
    return paper.junction_turn(frames[index].state, who, tile_of(ghost.col, ghost.row), ghost.dir)


@kernel
def _count(count: _Count, is_right: bool) -> None:
    if is_right:
        count.right += 1
    else:
        count.wrong += 1


@routine
def _count_turns(frames: Frames, model: int, counts: _TurnCounts) -> None:
    """Judge each turn at a junction, on the row where the ghost begins to head for that junction.

    The exact model's answer is the choice that it makes there, before the estimator has read the
    ghost's eyes. For a frightened ghost, a mere guess counts as wrong even if it is lucky.
    """
    for index in range(1, len(frames)):
        state, before = frames[index].state, frames[index - 1].state
        if not state.level or not before.level:  # The estimator was lost on one of these rows.
            continue
        for who in range(4):
            ghost = state.ghosts[who]
            if _head_for_same_tile(ghost, before.ghosts[who]) or ghost.status != ROAMING:
                continue
            taken = turn_taken(frames, index, who, ghost)
            if taken == NONE or not is_junction(ways_on(state, ghost)):
                continue
            if ghost.draw != NO_DRAW:
                _count(counts.frightened, ghost.turn == taken and not ghost.by_chance)
            elif state.wave and is_dangerous(ghost):
                turn = _papers_turn(frames, index, who) if model == _PAPER else ghost.turn
                _count(counts.chasing[who], turn == taken)


def judge_turns(frames: Frames, model: int, result: Validation) -> None:
    """Add a stretch's turns to the result. `model` is an index into `MODELS`."""
    counts = new_record(_TurnCounts)
    _count_turns(frames, model, counts)
    for name, count in zip(GHOST_NAMES, counts.chasing, strict=True):
        _add(result.decisions.setdefault(name, Tally()), count)
    if model != _PAPER:  # The paper has no law for a frightened ghost's turns.
        result.frightened = result.frightened or Tally()
        _add(result.frightened, counts.frightened)


def _add(tally: Tally, count: _Count) -> None:
    tally.right += int(count.right)
    tally.wrong += int(count.wrong)


@kernel
def _take_random_turns(frames: Frames, index: int, state: State) -> None:
    """Give each ghost that has a random turn ahead the one that it really took."""
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.by_chance and ghost.status == ROAMING:
            taken = turn_taken(frames, index, who, ghost)
            eyes = frames[index].measurement[who].eyes
            if taken != NONE:
                ghost.turn = taken
            elif has_exit(ways_on(state, ghost), eyes):
                ghost.turn = eyes


@kernel
def _advance(state: State, frames: Frames, index: int, model: int) -> None:
    _take_random_turns(frames, index - 1, state)
    if model == _PAPER:
        paper.step(state, frames[index].stick)
    else:
        arcade.step(state, frames[index].stick)


@kernel
def _is_at(state: State, actor: Positioned, sprite: Sprite) -> bool:
    return gap(actor, sprite) == 0


implement(STATE, {advance: _advance, is_at: _is_at})
