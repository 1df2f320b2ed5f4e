"""The planners' error."""

from mspacbot.errors import UsageError


class PlannerError(UsageError):
    """A planner cannot be found or built, or gave no move."""
