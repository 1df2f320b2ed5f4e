"""A model's predictions over a stretch of play, checked against what the later rows show."""

from typing import Any

from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.estimator.measurement import HER, SPRITE
from mspacbot.model.arcade.ghosts import is_dangerous
from mspacbot.model.arcade.grid import across, gap, tile_of
from mspacbot.model.arcade.state import ROAMING, STATE, GhostState
from mspacbot.model.arcade.targeting import is_junction, ways_on
from mspacbot.model.codes import DX, DY, NONE
from mspacbot.model.foderaro import stepping as paper
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Record, record

WINDOW = 60
FRAME = record(
    ("state", STATE),  # as estimated from the rows up to this one
    ("measurement", SPRITE, (6,)),  # the row itself
    ("stick", "i4"),  # held during it
)
_LONGEST_WAIT = 40  # frames from a ghost's choice to its turn


@routine
def turn_taken(frames: Any, first: int, who: int, ghost: GhostState) -> int:
    """The way in which a ghost is next seen to leave the tile ahead of it.

    NONE if it turns back, which is no choice of its own, or if the stretch ends first.
    """
    nearest = 99
    for index in range(first, min(first + _LONGEST_WAIT, len(frames))):
        sprite = frames[index].measurement[who]
        if not sprite.seen:
            continue
        dx, dy = across(sprite.x, ghost.col * 8 + 3), sprite.y - (ghost.row * 8 + 4)
        nearest = min(nearest, abs(dx) + abs(dy))
        for way in range(4):
            away = dx * DX[way] + dy * DY[way]
            if away >= 1 and dx * DY[way] == dy * DX[way] and nearest <= 2:
                if way != ghost.dir ^ 2:
                    return way
                if away > nearest + 1:
                    return NONE
    return NONE


@kernel
def _same_goal(a: Record, b: Record) -> bool:
    return a.col == b.col and a.row == b.row and a.dir == b.dir


@routine
def count_decisions(frames: Any, by_paper: bool, tally: Any) -> None:
    """Add to `tally[ghost, right]` for each turn of a chasing ghost at a junction.

    The arcade model's answer is the choice it makes a tile ahead, before it has read the ghost's
    eyes. The paper's is its law on the last row before the turn.
    """
    for index in range(1, len(frames)):
        state = frames[index].state
        for who in range(4):
            ghost = state.ghosts[who]
            if _same_goal(ghost, frames[index - 1].state.ghosts[who]) or not state.wave:
                continue
            if not is_dangerous(ghost) or not is_junction(ways_on(state, ghost)):
                continue
            last, turn = index, ghost.turn
            while last + 1 < len(frames) and _same_goal(frames[last + 1].state.ghosts[who], ghost):
                last += 1
            if by_paper:
                tile = tile_of(ghost.col, ghost.row)
                turn = paper.junction_turn(frames[last].state, who, tile, ghost.dir)
            taken = turn_taken(frames, index, who, ghost)
            if taken != NONE:
                tally[who, 1 if turn == taken else 0] += 1


@kernel
def _let_chance_fall(frames: Any, index: int, state: Record) -> None:
    """Give each ghost that has a random choice pending the turn that it really took."""
    for who in range(4):
        ghost = state.ghosts[who]
        if ghost.by_chance and ghost.status == ROAMING:
            taken = turn_taken(frames, index, who, ghost)
            shown = frames[index].measurement[who].eyes
            if taken != NONE:
                ghost.turn = taken
            elif shown != NONE and ways_on(state, ghost) >> shown & 1:
                ghost.turn = shown


@kernel
def _agrees(state: Record, measurement: Any) -> bool:
    for who in range(4):
        if measurement[who].seen and gap(state.ghosts[who], measurement[who]):
            return False
    return not measurement[HER].seen or gap(state.pac, measurement[HER]) == 0


@routine
def count_exact_windows(frames: Any, by_paper: bool, scratch: Any) -> int:
    """From how many rows the next `WINDOW` are predicted to the pixel, for all five actors."""
    exact = 0
    for first in range(len(frames) - WINDOW):
        scratch[0] = frames[first].state
        state = scratch[0]
        for index in range(first + 1, first + WINDOW + 1):
            _let_chance_fall(frames, index - 1, state)
            if by_paper:
                paper.step(state, frames[index].stick)
            else:
                arcade.step(state, frames[index].stick)
            if not _agrees(state, frames[index].measurement):
                break
        else:
            exact += 1
    return exact
