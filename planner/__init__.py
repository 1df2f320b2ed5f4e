"""State to move: the planners, behind the protocol in `protocol`."""

from .registry import PLANNERS, PlannerError, make_planner, planner_class

__all__ = ["PLANNERS", "PlannerError", "make_planner", "planner_class"]
