"""Seeded games between planners, and their results."""
