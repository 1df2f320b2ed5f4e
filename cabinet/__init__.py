"""The cabinet: a built-in arcade game, which is our model drawn with our own art.

`machine.py` runs it from attract mode to game over, and `window.py` lets a person play it. A
picture is made in these steps:

1. `view.py` puts what one frame shows into a record, and `display.py` keeps the last three.
2. `sprites.py`, `font.py` and `maze.py` paint the art once, and `art.py` packs it into arrays.
3. `drawing.py` lists the stamps that a display needs, with the help of `hud.py` and `screens.py`.
4. `scene.py` holds that list, and paints it with the art.

Steps 1, 3 and 4 are compiled, so that a vector environment can draw many games in one call.
`renderer.py` wraps them for plain Python.
"""

from mspacbot.cabinet.machine import Cabinet

__all__ = ["Cabinet"]
