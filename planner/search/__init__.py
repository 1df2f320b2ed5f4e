"""`search`, the default planner: a beam search on the exact model of the game.

`beam` is the search itself, and `planner` decides when to run it. `following` keeps to a plan
between searches. None of those knows an edition of the game: `arcade/` and `atari/` each implement
the functions of `interface`. docs/design/search.md describes the whole.
"""

from .arcade import Search

__all__ = ["Search"]
