"""Playing a game in a window, in real time."""
