"""`search` on the arcade game."""

from .planner import Search

__all__ = ["Search"]
