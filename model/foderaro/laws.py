"""The formulas of Foderaro, Swingler and Ferrari (2016), sections IV and V.

Positions are screen pixels, so y points down where the paper's points up, and a control is a
direction code of `model.state` where the paper has a unit vector. Time is in frames.
"""

import numpy as np

from mspacbot.model.codes import DX, DY, UP
from mspacbot.model.jit import kernel

PURSUIT, EVASION, SCATTER = 0, 1, -1
"""A ghost's mode, delta."""

NU = 1.25
"""Full speed in pixels a frame. The paper gives no figure; this is the machine's."""

SCATTER_FRAMES = 420
C_O, C_P, C_B = 64, 32, 16  # pixels
ORIGIN = 0, 272  # the maze's lower left corner


def _by_level(*rows: tuple[float, ...]) -> np.ndarray:
    """Rows that begin with the last level they hold for, as one row for each of levels 1 to 21."""
    table = np.array(rows, np.float64)
    return table[np.searchsorted(table[:, 0], np.arange(1, 22)), 1:]


TABLE_I = _by_level(
    # last level, beta 1 to 4
    (1, 0.71, 0.80, 0.79, 0.90),
    (4, 0.79, 0.90, 0.83, 0.95),
    (20, 0.87, 1.00, 0.87, 1.00),
    (21, 0.79, 0.90, 0.79, 0.90),  # beta 3 and 4 are blank in the paper: nobody turns blue
)
TABLE_II = _by_level(
    # last level, eta 1 to 3
    (1, 0.50, 0.75, 0.40),
    (4, 0.55, 0.85, 0.45),
    (20, 0.60, 0.95, 0.50),
    (21, 0.95, 0.95, 0.50),  # eta 1 is blank, likewise
)
TABLE_III = _by_level(
    # last level, d 1, eta 4, d 2, eta 5
    (1, -1, 0, -1, 0),
    (2, 30, 0.90, 15, 0.90),
    (4, 40, 0.90, 20, 0.95),
    (5, 40, 1.00, 20, 1.05),
    (8, 50, 1.00, 25, 1.05),
    (11, 60, 1.00, 30, 1.05),
    (14, 80, 1.00, 40, 1.05),
    (18, 100, 1.00, 50, 1.05),
    (21, 120, 1.00, 60, 1.05),
)


@kernel
def _row(level: int) -> int:
    return min(level, len(TABLE_I)) - 1


@kernel
def next_position(x: int, y: int, pixels: int, control: int) -> tuple[int, int]:
    """Equations 10 and 17, with `pixels` for speed times time step."""
    return x + pixels * DX[control], y + pixels * DY[control]


@kernel
def pac_speed(level: int, any_evading: bool, eating: bool) -> float:
    """Equation 16 and Table I."""
    return NU * TABLE_I[_row(level), 2 * any_evading + (not eating)]


@kernel
def ghost_speed(level: int, mode: int, in_tunnel: bool) -> float:
    """Equation 18 and Table II."""
    return NU * TABLE_II[_row(level), 0 if mode == EVASION else 2 if in_tunnel else 1]


@kernel
def blinky_speed(level: int, pills: int) -> float:
    """Equation 19 and Table III, for open corridors outside evasion."""
    row = _row(level)
    d_1, eta_4 = TABLE_III[row, 0], TABLE_III[row, 1]
    d_2, eta_5 = TABLE_III[row, 2], TABLE_III[row, 3]
    if pills <= d_2:
        return NU * eta_5
    return NU * eta_4 if pills <= d_1 else ghost_speed(level, PURSUIT, False)


@kernel
def _heaviside(value: int) -> int:
    return 1 if value >= 0 else 0


@kernel
def _sign(value: int) -> int:
    return (value > 0) - (value < 0)


@kernel
def target_error(x: int, y: int, target_x: int, target_y: int) -> tuple[int, int]:
    """Equation 25, xi. It is printed the other way round, which steers away from the target."""
    return target_x - x, target_y - y


@kernel
def major_axis(xi_x: int, xi_y: int) -> tuple[int, int]:
    """Equation 23, C: positive on the axis with the larger error."""
    return abs(xi_x) - abs(xi_y), abs(xi_y) - abs(xi_x)


@kernel
def minor_axis(xi_x: int, xi_y: int) -> tuple[int, int]:
    """Equation 24, D: positive on the axis with the smaller error."""
    return abs(xi_y) - abs(xi_x), abs(xi_x) - abs(xi_y)


@kernel
def first_choice(xi_x: int, xi_y: int) -> tuple[int, int]:
    """Equation 21, c."""
    across, down = major_axis(xi_x, xi_y)
    return _heaviside(across) * _sign(xi_x), _heaviside(down) * _sign(xi_y)


@kernel
def second_choice(xi_x: int, xi_y: int) -> tuple[int, int]:
    """Equation 22, d."""
    across, down = minor_axis(xi_x, xi_y)
    return _heaviside(across) * _sign(xi_x), _heaviside(down) * _sign(xi_y)


@kernel
def ghost_control(xi_x: int, xi_y: int, admissible: int) -> int:
    """Equation 20, over the directions whose bits are set in `admissible`.

    Its last resort is up. Where up is shut too, this goes on to left, down and right.
    """
    for across, down in (first_choice(xi_x, xi_y), second_choice(xi_x, xi_y)):
        for way in range(4):
            if admissible >> way & 1 and DX[way] == across and DY[way] == down:
                return way
    for way in range(4):
        if admissible >> way & 1:
            return way
    return UP


@kernel
def blinky_target(pac_x: int, pac_y: int) -> tuple[int, int]:
    """Equation 26."""
    return pac_x, pac_y


@kernel
def sue_target(pac_x: int, pac_y: int, sue_x: int, sue_y: int) -> tuple[int, int]:
    """Equation 27."""
    if (sue_x - pac_x) ** 2 + (sue_y - pac_y) ** 2 <= C_O**2:
        return ORIGIN
    return pac_x, pac_y


@kernel
def lead(control: int, pixels: int) -> tuple[int, int]:
    """Equation 29, G, applied to the vector (pixels, pixels): up also means left."""
    return pixels * (DX[control] - (control == UP)), pixels * DY[control]


@kernel
def pinky_target(pac_x: int, pac_y: int, control: int) -> tuple[int, int]:
    """Equation 28."""
    across, down = lead(control, C_P)
    return pac_x + across, pac_y + down


@kernel
def reflection_point(pac_x: int, pac_y: int, control: int) -> tuple[int, int]:
    """Equation 30. The paper's text once gives the offset as 6 pixels; it is 16."""
    across, down = lead(control, C_B)
    return pac_x + across, pac_y + down


@kernel
def inky_target(
    pac_x: int, pac_y: int, control: int, blinky_x: int, blinky_y: int
) -> tuple[int, int]:
    """Equation 31."""
    x, y = reflection_point(pac_x, pac_y, control)
    return 2 * x - blinky_x, 2 * y - blinky_y
