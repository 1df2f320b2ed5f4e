"""The machine around the game: attract mode, coins, the start button and the high score.

TITLE <-> DEMO      Attract mode alternates between these until a coin comes.
INVITATION          It waits for the start button.
INTRO -> GAME -> GAME_OVER, and then INVITATION if there is credit left, or else TITLE.
"""

import random
from dataclasses import replace
from enum import Enum, auto
from functools import partial

from mspacbot.cabinet import hud, screens
from mspacbot.cabinet.renderer import Renderer
from mspacbot.cabinet.stamp import Image
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.readout import readout_of
from mspacbot.model.observation import Direction, Observation, Phase
from mspacbot.model.readout import Readout

# These three stages end by themselves, after so many frames.
TITLE_FRAMES = 480
INTRO_FRAMES = 120
GAME_OVER_FRAMES = 120

MOST_CREDITS = 99

_OPPOSITE = {
    Direction.UP: Direction.DOWN,
    Direction.LEFT: Direction.RIGHT,
    Direction.DOWN: Direction.UP,
    Direction.RIGHT: Direction.LEFT,
}


class Stage(Enum):
    """Which part of its round the machine is in."""

    TITLE = auto()
    DEMO = auto()
    INVITATION = auto()
    INTRO = auto()
    """The maze is up with PLAYER ONE, and the actors have yet to appear."""
    GAME = auto()
    GAME_OVER = auto()


class Cabinet:
    """The built-in arcade machine, stepped one frame at a time.

    Args:
        seed: The first game's seed. Later games take `seed + 1` and so on.
        level: The level at which every game begins.
        started: Whether to come up at a game's READY!, and not in attract mode.
        fast: Whether the machine has the speed-up chip.
        hard: Whether its difficulty switch is set to hard.
    """

    def __init__(
        self,
        seed: int = 0,
        level: int = 1,
        started: bool = False,
        fast: bool = False,
        hard: bool = False,
    ) -> None:
        self._new_game = partial(Game, level=level, fast=fast, hard=hard)
        self.game = self._new_game(seed)
        """The game being played, or else the last one. Before any, it is the first to come."""
        self.credits = 0
        self.high_score = 0
        self._seed = seed
        self._games_started = 1 if started else 0
        self._stage = Stage.GAME if started else Stage.TITLE
        self._age = 0
        """The frames since this stage began."""
        self._score = 0
        """The score on the screen, which stays there after a game and during the demo."""
        self._coin_held = self._start_held = False
        self._renderer = Renderer(self.game.observe())
        self._demo = self.game
        self._demo_random = random.Random(seed)
        # Drawing once now keeps a later frame from waiting for the compiler.
        self._renderer.picture()
        self.picture()

    def step(self, move: Direction | None = None, coin: bool = False, start: bool = False) -> None:
        """Run one frame with these controls held. A button counts once however long it is held."""
        if coin and not self._coin_held:
            self.credits = min(self.credits + 1, MOST_CREDITS)
        start_pressed = start and not self._start_held
        self._coin_held, self._start_held = coin, start
        self._age += 1
        if self.credits and self._stage in (Stage.TITLE, Stage.DEMO):
            self._enter(Stage.INVITATION)
        match self._stage:
            case Stage.GAME:
                self._step_game(move)
            case Stage.DEMO:
                self._step_demo()
            case Stage.TITLE if self._age >= TITLE_FRAMES:
                self._start_demo()
            case Stage.INVITATION if start_pressed:
                self._start_game()
            case Stage.INTRO if self._age >= INTRO_FRAMES:
                self._renderer.advance(self.game.observe())
                self._enter(Stage.GAME)
            case Stage.GAME_OVER if self._age >= GAME_OVER_FRAMES:
                self._enter(Stage.INVITATION if self.credits else Stage.TITLE)
            case Stage.INTRO | Stage.GAME_OVER:
                self._renderer.advance(self._renderer.now)

    def picture(self) -> Image:
        """A new 224x288 BGR picture of the screen. Its sprites are those of the frame before."""
        if self._stage is Stage.TITLE:
            screen = screens.title(self._age)
        elif self._stage is Stage.INVITATION:
            screen = screens.invitation(self.credits)
        else:
            demo_score = self._score if self._stage is Stage.DEMO else None
            return self._renderer.picture(self.high_score, demo_score)
        hud.draw_scores(screen, self._score, self.high_score)
        return screen

    def truth(self) -> Observation:
        """The state at the end of this frame, as a label file would hold it."""
        if self._stage in (Stage.TITLE, Stage.DEMO):
            return Observation(Phase.ATTRACT)
        if self._stage in (Stage.INVITATION, Stage.INTRO):
            return Observation(Phase.MENU)
        return self._renderer.now

    def readout(self) -> Readout:
        """The game being played, for whoever keeps the score."""
        return readout_of(self.game.state)

    def _enter(self, stage: Stage) -> None:
        self._stage = stage
        self._age = 0

    def _start_game(self) -> None:
        self.game = self._new_game(self._seed + self._games_started)
        self._games_started += 1
        self.credits -= 1
        self._score = 0
        first = self.game.observe()
        # Until she appears in the maze, Ms. Pac-Man is shown among the spare lives.
        waiting = replace(first, phase=Phase.MENU, spare_lives=(first.spare_lives or 0) + 1)
        self._renderer = Renderer(waiting)
        self._enter(Stage.INTRO)

    def _step_game(self, move: Direction | None) -> None:
        self.game.step(move)
        state = self.game.observe()
        self._renderer.advance(state)
        self._score = self.game.score
        self.high_score = max(self.high_score, self._score)
        if state.phase is Phase.GAME_OVER:
            self._enter(Stage.GAME_OVER)

    def _start_demo(self) -> None:
        self._demo = Game(seed=self._demo_random.getrandbits(30))
        self._renderer = Renderer(self._demo.observe())
        self._enter(Stage.DEMO)

    def _step_demo(self) -> None:
        """Steer Ms. Pac-Man at random, never turning back, until the life or the level ends."""
        before = self._renderer.now
        moves = list(Direction)
        if before.pac and before.pac.direction:
            moves.remove(_OPPOSITE[before.pac.direction])
        self._demo.step(self._demo_random.choice(moves))
        state = self._demo.observe()
        if state.phase is not before.phase and before.phase in (Phase.DYING, Phase.LEVEL_CLEAR):
            self._enter(Stage.TITLE)
        else:
            self._renderer.advance(state)
