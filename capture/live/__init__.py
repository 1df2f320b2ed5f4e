"""Frames from the screen, as they are drawn."""
