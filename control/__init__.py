"""Moves out: keystrokes, coin and start, the focus guard."""
