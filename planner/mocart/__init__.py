"""Naveed's Monte-Carlo real-time path planners."""

from mspacbot.planner.mocart.planners import MgMocart, Mocart, MocartCas, MocartRas

__all__ = ["MgMocart", "Mocart", "MocartCas", "MocartRas"]
