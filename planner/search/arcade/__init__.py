"""`search` on the arcade game.

`moves`, `risks` and `heuristic` tell the beam how to play and value this game, with the numbers of
`params`. `hunt` does so for the search for a proof. `planner` sets what both value and fear.
`appraisal` uses the beam alone, to give every stick a value in any state.
"""

from .planner import Search

__all__ = ["Search"]
