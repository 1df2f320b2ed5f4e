"""The released name of `sprite_search.py`."""

# FORWARDER: vision.arcade.following -> vision.arcade.sprite_search
from .sprite_search import follow_all, untangle  # noqa: F401
