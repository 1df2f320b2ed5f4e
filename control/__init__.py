"""Moves out: keystrokes, coin and start, and the guards that keep keys from going astray."""
