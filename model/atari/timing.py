"""The console's pace."""

FRAMES_PER_SECOND = 3_579_545 / (228 * 262)
LEAST_LATENCY = 1
"""The answer to a picture is the stick of the very next frame, which the picture after shows."""
