"""FORWARDER."""

# FORWARDER: mspacbot.video -> mspacbot.overlay
from mspacbot.overlay import Box, VideoWriter, cropped, side_by_side  # noqa: F401
