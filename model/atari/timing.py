"""The Atari 2600's frame rate, and how soon a move can show."""

FRAMES_PER_SECOND = 3_579_545 / (228 * 262)
"""NTSC's colour clock in hertz, over the clocks in a line and the lines in a frame."""

LEAST_LATENCY = 1
"""The fewest frames from a picture to the first picture that shows the answer to it.

The move is made in the very next frame, and that frame's picture shows it.
"""
