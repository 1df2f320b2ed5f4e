"""State to move: the planners, behind the protocol in `protocol`."""

from .errors import PlannerError
from .registry import PLANNERS, make_planner, planner_class

__all__ = ["PLANNERS", "PlannerError", "make_planner", "planner_class"]
