"""`search` on the Atari cartridge. docs/design/atari-model.md describes it."""

from .planner import Search

__all__ = ["Search"]
