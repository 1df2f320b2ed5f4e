"""Read the arcade game's screen: from a picture to an `Observation`.

Start with `reader.py`, whose `Vision.read` takes each picture through these steps.

1. Find the game, and resample it to a *canvas*: its screen, flat and upright, at 224x288.

       locate_game.py     keeps track of where the game is, and decides when to search for it
       maze_search.py     searches one picture for a maze, and judges whether it can be read
       wall_matching.py   guesses a maze's place and size from the picture's bright regions
       register.py        corrects that guess to a fraction of a pixel, by the walls' edges
       screens.py         finds and tells apart the screens with no maze, such as the title
       other_games.py     recognises Pac-Man, the Atari edition, ports and remakes
       upside_down.py     turns back the maze of the levels that the arcade draws upside down

2. Undo the screen's tint, and turn each pixel into a *colour code*, which indexes tables of how
   much it is like each of the game's colours. The steps below read only those codes.

       palette.py         has the game's colours, and measures the tint from the walls

3. Read what is written around the maze.

       text.py            reads the scores, the spare lives, the fruit row, READY! and GAME OVER

4. Find the actors: Ms. Pac-Man, the four ghosts and the fruit.

       sprite_tracker.py  runs the searches, and fills in by the game's rules what is hidden
       sprite_search.py   looks for each actor near where it was, and then anywhere
       scene.py           scores a template at a position by how much of the picture it explains
       shapes.py          draws those templates
       tracks.py          holds what is remembered of each actor, and predicts its movement
       stacking.py        knows which sprite is on top, and which are drawn a pixel to one side
       naming.py          works out who is who among ghosts that have only been seen blue

5. Put the observation together.

       pills.py           keeps track of which pills are left, also under the sprites
       phases.py          tells play from a death, an intermission and the other phases
       turns.py           tells a game for two from a game for one, and whose turn it is
       actors.py          turns the tracks into the observation's actors, and rates their trust

`layout.py` serves every step: it says where things are on the screen in each maze.
"""
