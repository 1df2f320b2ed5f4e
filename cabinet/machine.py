"""The machine around the game: attract mode, coins, the start button and the high score."""

import random
from dataclasses import replace
from enum import Enum, auto

from mspacbot.cabinet import hud, screens
from mspacbot.cabinet.renderer import Renderer
from mspacbot.cabinet.stamp import Image
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.readout import readout_of
from mspacbot.model.observation import Direction, Observation, Phase
from mspacbot.model.readout import Readout

TITLE_FRAMES = 480
INTRO_FRAMES = 120
GAME_OVER_FRAMES = 120
MOST_CREDITS = 99


class Stage(Enum):
    """Which part of its round the machine is in."""

    TITLE = auto()
    DEMO = auto()
    INVITATION = auto()
    INTRO = auto()
    GAME = auto()
    GAME_OVER = auto()


class Cabinet:
    """The built-in arcade machine, stepped one frame at a time.

    It comes up in attract mode, or with `started` at a game's READY!. Games begin at `level`, and
    take the seeds `seed`, `seed + 1` and so on. `fast` fits the speed-up chip, and `hard` sets the
    difficulty switch.
    """

    def __init__(
        self,
        seed: int = 0,
        level: int = 1,
        started: bool = False,
        fast: bool = False,
        hard: bool = False,
    ) -> None:
        self._settings = level, fast, hard
        self.game = Game(seed, level, fast, hard)
        """The game being played, else the last one; before any, the first to come."""
        self.credits = 0
        self.high_score = 0
        self._seed = seed
        self._games_started = int(started)
        self._stage, self._age = Stage.GAME if started else Stage.TITLE, 0
        self._score = 0
        self._coin_held = self._start_held = False
        self._renderer = Renderer(self.game.observe())
        self._demo = self.game
        self._demo_whim = random.Random(seed)
        for draw in self._renderer.picture, self.picture:  # so that no frame waits for a compiler
            draw()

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
        self._stage, self._age = stage, 0

    def _start_game(self) -> None:
        self.game = Game(self._seed + self._games_started, *self._settings)
        self._games_started += 1
        self.credits -= 1
        self._score = 0
        first = self.game.observe()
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
        self._demo = Game(seed=self._demo_whim.getrandbits(30))
        self._renderer = Renderer(self._demo.observe())
        self._enter(Stage.DEMO)

    def _step_demo(self) -> None:
        """Wander, never turning back, until the life or the level ends."""
        before = self._renderer.now
        ways = list(Direction)
        if before.pac and before.pac.direction:
            del ways[(ways.index(before.pac.direction) + 2) % 4]
        self._demo.step(self._demo_whim.choice(ways))
        state = self._demo.observe()
        if state.phase is not before.phase and before.phase in (Phase.DYING, Phase.LEVEL_CLEAR):
            self._enter(Stage.TITLE)
        else:
            self._renderer.advance(state)
