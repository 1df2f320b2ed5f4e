"""Pictures in, observations out."""

from typing import NamedTuple

import numpy as np

from mspacbot.model.observation import (
    Direction,
    Fruit,
    FruitKind,
    Ghost,
    Mode,
    Observation,
    Pac,
    Phase,
    Problem,
)
from mspacbot.vision.pictures import Image, checked
from mspacbot.vision.placement import Box
from mspacbot.vision.register import load_libraries

from . import layout, shapes, tracker
from .finder import Finder
from .layout import HEIGHT, WIDTH
from .other_games import is_atari, is_remake
from .palette import NEAREST
from .phases import Phases, Signs
from .pills import Pills
from .scene import GHOSTS, PAC_MAN, THE_FRUIT, lay_ground, new_scene
from .screens import Screen
from .text import BANNER, Banner, Text

_DIRECTIONS = (*Direction, None)  # so that -1 is None
_FRUITS = tuple(FruitKind)
_PLAYER_ONE = np.s_[111:121, 71:153]
_HEADER_SPARE, _FOOTER_SPARE = 8, 5
"""Rows of pixels that can be cut off before the score or the lives are."""
_FROZEN = Phase.READY, Phase.DYING, Phase.LEVEL_CLEAR, Phase.GHOST_EATEN


class _Sprite(NamedTuple):
    """The part of a track that observations are made of."""

    x: int
    y: int
    look: int
    placed: bool
    homing: bool
    seen: bool
    legible: bool
    heading: int


class Vision:
    """Reads a stream of pictures with the game somewhere in them."""

    def __init__(self) -> None:
        self._finder = Finder()
        self._text = Text()
        self._phases = Phases()
        self._pills = Pills(1)
        self._scene = new_scene(self._finder.codes, layout.lanes(1))
        self._sprites = self._scene.tracks[list(_Sprite._fields)]
        self._scheme = self._finder.scheme
        self._may_be_remake = True

    @property
    def box(self) -> Box | None:
        """Where the game is in the last picture: (x, y, width, height), or None."""
        return self._finder.box

    @property
    def canvas(self) -> Image:
        """The last picture of the game, registered to 224x288 BGR."""
        return self._finder.canvas

    @property
    def lowest_level(self) -> int:
        """The first level that has the colours of the maze last seen."""
        return self._finder.scheme.first_level

    def warm_up(self) -> None:
        """Compile now, so that no later picture has to wait for it."""
        load_libraries()
        picture = np.zeros((HEIGHT, WIDTH, 3), np.uint8)
        is_atari(picture)
        picture[layout.floor(1) == 0] = self._scheme.wall
        spare = Vision()
        spare.read(picture)
        spare._pills.update(spare._scene, 1, False)

    def read(self, picture: Image, elapsed: int = 1) -> Observation:
        """What a BGR or BGRA picture shows, `elapsed` game frames after the last one."""
        frames = min(max(int(elapsed), 0), 10_000)
        screen = self._finder.look(checked(picture), frames)
        if screen is Screen.MAZE:
            return self._read_maze(frames)
        phase = self._phases.without_maze(screen, frames)
        if phase in (Phase.ATTRACT, Phase.MENU, Phase.INTERMISSION):
            self._text.update(self._finder.codes)
            self._start_over()
            return Observation(phase, score=self._text.score)
        return Observation(phase, problem=self._finder.problem)

    def _start_over(self) -> None:
        self._pills = Pills(self._finder.maze)
        self._scene = self._scene._replace(lanes=layout.lanes(self._finder.maze))
        tracker.forget(self._scene)

    def _read_maze(self, frames: int) -> Observation:
        finder, text, before = self._finder, self._text, self._phases.phase
        text.update(finder.codes)
        new_life = text.banner is Banner.READY and before is not Phase.READY
        if new_life or finder.maze != self._pills.maze:
            self._start_over()
        scene = self._scene
        lay_ground(scene, layout.ground(finder.maze, finder.blurred), int(finder.scheme.pill))
        if text.banner is not Banner.NONE:
            scene.bare[BANNER] = 0
            if text.banner is Banner.READY:
                scene.bare[_PLAYER_ONE] = 0

        paused = tracker.ghost_score_shows(scene, NEAREST, frames)
        frozen = paused or before in _FROZEN
        moved = tracker.track_actors(scene, frames, paused, frozen)
        sprites = [_Sprite(*fields) for fields in self._sprites.tolist()]
        ghosts, pac = sprites[:GHOSTS], sprites[PAC_MAN]

        # Between lives and levels the machine draws the maze first and the pills later.
        if text.banner is not Banner.NONE or any(ghost.seen for ghost in ghosts):
            self._pills.update(scene, frames, moved > 0)
        touching = [ghost for ghost in ghosts if _touch(ghost, pac)]
        signs = Signs(
            banner=text.banner,
            walls_flash=finder.flashing,
            no_pills=not self._pills.matrix.any(),
            ghosts=sum(ghost.seen for ghost in ghosts),
            pac=pac.seen,
            moved=moved,
            caught=any(ghost.look < shapes.EYES for ghost in touching),
            blue_in_tunnel=not 8 <= pac.x < WIDTH - 8 and any(map(_is_frightened, touching)),
            ghost_score=paused,
        )
        return Observation(
            phase=self._phases.with_maze(signs, frames),
            maze=finder.maze,
            level=text.fruits or None,
            score=text.score,
            spare_lives=text.spare_lives,
            pac=_pac(pac),
            ghosts=tuple(map(_ghost, ghosts)),
            fruit=_fruit(sprites[THE_FRUIT]),
            pills=self._pills.matrix.copy(),
            problem=self._problem(),
        )

    def _problem(self) -> Problem | None:
        """What is amiss with a maze that can be read. One true score line rules out a remake."""
        _, top, _, bottom = cut_off = self._finder.cut_off
        self._may_be_remake = self._may_be_remake and is_remake(
            self._finder.codes, self._text, cut_off
        )
        if self._may_be_remake:
            return Problem.REMAKE
        cropped = bottom > _FOOTER_SPARE or (top > _HEADER_SPARE and self._text.score is None)
        return Problem.CROPPED if cropped else None


def _is_frightened(sprite: _Sprite) -> bool:
    return sprite.look in (shapes.BLUE, shapes.WHITE)


def _touch(ghost: _Sprite, pac: _Sprite) -> bool:
    """Whether the two may have met. Positions out of sight are given the benefit of the doubt."""
    across = abs((ghost.x - pac.x + 128) % 256 - 128)
    limit = 8 if ghost.seen and pac.seen else 20
    return min(ghost.look, pac.look) >= 0 and max(across, abs(ghost.y - pac.y)) <= limit


def _pac(sprite: _Sprite) -> Pac | None:
    if sprite.look < 0:
        return None
    return Pac(sprite.x, sprite.y, _DIRECTIONS[(sprite.look - shapes.PAC) % 4], sprite.seen)


def _ghost(sprite: _Sprite) -> Ghost | None:
    if sprite.look < 0:
        return None
    frightened = _is_frightened(sprite)
    return Ghost(
        sprite.x,
        sprite.y,
        Mode.FRIGHTENED if frightened else Mode.EYES if sprite.homing else Mode.NORMAL,
        direction=_DIRECTIONS[sprite.heading],
        eyes=_DIRECTIONS[sprite.look % 4] if sprite.legible and not frightened else None,
        flashing=sprite.look == shapes.WHITE,
        in_pen=layout.in_pen(sprite.x, sprite.y),
        seen=sprite.seen,
    )


def _fruit(sprite: _Sprite) -> Fruit | None:
    return Fruit(_FRUITS[sprite.look - shapes.FRUIT], sprite.x, sprite.y) if sprite.placed else None
