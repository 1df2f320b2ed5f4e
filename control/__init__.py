"""Send the bot's moves to the game as keystrokes, and keep keys from going astray.

A *control* is one of the game's inputs, such as "left" or "coin". A *key* is what the emulator has
bound to it.

- `presets.py` parses which key works which control.
- `keyboard.py` holds keys down, with the help of `x11.py` and `macos.py`.
- `focus.py` wraps a keyboard so that keys go to the game's window or nowhere.
- `starter.py` times the buttons that start a game.
- `guard_process.py` is the *guard*: a second process, which presses the bot's planned keys while
  the bot is held up, releases them if it dies, and hears the stop key. `guard.py` is the bot's end
  of it, and `detached.py` starts it out of reach of Ctrl-C.
"""
