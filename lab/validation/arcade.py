"""The arcade's two models under test, and the turns of its ghosts."""

from typing import Any

import numpy as np

from mspacbot.lab.validation.figures import Validation
from mspacbot.lab.validation.windows import advance, is_at
from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.fright_sequence import NO_DRAW
from mspacbot.model.arcade.ghosts import is_dangerous
from mspacbot.model.arcade.grid import across, gap, tile_of
from mspacbot.model.arcade.state import ROAMING, STATE, GhostState
from mspacbot.model.arcade.targeting import is_junction, ways_on
from mspacbot.model.codes import DX, DY, NONE
from mspacbot.model.foderaro import stepping as paper
from mspacbot.model.jit import kernel, routine
from mspacbot.model.jit.generic import implement
from mspacbot.model.records import Record

MODELS = ("arcade", "paper")
_PAPER = MODELS.index("paper")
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


def judge_turns(frames: Any, model: int, result: Validation) -> None:
    """The paper has no law for a blue ghost's turns."""
    chasing, frightened = np.zeros((4, 2), np.int64), np.zeros(2, np.int64)
    count_turns(frames, model == _PAPER, chasing, frightened)
    result.decisions = chasing + (0 if result.decisions is None else result.decisions)
    if model != _PAPER:
        result.frightened = frightened + (0 if result.frightened is None else result.frightened)


@routine
def count_turns(frames: Any, by_paper: bool, chasing: Any, frightened: Any) -> None:
    """Add each turn at a junction to `chasing[ghost, right]` or to `frightened[right]`.

    The arcade model's answer is the choice it makes a tile ahead, before it has read the ghost's
    eyes. A guess for a blue ghost counts as wrong. The paper's answer is its law on the last row
    before the turn.
    """
    for index in range(1, len(frames)):
        state, before = frames[index].state, frames[index - 1].state
        if not state.level or not before.level:  # rows that the estimator could not follow
            continue
        for who in range(4):
            ghost = state.ghosts[who]
            if _same_goal(ghost, before.ghosts[who]) or ghost.status != ROAMING:
                continue
            taken = turn_taken(frames, index, who, ghost)
            if taken == NONE or not is_junction(ways_on(state, ghost)):
                continue
            if ghost.draw != NO_DRAW:
                frightened[1 if ghost.turn == taken and not ghost.by_chance else 0] += 1
            elif state.wave and is_dangerous(ghost):
                turn = _papers_turn(frames, index, who) if by_paper else ghost.turn
                chasing[who, 1 if turn == taken else 0] += 1


@kernel
def _papers_turn(frames: Any, index: int, who: int) -> int:
    ghost = frames[index].state.ghosts[who]
    while index + 1 < len(frames) and _same_goal(frames[index + 1].state.ghosts[who], ghost):
        index += 1
    return paper.junction_turn(frames[index].state, who, tile_of(ghost.col, ghost.row), ghost.dir)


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
def _advance(state: Record, frames: Any, index: int, model: int) -> None:
    _let_chance_fall(frames, index - 1, state)
    if model == _PAPER:
        paper.step(state, frames[index].stick)
    else:
        arcade.step(state, frames[index].stick)


@kernel
def _is_at(state: Record, actor: Record, sprite: Record) -> bool:
    return gap(actor, sprite) == 0


implement(STATE, {advance: _advance, is_at: _is_at})
