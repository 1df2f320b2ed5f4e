"""The released name of `locate_game.py`."""

# FORWARDER: vision.arcade.finder -> vision.arcade.locate_game
from .locate_game import locate  # noqa: F401
