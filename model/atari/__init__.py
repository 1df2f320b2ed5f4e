"""The rules of the Atari 2600 cartridge, exact to the frame and the pixel.

Start with `state.py`, which holds all that the game remembers, and `stepping.py`, which plays one
frame by calling the rules in the other files. `game.py` wraps both for plain Python.

Every figure in these rules was measured by playing the cartridge in ALE, and by setting its RAM and
watching the next frames. docs/design/atari-model.md lists the rules.
"""
