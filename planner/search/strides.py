"""What the beam's stride must fit, in any edition's parameters."""

from typing import Any

from mspacbot.planner.errors import PlannerError


def check_stride(params: Any) -> None:
    if not params.stride <= params.horizon <= 250 * params.stride:
        raise PlannerError("search's horizon must be 1 to 250 times its stride")
    if max(params.early, params.late) > params.stride:
        raise PlannerError("search's early and late must be from 0 up to its stride")
