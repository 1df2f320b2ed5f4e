"""Pictures in, observations out."""

import numpy as np

from mspacbot.model.observation import Observation, Phase, Problem
from mspacbot.vision.pictures import Image, checked
from mspacbot.vision.placement import Box

from . import layout, naming, shapes, tracker
from .actors import Sprite, is_blue, may_touch, to_actors, to_fruit
from .finder import Finder
from .ghost_score import find_ghost_score, ghost_score_shows
from .layout import HEIGHT, WIDTH
from .other_games import is_remake
from .palette import NEAREST
from .phases import Phases, Signs
from .pills import Pills
from .register import load_libraries
from .scene import GHOSTS, PAC_MAN, THE_FRUIT, lay_ground, new_scene, new_tracks
from .screens import Screen
from .stacking import Convention, stack
from .text import BANNER, PLAYER_ONE, Banner, Text, names_player

_HEADER_SPARE, _FOOTER_SPARE = 8, 5
"""Rows of pixels that can be cut off before the score or the lives are."""
_FROZEN = Phase.READY, Phase.DYING, Phase.LEVEL_CLEAR, Phase.GHOST_EATEN
_SPRITE_FIELDS = list(Sprite._fields)


class Vision:
    """Reads a stream of pictures with the game somewhere in them."""

    def __init__(self) -> None:
        self._finder = Finder()
        self._text = Text()
        self._phases = Phases()
        self._pills = Pills(1)
        self._scene = new_scene(self._finder.codes, layout.lanes(1))
        self._convention = Convention()
        self._may_be_remake = True
        self._paused = False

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
        picture[layout.floor(1) == 0] = self._finder.scheme.wall
        spare = Vision()
        spare.read(picture)
        stack(spare._scene.tracks, False, False, True)

    def read(self, picture: Image, elapsed: int = 1) -> Observation:
        """What a BGR or BGRA picture shows, `elapsed` game frames after the last one."""
        frames = min(max(int(elapsed), 0), 10_000)
        screen = self._finder.look(checked(picture), frames)
        if screen is Screen.MAZE:
            return self._read_maze(frames)
        phase = self._phases.without_maze(screen, frames)
        self._may_be_remake |= screen is Screen.FOREIGN
        if phase in (Phase.ATTRACT, Phase.MENU, Phase.INTERMISSION):
            self._text.update(self._finder.codes)
            self._start_over()
            return Observation(phase, score=self._text.score)
        return Observation(phase, problem=self._finder.problem)

    def _start_over(self) -> None:
        self._pills = Pills(self._finder.maze)
        self._scene = self._scene._replace(lanes=layout.lanes(self._finder.maze))
        self._scene.tracks[:] = new_tracks()
        self._paused = False

    def _read_maze(self, frames: int) -> Observation:
        finder, text, before = self._finder, self._text, self._phases.phase
        text.update(finder.codes)
        new_life = text.banner is Banner.READY and before is not Phase.READY
        if new_life or finder.maze != self._pills.maze:
            self._start_over()
        if self._scene.blurred != finder.blurred:
            self._scene = self._scene._replace(blurred=finder.blurred)
        scene = self._scene
        lay_ground(scene, layout.ground(finder.maze, finder.blurred), int(finder.scheme.pill))
        if text.banner is not Banner.NONE:
            scene.bare[BANNER] = 0
            if text.banner is Banner.READY and names_player(finder.codes):
                scene.bare[PLAYER_ONE] = 0

        moved = self._track(frames, frozen=before in _FROZEN)
        sprites = [Sprite(*fields) for fields in scene.tracks[_SPRITE_FIELDS].tolist()]
        ghosts, pac, pills = sprites[:GHOSTS], sprites[PAC_MAN], self._pills
        in_view = sum(ghost.showing for ghost in ghosts)

        # Between lives and levels the machine draws the maze first and the pills later.
        if text.banner is not Banner.NONE or in_view or not pills.started:
            pills.update(scene, frames, moved > 0)
        near = [ghost for ghost in ghosts if may_touch(ghost, pac)]
        signs = Signs(
            banner=text.banner,
            walls_flash=finder.flashing,
            no_pills=not pills.matrix.any(),
            ghosts=in_view,
            pac=pac.seen,
            fruit_row=text.fruits > 0,
            moved=moved,
            caught=any(ghost.look < shapes.EYES for ghost in near),
            blue_near=(pac.look < 0 or not 8 <= pac.x < WIDTH - 8) and any(map(is_blue, near)),
            ghost_score=self._paused,
        )
        problem, matrix = self._problem(), pills.matrix.copy()
        her, them = to_actors(sprites)
        has_footer = problem is not Problem.REMAKE and finder.cut_off[3] <= _FOOTER_SPARE
        return Observation(
            phase=self._phases.with_maze(signs, frames),
            maze=finder.maze,
            level=(text.fruits or None) if has_footer else None,
            score=text.score,
            spare_lives=text.spare_lives if has_footer else None,
            pac=her,
            ghosts=them,
            fruit=to_fruit(sprites[THE_FRUIT]),
            pills=None if pills.in_doubt else matrix,
            likely_pills=matrix if pills.in_doubt else None,
            problem=problem,
            lowest_level=self.lowest_level,
        )

    def _track(self, frames: int, frozen: bool) -> int:
        """Bring the tracks up to date. Returns how many actors have moved."""
        scene, was_paused, banner = self._scene, self._paused, self._text.banner
        paused = ghost_score_shows(scene, NEAREST, frames, was_paused)
        shifted = self._convention.shifted
        moved = tracker.track_actors(scene, frames, paused, was_paused, frozen or paused, shifted)
        if scene.tracks["look"][PAC_MAN] < 0 and banner is not Banner.READY:
            paused = find_ghost_score(scene)
        self._convention.update(scene.tracks, paused, banner is Banner.READY)
        naming.update(scene.tracks, None if paused else self._convention.shifted_when_blue)
        self._paused = paused
        return moved

    def _problem(self) -> Problem | None:
        """What is amiss with a maze that can be read. One true score line rules out a remake."""
        _, top, _, bottom = cut_off = self._finder.cut_off
        self._may_be_remake = self._may_be_remake and is_remake(
            self._finder.codes, self._finder.maze, self._text, cut_off
        )
        if self._may_be_remake:
            return Problem.REMAKE
        cropped = bottom > _FOOTER_SPARE or (top > _HEADER_SPARE and self._text.score is None)
        return Problem.CROPPED if cropped else None
