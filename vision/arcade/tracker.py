"""The released name of `sprite_tracker.py`."""

# FORWARDER: vision.arcade.tracker -> vision.arcade.sprite_tracker
from .sprite_tracker import SpriteTracker  # noqa: F401
