"""The machine's clock."""

FRAMES_PER_SECOND = 2000 / 33
LEAST_LATENCY = 2
"""That of a move made in the very next frame, whose sprites are drawn a frame later still."""
