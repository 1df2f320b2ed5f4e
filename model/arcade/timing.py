"""The arcade machine's frame rate, and how soon a move can show."""

FRAMES_PER_SECOND = 2000 / 33

LEAST_LATENCY = 2
"""The fewest frames from a picture to the first picture that shows the answer to it.

The move is made in the very next frame, whose sprites are drawn a frame later still.
"""
