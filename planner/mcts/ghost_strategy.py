"""How the paper's ghosts move in a simulation (Pepels et al., section IV-F).

They are a team that tries for a pincer move. For each simulation, each ghost is told at random to
make for the junction in front of Ms. Pac-Man or for the one behind her. This is used only with
`exact_ghosts = false`: the arcade model still moves the ghosts, and their turns are overruled.
"""

from typing import Annotated

from mspacbot.model.arcade.chance import random_byte
from mspacbot.model.arcade.ghosts import is_dangerous
from mspacbot.model.arcade.grid import distance, tile_of
from mspacbot.model.arcade.state import ROAMING, State
from mspacbot.model.foderaro.stepping import admissible, random_direction
from mspacbot.model.jit import kernel, routine
from mspacbot.model.records import Bool, Int16, Struct
from mspacbot.planner.common.arcade.directions import FIRST_DIRECTION, contains, opposite, without
from mspacbot.planner.common.arcade.tiles import AWAY, TOWARDS, direction_for, exits

from .junctions import END, IS_JUNCTION, LINK, TILES_TO_END
from .pac_strategy import meets_ghost
from .params import MctsParams

EPSILON = 0.2
"""The paper's chance that a ghost turns at random."""
PLAIN_EPSILON = 0.05
"""The same chance in the plain strategy that the paper's Table II compares with."""
VICINITY = 2
"""Tiles within which a ghost goes straight for her. It is 6 of the paper's units, rounded up."""


class Member(Struct):
    """What one ghost keeps in mind during a simulation."""

    makes_for_front: Bool  # This is its entry in the paper's target vector.
    chose_for_tile: Int16  # The tile for which it last chose a turn.


class GhostTeam(Struct):
    """The four ghosts' `Member`s, in the order of `State.ghosts`."""

    members: Annotated[list[Member], 4]


@kernel
def start_team(team: GhostTeam, state: State) -> None:
    """Draw each ghost's target, and let stand the turns that they have already chosen."""
    coin_tosses = random_byte(state)
    for who in range(4):
        ghost, member = state.ghosts[who], team.members[who]
        member.makes_for_front = coin_tosses >> who & 1 != 0
        member.chose_for_tile = tile_of(ghost.col, ghost.row)


@kernel
def _happens(state: State, probability: float) -> bool:
    return random_byte(state) < 256 * probability


@kernel
def _front_and_rear(state: State) -> tuple[int, int]:
    """The exits from Ms. Pac-Man's tile that lead on and back. On a corner, one of them bends."""
    directions, facing = exits(state), state.pac.dir
    rear = opposite(facing)
    if not contains(directions, rear):
        rear = FIRST_DIRECTION[without(directions, facing)]
    front = facing if contains(directions, facing) else FIRST_DIRECTION[without(directions, rear)]
    return front, rear


@kernel
def _is_taken(state: State, who: int, link: int) -> bool:
    """Whether a dangerous ghost other than `who` is on a link."""
    for other in range(4):
        ghost = state.ghosts[other]
        if other != who and is_dangerous(ghost) and LINK[state.maze, ghost.tile, ghost.dir] == link:
            return True
    return False


@routine
def hunting_move(state: State, who: int, tile: int, directions: int, to_front: bool) -> int:
    """Case 1, rules 1 to 5: the direction of a ghost that is not blue.

    Args:
        state: The game.
        who: The ghost's number.
        tile: The junction that it is coming to.
        directions: The set of exits that it may take there.
        to_front: Whether it makes for the junction in front of Ms. Pac-Man, not the one behind.
    """
    maze, pac = state.maze, state.pac.tile
    front, rear = _front_and_rear(state)
    ahead, behind = END[maze, LINK[maze, pac, front]], END[maze, LINK[maze, pac, rear]]
    towards_her = direction_for(maze, tile, directions, TOWARDS, pac)
    # Rules 1 and 2: close in if another ghost blocks her other exit, or if she is very near.
    traps_her = (tile == ahead and meets_ghost(state, rear)) or (
        tile == behind and meets_ghost(state, front)
    )
    if traps_her or distance(maze, tile, pac) <= VICINITY:
        return towards_her
    # Rule 3: get to the junction in front before she does.
    if to_front and 0 < distance(maze, tile, ahead) < TILES_TO_END[maze, pac, front]:
        return direction_for(maze, tile, directions, TOWARDS, ahead)
    # Rule 4: enter her edge, unless another ghost already has.
    if tile in (ahead, behind) and not _is_taken(state, who, LINK[maze, tile, towards_her]):
        return towards_her
    # Rule 5: make for the target.
    return direction_for(maze, tile, directions, TOWARDS, ahead if to_front else behind)


@routine
def team_move(state: State, who: int, tile: int, directions: int, to_front: bool) -> int:
    """The direction of any ghost at a junction. The arguments are those of `hunting_move`."""
    if _happens(state, EPSILON):
        direction = random_direction(state, directions)
    elif state.ghosts[who].blue:  # Case 2.
        direction = direction_for(state.maze, tile, directions, AWAY, state.pac.tile)
    else:
        direction = hunting_move(state, who, tile, directions, to_front)
    if _is_taken(state, who, LINK[state.maze, tile, direction]):  # Case 3 spreads the ghosts out.
        return random_direction(state, without(directions, direction))
    return direction


@routine
def steer_ghosts(params: MctsParams, team: GhostTeam, state: State) -> None:
    """After a frame, overrule the turn of each ghost that has just chosen one for a junction."""
    for who in range(4):
        ghost, member = state.ghosts[who], team.members[who]
        tile = tile_of(ghost.col, ghost.row)
        if tile == member.chose_for_tile:
            continue
        member.chose_for_tile = tile
        if ghost.status != ROAMING or not IS_JUNCTION[state.maze, tile]:
            continue
        directions = admissible(state.maze, tile, ghost.dir)
        if params.strategy:
            ghost.turn = team_move(state, who, tile, directions, member.makes_for_front)
        elif _happens(state, PLAIN_EPSILON):
            ghost.turn = random_direction(state, directions)
        else:
            ghost.turn = direction_for(state.maze, tile, directions, TOWARDS, state.pac.tile)
