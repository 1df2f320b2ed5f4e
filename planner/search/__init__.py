"""`search`, the default planner: a beam search on the exact model of the game.

`beam` is the search itself, and `planner` decides when to run it. `following` keeps to a plan
between searches, and `hunt/` is a second search, for eating all four ghosts. None of those knows an
edition of the game: `arcade/` and `atari/` each implement the functions of `interface` and of
`hunt/interface`. docs/design/search.md describes the whole.
"""

from .arcade import Search

__all__ = ["Search"]
