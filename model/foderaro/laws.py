"""The formulas of Foderaro, Swingler and Ferrari (2016), sections IV and V.

They say how fast Ms. Pac-Man and the ghosts move, which pixel each ghost makes for, and how it
turns to get there. Positions are screen pixels, so y points down where the paper's points up. A
control is a direction code of `model.codes` where the paper has a unit vector. Time is in frames,
and speeds are in pixels a frame.
"""

import numpy as np

from mspacbot.model.codes import DX, DY, UP
from mspacbot.model.jit import kernel

PURSUIT, EVASION, SCATTER = 0, 1, -1
"""A ghost's mode, which the paper calls delta."""

NU = 1.25
"""Full speed in pixels a frame. The paper gives no figure, so this is the machine's."""

SCATTER_FRAMES = 420
"""The ghosts scatter for so many frames, or seven seconds, at the start of each life."""

C_O = 64
"""Pixels from Ms. Pac-Man within which Sue turns away (equation 27)."""
C_P = 32
"""Pixels by which Pinky aims ahead of Ms. Pac-Man (equation 28)."""
C_B = 16
"""Pixels by which Inky's reflection point lies ahead of Ms. Pac-Man (equation 30)."""

ORIGIN = 0, 272
"""The paper's (0, 0), which is the maze's lower left corner."""

_LAST_LEVEL = 21  # The tables' last rows hold for this level and all later ones.


def _by_level(rows: dict[int, tuple[float, ...]]) -> np.ndarray:
    """A table with a row for each level from 1, given each row by the last level it holds for."""
    row_of_level = np.searchsorted(list(rows), np.arange(1, _LAST_LEVEL + 1))
    return np.array(list(rows.values()), np.float64)[row_of_level]


# Table I: Ms. Pac-Man's speed as a share of `NU`. The columns are beta 1 to 4.
_EATING, _NOT_EATING, _ENERGISED_EATING, _ENERGISED_NOT_EATING = range(4)
TABLE_I = _by_level(
    {
        1: (0.71, 0.80, 0.79, 0.90),
        4: (0.79, 0.90, 0.83, 0.95),
        20: (0.87, 1.00, 0.87, 1.00),
        21: (0.79, 0.90, 0.79, 0.90),  # The paper leaves the last two blank, as nobody turns blue.
    }
)

# Table II: a ghost's speed as a share of `NU`. The columns are eta 1 to 3.
_EVADING, _IN_THE_OPEN, _IN_A_TUNNEL = range(3)
TABLE_II = _by_level(
    {
        1: (0.50, 0.75, 0.40),
        4: (0.55, 0.85, 0.45),
        20: (0.60, 0.95, 0.50),
        21: (0.95, 0.95, 0.50),  # The paper leaves the first blank, as nobody turns blue.
    }
)

# Table III: with at most d 1 pills left Blinky's share of `NU` is eta 4, and with d 2 it is eta 5.
_D_1, _ETA_4, _D_2, _ETA_5 = range(4)
_NEVER = -1  # pills
TABLE_III = _by_level(
    {
        1: (_NEVER, 0, _NEVER, 0),
        2: (30, 0.90, 15, 0.90),
        4: (40, 0.90, 20, 0.95),
        5: (40, 1.00, 20, 1.05),
        8: (50, 1.00, 25, 1.05),
        11: (60, 1.00, 30, 1.05),
        14: (80, 1.00, 40, 1.05),
        18: (100, 1.00, 50, 1.05),
        21: (120, 1.00, 60, 1.05),
    }
)


@kernel
def _row(level: int) -> int:
    """A level's row in the tables."""
    return min(level, _LAST_LEVEL) - 1


@kernel
def heaviside(value: float) -> int:
    """The paper's step function H, for which H(0) is 1."""
    return 1 if value >= 0 else 0


@kernel
def sign(value: float) -> int:
    """The paper's sgn."""
    if value == 0:
        return 0
    return 1 if value > 0 else -1


@kernel
def next_position(x: int, y: int, pixels: int, control: int) -> tuple[int, int]:
    """Equations 10 and 17: (x, y) after a move, with `pixels` for speed times time step."""
    return x + pixels * DX[control], y + pixels * DY[control]


@kernel
def pac_speed(level: int, any_evading: bool, eating: bool) -> float:
    """Equation 16 and Table I: Ms. Pac-Man's speed."""
    if any_evading:
        column = _ENERGISED_EATING if eating else _ENERGISED_NOT_EATING
    else:
        column = _EATING if eating else _NOT_EATING
    return NU * TABLE_I[_row(level), column]


@kernel
def ghost_speed(level: int, mode: int, in_tunnel: bool) -> float:
    """Equation 18 and Table II: a ghost's speed."""
    if mode == EVASION:
        column = _EVADING
    else:
        column = _IN_A_TUNNEL if in_tunnel else _IN_THE_OPEN
    return NU * TABLE_II[_row(level), column]


@kernel
def blinky_speed(level: int, pills: int) -> float:
    """Equation 19 and Table III: Blinky's speed with so many pills left.

    It holds outside the tunnels, while he is not evading.
    """
    row = _row(level)
    if pills <= TABLE_III[row, _D_2]:
        return NU * TABLE_III[row, _ETA_5]
    if pills <= TABLE_III[row, _D_1]:
        return NU * TABLE_III[row, _ETA_4]
    return NU * TABLE_II[row, _IN_THE_OPEN]


@kernel
def target_error(x: int, y: int, target_x: int, target_y: int) -> tuple[int, int]:
    """Equation 25, xi: the vector from a ghost at (x, y) to its target.

    It is printed the other way round, which would steer the ghost away from the target.
    """
    return target_x - x, target_y - y


@kernel
def major_axis(xi_x: int, xi_y: int) -> tuple[int, int]:
    """Equation 23, C: a vector that is positive on the axis with the larger error."""
    return abs(xi_x) - abs(xi_y), abs(xi_y) - abs(xi_x)


@kernel
def minor_axis(xi_x: int, xi_y: int) -> tuple[int, int]:
    """Equation 24, D: a vector that is positive on the axis with the smaller error."""
    return abs(xi_y) - abs(xi_x), abs(xi_x) - abs(xi_y)


@kernel
def first_choice(xi_x: int, xi_y: int) -> tuple[int, int]:
    """Equation 21, c: the step that reduces the larger error."""
    across, down = major_axis(xi_x, xi_y)
    return heaviside(across) * sign(xi_x), heaviside(down) * sign(xi_y)


@kernel
def second_choice(xi_x: int, xi_y: int) -> tuple[int, int]:
    """Equation 22, d: the step that reduces the smaller error."""
    across, down = minor_axis(xi_x, xi_y)
    return heaviside(across) * sign(xi_x), heaviside(down) * sign(xi_y)


@kernel
def ghost_control(xi_x: int, xi_y: int, admissible: int) -> int:
    """Equation 20: the direction that a ghost in pursuit takes.

    The equation's last resort is up. Where up is shut too, this goes on to left, down and right.

    Args:
        xi_x, xi_y: The result of `target_error`.
        admissible: A mask in which bit `d` is set if the ghost may take direction `d`.
    """
    for across, down in (first_choice(xi_x, xi_y), second_choice(xi_x, xi_y)):
        for direction in range(4):
            if admissible >> direction & 1 and DX[direction] == across and DY[direction] == down:
                return direction
    for direction in range(4):
        if admissible >> direction & 1:
            return direction
    return UP


@kernel
def blinky_target(pac_x: int, pac_y: int) -> tuple[int, int]:
    """Equation 26: Blinky makes for Ms. Pac-Man herself."""
    return pac_x, pac_y


@kernel
def sue_target(pac_x: int, pac_y: int, sue_x: int, sue_y: int) -> tuple[int, int]:
    """Equation 27: Sue makes for Ms. Pac-Man from afar, and for the corner when near her."""
    if (sue_x - pac_x) ** 2 + (sue_y - pac_y) ** 2 <= C_O**2:
        return ORIGIN
    return pac_x, pac_y


@kernel
def lead(control: int, pixels: int) -> tuple[int, int]:
    """Equation 29, G, applied to the vector (pixels, pixels): an offset ahead of Ms. Pac-Man.

    When she faces up, the offset goes as far to the left as it goes up.
    """
    if control == UP:
        return -pixels, -pixels
    return pixels * DX[control], pixels * DY[control]


@kernel
def pinky_target(pac_x: int, pac_y: int, control: int) -> tuple[int, int]:
    """Equation 28: Pinky makes for a point ahead of Ms. Pac-Man, who is moving by `control`."""
    across, down = lead(control, C_P)
    return pac_x + across, pac_y + down


@kernel
def reflection_point(pac_x: int, pac_y: int, control: int) -> tuple[int, int]:
    """Equation 30. The paper's text once gives the offset as 6 pixels, but it is 16."""
    across, down = lead(control, C_B)
    return pac_x + across, pac_y + down


@kernel
def inky_target(
    pac_x: int, pac_y: int, control: int, blinky_x: int, blinky_y: int
) -> tuple[int, int]:
    """Equation 31: Inky makes for Blinky's position mirrored in the reflection point.

    Args:
        pac_x, pac_y: Ms. Pac-Man's position.
        control: The direction in which she is moving.
        blinky_x, blinky_y: Blinky's position.
    """
    x, y = reflection_point(pac_x, pac_y, control)
    return 2 * x - blinky_x, 2 * y - blinky_y
