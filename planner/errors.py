"""The error that a user gets for a wrong planner or parameter."""

from mspacbot.errors import UsageError


class PlannerError(UsageError):
    """A planner cannot be found or built, or it answered with something that is not a move."""
