"""The MOCART planners: Monte-Carlo real-time path planning, from Munir Naveed's thesis (2012).

`mcrt.py` is the search, on the plain grid of `grid.py`, and `rapid_tree.py` is an addition for many
goals. `journey.py` runs the search on the thesis's own problems. `board.py` turns the game into
such a problem, and `planners.py` plays it. docs/design/mocart.md has the whole picture.
"""

from mspacbot.planner.mocart.planners import MgMocart, Mocart, MocartCas, MocartRas

__all__ = ["MgMocart", "Mocart", "MocartCas", "MocartRas"]
