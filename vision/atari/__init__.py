"""Reads the Atari 2600 edition: a stream of pictures goes in, and an `Observation` comes of each.

Start at `reader.py`, whose `Vision.read` takes a picture through these steps:

1. `maze_tracker.py` keeps track of where the game is, and resamples that part of the picture to
   the *canvas*: the console's own 160x210 pixels, in BGR. It also measures the maze's colours.
   - `maze_search.py` searches the whole picture when the game's place is not known.
   - `chroma.py` gives sprites back the colour that video compression has blurred away.
   - `television.py` allows for an emulator's scanlines and coloured fringes.
2. `panel.py` reads the score, the spare lives and the level's fruit from below the maze.
   - `bears.py` counts the teddy bears that stand in the fruit's place in the variants with fewer
     ghosts.
3. `evidence.py` rates each pixel of the maze for each *ink*, which is a colour that a sprite is
   drawn in.
   - `blends.py` tells whether the picture is a mix of two frames, which changes those colours.
4. `sprite_search.py` fits the outlines of `templates.py` to that evidence. It gives the sprites
   of this one picture, and remembers nothing.
5. `actor_tracker.py` decides which sprite is Ms. Pac-Man, which ghost or the fruit, and remembers
   those that this picture lacks.
   - `fruit_kind.py` names the fruit in a variant, whose panel does not.
6. `pills.py` reads the pills that no sprite covers.
7. `phases.py` infers what the console is doing (ready, playing, dying, ...) from all of the above.

The steps share two files of facts: `layout.py` says where things can be, and `palette.py` what
colour they are in each emulator. `quick_checks.py` stands apart, and answers questions about a
single picture without reading it.

Three things make this edition hard to read:

- The console draws only two sprites on a line, so sprites that share lines take turns. This
  *flicker* leaves about a third of the ghosts out of any one frame.
- Emulators and agents hide the flicker by mixing frames, each in a way of its own.
- The screen has no "READY!" or "GAME OVER", so the phase must be inferred from who moves.

`benchmarks/atari_vision.py` grades a change against the console's memory.
"""
