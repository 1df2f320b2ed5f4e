"""A model against traces of the real game."""
