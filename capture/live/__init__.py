"""Frames from the screen, as they are drawn. Start at `view.py`.

- `view.py` follows one window as it moves, and says when the game in it cannot be seen.
- `grabber.py` grabs that window on a thread of its own, once for each frame that is drawn.
- `pacing.py` counts the frames that were missed all the same.
- `grabs/` copies pixels from the screen, with a module for each library. `screen.py` chooses one.
- `windows/` lists windows and tells which has the focus, with a module for each platform.
- `box.py`, `display.py`, `xserver.py` and `xwire.py` are helpers: rectangles, the kind of session,
  and the connections to an X server.
"""
