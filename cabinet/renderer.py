"""Turns a game's observations, one a frame, into pictures."""

from typing import NamedTuple

import numpy as np

from mspacbot.cabinet import colours, hud, screens, sprites
from mspacbot.cabinet.maze import Backdrop
from mspacbot.cabinet.stamp import Image, Stamp, blank_screen
from mspacbot.model.arcade.mazes import COLUMNS, ROWS
from mspacbot.model.observation import Direction, Ghost, Mode, Observation, Pac, Phase

# Lengths of time, in frames.
POWER_PILL_BLINK = 10
RIPPLE = 8
FRUIT_POINTS_STAY = 120
DEATH_GHOSTS_LEAVE, DEATH_SPIN_STARTS, DEATH_SPIN_STEP, DEATH_PAC_LEAVES = 60, 90, 7.5, 212
CLEAR_FLASH_STARTS, CLEAR_FLASH, CLEAR_MAZE_LEAVES = 116, 12, 212

FRUIT_POINTS = (100, 200, 500, 700, 1000, 2000, 5000)
GHOST_POINTS = (200, 400, 800, 1600)

_SPIN = (Direction.DOWN, Direction.LEFT, Direction.UP, Direction.RIGHT)
_SPIN_STEPS = 10
_CHEW = (1, 1, 0, 0, 1, 1, 2, 2)  # her mouth by her place in a tile, going right or down
_NO_PILLS = np.zeros((ROWS, COLUMNS), np.int8)


class Actor(NamedTuple):
    """A sprite at an actor's position."""

    stamp: Stamp
    x: int
    y: int


class Renderer:
    """Shows each observation's pills and score with the last one's sprites, as the arcade does.

    Pop-ups and animations follow from how the observations change, so `advance` must see them all.
    Only the pictures that are asked for are drawn.
    """

    def __init__(self, first: Observation) -> None:
        self.now = self._late = self._later = first
        self._age = self._late_age = 0  # frames since the phase of `now`, and of `_late`, began
        self._clock = self._ripple_clock = 0
        self._ghost_points = GHOST_POINTS[0]
        self._fruit_points: Actor | None = None
        self._fruit_eaten_at = 0
        self._backdrop = Backdrop()

    def advance(self, state: Observation) -> None:
        """Move on one frame."""
        self._later, self._late, self._late_age, self.now = self._late, self.now, self._age, state
        self._age = self._age + 1 if state.phase is self._late.phase else 0
        self._clock += 1
        self._ripple_clock += state.phase in (Phase.PLAYING, Phase.DYING)
        self._notice_bites()

    def _notice_bites(self) -> None:
        now, late = self.now, self._late
        gain = ((now.score or 0) - (late.score or 0)) % 1_000_000
        if late.fruit and not now.fruit and gain >= FRUIT_POINTS[0]:
            stamp = sprites.fruit_points(_largest_within(FRUIT_POINTS, gain))
            self._fruit_points = Actor(stamp, late.fruit.x, late.fruit.y)
            self._fruit_eaten_at = self._clock
        elif now.phase is Phase.GHOST_EATEN and gain >= GHOST_POINTS[0]:
            self._ghost_points = _largest_within(GHOST_POINTS, gain)
        if self._clock - self._fruit_eaten_at > FRUIT_POINTS_STAY or now.phase is Phase.READY:
            self._fruit_points = None

    def picture(self, high_score: int = 0, demo_score: int | None = None) -> Image:
        """A new 224x288 BGR picture. A `demo_score` makes it attract mode's demo game."""
        now, demo = self.now, demo_score is not None
        level = now.level or 1
        if now.phase is Phase.INTERMISSION:
            screen = screens.intermission(self._age, level)
        elif now.phase is Phase.LEVEL_CLEAR and self._age >= CLEAR_MAZE_LEAVES:
            screen = blank_screen()
        else:
            screen = self._maze(level)
            if demo or now.phase is Phase.GAME_OVER:
                hud.write(screen, "GAME  OVER", colours.RED, row=20)
            elif now.phase in (Phase.READY, Phase.MENU):
                hud.write(screen, "READY!", colours.YELLOW, row=20)
            if now.phase is Phase.MENU:
                hud.write(screen, "PLAYER ONE", colours.CYAN, row=14)
            for stamp, x, y in self._actors():
                stamp.press(screen, x - 7, y - 8)
        if now.phase is not Phase.INTERMISSION:
            label = demo or self._clock // hud.LABEL_BLINK % 2 == 0
            hud.draw_scores(screen, (demo_score if demo else now.score) or 0, high_score, label)
        hud.draw_footer(screen, 0 if demo else now.spare_lives or 0, 0 if demo else level)
        return screen

    def _maze(self, level: int) -> Image:
        now, scheme = self.now, colours.scheme_of_level(level)
        flashes = (self._age - CLEAR_FLASH_STARTS) // CLEAR_FLASH
        if now.phase is Phase.LEVEL_CLEAR and flashes >= 0 and flashes % 2 == 0:
            scheme = colours.FLASH
        pills = _NO_PILLS if now.pills is None else now.pills
        screen = self._backdrop.draw(now.maze or 1, scheme, pills)
        if now.phase in (Phase.READY, Phase.MENU) or self._clock // POWER_PILL_BLINK % 2 == 0:
            for left, top in self._backdrop.power_pills:
                sprites.power_pill(scheme.pill).press(screen, left, top)
        return screen

    def _actors(self) -> list[Actor]:
        """The sprites, from the bottom one up."""
        state, age = self._late, self._late_age
        if state.pac is None or state.phase in (Phase.MENU, Phase.INTERMISSION, Phase.GAME_OVER):
            return []
        if state.phase is Phase.LEVEL_CLEAR and age >= CLEAR_FLASH_STARTS:
            return [_chewing(state.pac)] if age < CLEAR_MAZE_LEAVES else []
        if state.phase is Phase.DYING and age >= DEATH_GHOSTS_LEAVE:
            return [_spinning(state.pac, age)] if age < DEATH_PAC_LEAVES else []

        prizes = [self._fruit_points] if self._fruit_points else []
        if fruit := state.fruit:
            prizes = [Actor(sprites.fruit(fruit.kind), fruit.x, fruit.y)]
        eaten = _ghost_being_eaten(state) if state.phase is Phase.GHOST_EATEN else None
        blinky, pinky, inky, sue = (self._ghost(who, eaten) for who in range(len(state.ghosts)))
        pac = _chewing(state.pac)
        # The arcade draws its two topmost sprites a pixel to the left of the rest, and allows for
        # that by actor. So an actor that it raises or lowers in the pile shifts by a pixel.
        if state.phase is Phase.GHOST_EATEN:
            pile = [_nudged(blinky, 1), sue, inky, _nudged(pinky, 1)]
        elif any(ghost and ghost.mode is Mode.FRIGHTENED for ghost in state.ghosts):
            pile = [_nudged(blinky, 1), sue, inky, pinky, _nudged(pac, -1)]
        else:
            pile = [pac, sue, inky, pinky, blinky]
        return [*prizes, *filter(None, pile)]

    def _ghost(self, who: int, eaten: Ghost | None) -> Actor | None:
        ghost = self._late.ghosts[who]
        if ghost is None:
            return None
        ripple = self._ripple_clock // RIPPLE % 2
        # The arcade picks the eyes a frame before it places the sprite.
        gazing = self._later.ghosts[who] if self._late.phase is not Phase.READY else None
        looking = (gazing or ghost).eyes or ghost.direction or Direction.LEFT
        if ghost is eaten:
            stamp = sprites.ghost_points(self._ghost_points)
        elif ghost.mode is Mode.FRIGHTENED:
            stamp = sprites.frightened(ghost.flashing, ripple)
        elif ghost.mode is Mode.EYES:
            stamp = sprites.eyes(looking)
        else:
            stamp = sprites.ghost(colours.GHOSTS[who], looking, ripple)
        return Actor(stamp, ghost.x, ghost.y)


def _nudged(actor: Actor | None, right: int) -> Actor | None:
    return actor and Actor(actor.stamp, actor.x + right, actor.y)


def _largest_within(values: tuple[int, ...], gain: int) -> int:
    """The prize that explains a gain in score, of which a pill may be a part."""
    return max(value for value in values if value <= gain)


def _ghost_being_eaten(state: Observation) -> Ghost | None:
    """The blue ghost nearest Ms. Pac-Man. It turns to eyes only when the pause ends."""
    pac = state.pac
    assert pac is not None
    blue = (ghost for ghost in state.ghosts if ghost and ghost.mode is Mode.FRIGHTENED)
    return min(blue, key=lambda ghost: abs(ghost.x - pac.x) + abs(ghost.y - pac.y), default=None)


def _chewing(pac: Pac) -> Actor:
    direction = pac.direction or Direction.LEFT
    along = pac.x if direction in (Direction.LEFT, Direction.RIGHT) else pac.y
    if direction in (Direction.LEFT, Direction.UP):
        along -= 2
    return Actor(sprites.pac(direction, _CHEW[along % 8]), pac.x, pac.y)


def _spinning(pac: Pac, age: int) -> Actor:
    step = 0 if age < DEATH_SPIN_STARTS else 1 + int((age - DEATH_SPIN_STARTS) / DEATH_SPIN_STEP)
    return Actor(sprites.pac(_SPIN[min(step, _SPIN_STEPS) % 4], 1), pac.x, pac.y)
