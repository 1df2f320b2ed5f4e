"""Planners, which turn a state of the game into a move.

`protocol` says what a planner is, and `registry` finds and builds one by its name. Each built-in
planner has a folder, and `common/` holds what several of them use.
"""

from .errors import PlannerError
from .registry import PLANNERS, make_planner, planner_class

__all__ = ["PLANNERS", "PlannerError", "make_planner", "planner_class"]
