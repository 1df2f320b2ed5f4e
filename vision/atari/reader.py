"""Pictures in, observations out."""

import numpy as np

from mspacbot.model.atari.mazes import HEIGHT, PILL_X, PILL_Y, WALLS, WIDTH, maze_of
from mspacbot.model.codes import FRUITS
from mspacbot.model.observation import Fruit, Observation, Phase, Problem
from mspacbot.vision.pictures import Image, checked
from mspacbot.vision.placement import Box

from . import shapes
from .actors import Actors, Sprite
from .blends import Blend
from .evidence import Weigher
from .finder import Finder
from .palette import STELLA, Look
from .panel import Panel
from .phases import Phases, Signs
from .pills import Pills
from .sprites import find_sprites, new_scene

_POWER_PILL_POINTS = 50
"""Ghosts and fruit bring hundreds, and five pills are more than she eats between two pictures."""


class Vision:
    """Reads a stream of pictures with the Atari 2600 edition somewhere in them."""

    def __init__(self) -> None:
        self._finder = Finder()
        self._panel = Panel()
        self._phases = Phases()
        self._actors = Actors()
        self._pills = Pills(1)
        self._weigher = Weigher()
        self._scene = new_scene()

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
        if frames == 1:  # which is also what a caller says who does not know
            frames = max(frames, actors.least_frames)
        if not finder.follow(checked(picture), frames) or finder.look is None:
            idle = self._phases.without_maze(finder.shows_title(picture))
            return Observation(idle, problem=None if idle else finder.problem)
        last_score = panel.score
        panel.update(finder.canvas)
        self._read_maze(finder.look, frames)
        told = panel.score, panel.spare_lives, panel.fruit
        score, lives, kind = told if panel.genuine else (None, None, None)
        gain = 0 if score is None or last_score is None else score - last_score
        if actors.pac and gain > 0 and gain % 100 >= _POWER_PILL_POINTS:
            self._pills.eat_power_pill(actors.pac, frames)
        signs = Signs(
            copyright=panel.copyright and panel.genuine,
            at_start=actors.at_start,
            assembled=actors.assembled,
            moved=actors.moved,
            score=score,
            pills=int(np.count_nonzero(self._pills.matrix)),
            deserted=actors.deserted and not finder.flashing,
            caught=not actors.moved and actors.caught,
            cleared=not actors.moved and (finder.flashing or self._no_pills()),
            spare_lives=lives,
        )
        before, phase = self._phases.phase, self._phases.with_maze(signs, frames)
        if phase is Phase.READY:
            actors.start_life()
            if before is not Phase.READY:
                self._pills.start_life()
        problem = Problem.CROPPED if panel.blank else Problem.ATARI_REMAKE
        return Observation(
            phase=phase,
            maze=finder.maze,
            level=None if kind is None else _level(kind, finder.maze),
            score=score,
            spare_lives=lives,
            pac=actors.pac,
            ghosts=tuple(actors.ghosts),
            fruit=None if kind is None else self._fruit(kind),
            pills=self._pills.matrix.copy(),
            problem=None if panel.genuine else problem,
            lowest_level=_lowest_level(kind, finder.maze),
        )

    def _read_maze(self, look: Look, frames: int) -> None:
        if self._pills.maze != look.maze:
            self._pills = Pills(look.maze)
        if self._finder.flashing:
            self._actors.update((), frames)
            self._pills.matrix[:] = 0
            return
        canvas, scene, weigher = self._finder.canvas, self._scene, self._weigher
        weigher.update(canvas, look, self._panel.fruit or 0)
        scene.shapes[shapes.ANY_FRUIT] = self._panel.fruit_shape
        blended = weigher.blend is not Blend.NONE
        count = find_sprites(scene, weigher.evidence, blended)
        self._actors.update(map(Sprite._make, scene.found[:count].tolist()), frames, blended)
        self._pills.update(canvas, look, scene.found[:count], self._actors.pac, frames)

    def _fruit(self, kind: int) -> Fruit | None:
        sprite, blended = self._actors.fruit, self._actors.blended
        return sprite and Fruit(FRUITS[kind], sprite.x, sprite.y, sprite.trust(blended))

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


def _lowest_level(fruit: int | None, maze: int) -> int:
    """After those seven, a level can have any fruit."""
    levels = (level for level in range(1, 10) if maze_of(level) + 1 == maze)
    return next((n for n in levels if fruit in (None, n - 1) or n > len(FRUITS)), 2 * maze - 1)
