"""`search` on the arcade game.

`moves`, `risks` and `heuristic` tell the beam how to play and value this game, with the numbers of
`params`. `hunt/` is a second search, for eating all four ghosts. `planner` joins the two.
`appraisal` uses the beam alone, to give every stick a value in any state.
"""

from .planner import Search

__all__ = ["Search"]
