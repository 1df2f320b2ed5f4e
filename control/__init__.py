"""Send the bot's moves to the game as keystrokes, and keep keys from going astray.

A *control* is one of the game's inputs, such as "left" or "coin". A *key* is what the emulator has
bound to it. The *person* is whoever sits at the real keyboard.

- `presets.py` parses which key works which control.
- `keyboard.py` holds keys down, and `hearing.py` hears the person's. Both have help from `x11.py`
  and `macos.py`.
- `presser.py` plays a timetable of keys, and decides when no key may be down.
- `starter.py` times the buttons that start a game.
- `guard_process.py` is the *guard*: a second process, and the only one that presses keys in play.
  `guard.py` is the bot's end of it, `messages.py` has what the two tell each other, and
  `detached.py` starts it out of reach of Ctrl-C.
"""
