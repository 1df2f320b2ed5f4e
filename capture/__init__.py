"""Frames in: the screen, windows, videos and image folders; recording."""
