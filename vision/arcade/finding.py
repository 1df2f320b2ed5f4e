"""The released name of `wall_matching.py`."""

# FORWARDER: vision.arcade.finding -> vision.arcade.wall_matching
from .wall_matching import Walls, find_walls  # noqa: F401
