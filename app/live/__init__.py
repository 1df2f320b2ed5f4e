"""Playing a game in a window, in real time.

Start with `session`, which sets a run up and takes it down, and `loop`, which handles each frame.
docs/design/live.md has a diagram of the processes and threads.
"""
