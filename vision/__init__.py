"""Pixels to an observation s(k)."""
