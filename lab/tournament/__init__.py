"""Seeded games between planners, and their results."""

TIMEOUT = 60
"""The seconds for which a game may stand still, by default."""
