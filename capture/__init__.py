"""Frames in: the screen, windows, videos and image folders; recording."""

from mspacbot.capture.source import CaptureError, Frame, Picture, Source

__all__ = ["CaptureError", "Frame", "Picture", "Source"]
