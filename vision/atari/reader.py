"""Pictures in, observations out."""

import numpy as np

from mspacbot.model.atari.mazes import HEIGHT, PILL_X, PILL_Y, WALLS, WIDTH, maze_of
from mspacbot.model.codes import FRUITS
from mspacbot.model.observation import Fruit, Observation, Phase
from mspacbot.vision.pictures import Image, checked
from mspacbot.vision.placement import Box

from . import layout, shapes
from .actors import Actors, Sprite
from .finder import Finder
from .palette import STELLA, Look, evidence
from .panel import Panel
from .phases import Phases, Signs
from .pills import Pills
from .sprites import Scene, find_sprites, new_scene

_POWER_PILL_GAINS = 50, 60  # alone, or with a pill


class Vision:
    """Reads a stream of pictures with the Atari 2600 edition somewhere in them."""

    def __init__(self) -> None:
        self._finder = Finder()
        self._panel = Panel()
        self._phases = Phases()
        self._actors = Actors()
        self._pills = Pills(1)
        self._scene: Scene | None = None
        self._colours: tuple[Look, int] | None = None
        self._blended = False
        self._last = self._finder.canvas

    @property
    def box(self) -> Box | None:
        """Where the screen is in the last picture: (x, y, width, height), or None."""
        return self._finder.box

    @property
    def canvas(self) -> Image:
        """The last picture of the game, registered to 160x210 BGR."""
        return self._finder.canvas

    def warm_up(self) -> None:
        """Compile now, so that no later picture has to wait for it."""
        picture = np.full((HEIGHT, WIDTH, 3), STELLA.floor, np.uint8)
        picture[WALLS[0]] = STELLA.walls[0]
        Vision().read(picture)

    def read(self, picture: Image, elapsed: int = 1) -> Observation:
        """What a BGR or BGRA picture shows, `elapsed` game frames after the last one."""
        frames = min(max(int(elapsed), 0), 10_000)
        finder, panel, actors = self._finder, self._panel, self._actors
        if not finder.follow(checked(picture), frames) or finder.look is None:
            return Observation(self._phases.without_maze(finder.shows_title(picture)))
        score = panel.score
        panel.update(finder.canvas)
        if score and panel.score and actors.pac and panel.score - score in _POWER_PILL_GAINS:
            self._pills.eat_power_pill(actors.pac.x, actors.pac.y)
        self._read_maze(finder.look, frames)
        signs = Signs(
            copyright=panel.copyright,
            at_start=actors.at_start,
            assembled=actors.assembled,
            moved=actors.moved,
            score=panel.score,
            pills=int(np.count_nonzero(self._pills.matrix)),
            deserted=actors.deserted and not finder.flashing,
            caught=not actors.moved and actors.caught,
            cleared=not actors.moved and (finder.flashing or self._no_pills()),
            spare_lives=panel.spare_lives,
        )
        phase = self._phases.with_maze(signs, frames)
        if phase is Phase.READY:
            actors.start_life()
        kind = panel.fruit
        return Observation(
            phase=phase,
            maze=finder.maze,
            level=None if kind is None else _level(kind, finder.maze),
            score=panel.score,
            spare_lives=panel.spare_lives,
            pac=actors.pac,
            ghosts=tuple(actors.ghosts),
            fruit=Fruit(FRUITS[kind], *actors.fruit) if actors.fruit and kind is not None else None,
            pills=self._pills.matrix.copy(),
        )

    def _read_maze(self, look: Look, frames: int) -> None:
        canvas, colours = self._finder.canvas, (look, self._panel.fruit or 0)
        if self._scene is None or colours != self._colours:
            self._scene = new_scene(layout.ground(look.maze), evidence(*colours))
            self._colours, self._blended = colours, look.palette.blended
            if self._pills.maze != look.maze:
                self._pills = Pills(look.maze)
        if self._finder.flashing:
            self._actors.update((), frames)
            return
        self._scene.shapes[shapes.ANY_FRUIT] = self._panel.fruit_shape
        if self._blended and not np.array_equal(canvas, self._last):
            self._scene.before[:], self._last = self._last, canvas
        sprites = self._scene.found[: find_sprites(self._scene, canvas, self._blended)]
        self._actors.update(map(Sprite._make, sprites.tolist()), frames)
        self._pills.update(canvas, look, sprites, frames)

    def _no_pills(self) -> bool:
        """But for any that she may have eaten unseen."""
        left, pac = self._pills.matrix, self._actors.pac
        if np.count_nonzero(left) > 1 or pac is None:
            return False
        places = np.argwhere(left).tolist()
        return all(abs(PILL_X[c] - pac.x) + abs(PILL_Y[r] - pac.y) <= 5 for r, c in places)


def _level(fruit: int, maze: int) -> int:
    """The first seven levels each have their own fruit. The last of them stands for all later."""
    return fruit + 1 if maze_of(fruit + 1) + 1 == maze else len(FRUITS)
