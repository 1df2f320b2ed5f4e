"""Playing a mistake again: the tries, the better line, the keys and the window's picture."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from made_mistakes import DECISION_FRAMES, LEAD_UP_FRAMES, death
from model_helpers import pen_ghosts, playing, put_ghost, put_pac

from mspacbot.cabinet.renderer import Renderer
from mspacbot.cabinet.window import Controls, pygame
from mspacbot.errors import UsageError
from mspacbot.model.arcade.fruit import FIRST_AT
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.grid import PILL_COUNT, PILL_TILE, tile_at
from mspacbot.model.arcade.pills import toggle_pill
from mspacbot.model.arcade.timing import FRAMES_PER_SECOND
from mspacbot.model.codes import BLINKY, DOWN, LEFT, PINKY, UP
from mspacbot.replay.review.findings import MistakeKind, Waypoint
from mspacbot.retry import screen, window
from mspacbot.retry.attempt import AFTER_PRIZE_SECONDS, SAFE_SECONDS, Attempt
from mspacbot.retry.practice import NO_BETTER_LINE, Practice, Stage, describe

death = cache(death)


class Player:
    """Presses the window's keys, and lets frames pass as the window does."""

    def __init__(self, *mistakes, number=1):
        self.said = []
        self.practice = Practice(mistakes or [death()], number, self.said.append)
        self.controls = Controls()

    def key(self, kind, key, mod=0):
        event = pygame.event.Event(kind, key=key, scancode=0, mod=mod)
        window.handle(event, self.practice, self.controls)

    def tap(self, key, mod=0):
        self.key(pygame.KEYDOWN, key, mod)
        self.key(pygame.KEYUP, key, mod)

    def frames(self, count):
        for _ in range(count):
            window.play_frame(self.practice, self.controls)

    def is_at(self, game):
        return self.practice.attempt.game.state.tobytes() == game.state.tobytes()


def played_out(attempt, move=None):
    for _ in range(3000):
        if attempt.outcome is None:
            attempt.step(move)
    return attempt.outcome


def test_it_tells_the_mistake_and_waits_for_an_arrow():
    player = Player()
    assert player.said == [
        "Mistake 1 of 1, at 0:11 on level 1, which cost 1,200 points: Caught standing still. "
        + death().advice
    ]
    player.frames(30)
    assert player.is_at(death().lead_up)
    player.key(pygame.KEYDOWN, pygame.K_DOWN)
    player.frames(30)
    assert player.practice.attempt.game.state.pac.y > death().lead_up.state.pac.y


def test_the_same_moves_end_the_same_way_as_often_as_one_likes():
    player = Player()
    for number in range(1, 6):  # These are more tries than she has lives.
        player.tap(pygame.K_LEFT)
        player.frames(LEAD_UP_FRAMES + 500)
        assert (
            player.said[-1] == f"Try {number}: Caught by Blinky after 4.0 seconds, with no points."
        )
        assert "Space" in player.practice.status
        player.tap(pygame.K_SPACE)
        assert player.is_at(death().lead_up)
    assert [each.outcome.caught_by for each in player.practice.tries] == [death().ghost] * 5


def test_an_arrow_that_is_still_held_does_not_begin_the_next_try():
    player = Player()
    player.key(pygame.KEYDOWN, pygame.K_DOWN)
    player.frames(10)
    player.tap(pygame.K_SPACE)
    player.frames(10)
    assert player.is_at(death().lead_up)


def test_a_pause_stops_the_try_and_starting_again_lifts_it():
    player = Player()
    player.tap(pygame.K_LEFT)
    player.tap(pygame.K_p)
    player.frames(10)
    assert player.is_at(death().lead_up)
    player.tap(pygame.K_SPACE)
    player.tap(pygame.K_LEFT)
    player.frames(10)
    assert not player.is_at(death().lead_up)


def test_following_the_better_line_gets_her_away():
    player, better = Player(), death().better
    player.tap(pygame.K_b)
    assert player.is_at(better.game)
    player.practice.begin()
    for stick in [*better.sticks, *[None] * 120]:
        player.practice.step(stick)
    outcome = player.practice.tries[0].outcome
    assert player.said[-1].startswith("Try 1: Got away")
    assert outcome.seconds == round(DECISION_FRAMES / FRAMES_PER_SECOND + SAFE_SECONDS, 1)
    player.tap(pygame.K_b)
    player.tap(pygame.K_SPACE)
    assert player.is_at(death().lead_up)


def test_showing_the_line_leaves_a_try_that_has_begun_alone():
    player = Player()
    player.tap(pygame.K_LEFT)
    player.frames(10)
    before = player.practice.attempt.game.copy()
    player.tap(pygame.K_b)
    assert player.practice.shows_line and player.is_at(before)


def test_the_better_line_plays_by_itself_and_counts_as_no_try():
    player = Player()
    player.tap(pygame.K_w)
    player.key(pygame.KEYDOWN, pygame.K_RIGHT)
    player.frames(1000)
    pac, end = player.practice.attempt.game.state.pac, death().better.path[-1]
    assert (pac.x, pac.y) == (end.x, end.y)
    assert player.practice.status.startswith("The better line: Got away")
    assert not player.practice.tries


@pytest.mark.parametrize("key", [pygame.K_b, pygame.K_w])
def test_without_a_better_line_its_keys_say_so(key):
    player = Player(death(better=False))
    player.tap(key)
    assert player.said[-1] == NO_BETTER_LINE and player.practice.stage is Stage.WAITING


def test_next_and_previous_go_round_and_pass_over_what_cannot_be_played():
    later = death(better=False, level=6)
    player = Player(death(), replace(death(), lead_up=None), later, death())
    player.tap(pygame.K_b)
    player.tap(pygame.K_n)
    assert player.said[-1].startswith("Mistake 3 of 4") and player.is_at(later.lead_up)
    assert not player.practice.shows_line
    for number in 1, 4:
        player.tap(pygame.K_n, pygame.KMOD_LSHIFT)
        assert player.practice.number == number


@pytest.mark.parametrize(
    ("playable", "number", "words"),
    [
        ([], 1, "No mistake was found"),
        ([True, True], 3, "this dump has 2 mistakes. Give a number from 1 to 2."),
        ([True], 2, "this dump has 1 mistake. Leave the number out."),
        ([True, False, False, True], 3, "does not show the play before it. Try mistake 4."),
        ([False], 1, "Give a dump that begins earlier."),
    ],
)
def test_a_mistake_that_cannot_be_opened_is_refused(playable, number, words):
    mistakes = [death() if can else replace(death(), lead_up=None) for can in playable]
    with pytest.raises(UsageError, match=words):
        Practice(mistakes, number, print)


def test_her_last_life_ends_the_try_with_the_maze_in_view():
    start = death().lead_up.copy()
    start.state.lives = 1
    attempt = Attempt(start, MistakeKind.DEATH, 4)
    assert played_out(attempt).caught_by == "blinky" and not attempt.game.over


@pytest.mark.parametrize("level", [1, 2])
def test_clearing_the_level_ends_the_try(level):
    game = playing(level)
    state = game.state
    tiles = PILL_TILE[state.maze, : PILL_COUNT[state.maze]].tolist()
    on_her_left = [tile_at(x, state.pac.y) for x in range(state.pac.x, 0, -8)]
    last = next(tile for tile in on_her_left if tile in tiles)
    for tile in set(tiles) - {last}:
        toggle_pill(state, tile)
    attempt = Attempt(game, MistakeKind.CLOSE_CALL, 4)
    assert describe(played_out(attempt), MistakeKind.DEATH) == "Cleared the level, with 10 points."
    assert attempt.game.level == level


def test_a_try_that_would_begin_at_ready_begins_with_play():
    attempt = Attempt(Game(), MistakeKind.DEATH, 4)
    attempt.skip_wait()
    assert attempt.game.in_play and attempt.seconds == 0


def test_a_try_for_ghosts_lasts_until_they_are_no_longer_blue():
    game = playing()
    put_pac(game, 11, 236, DOWN)  # The power pill is just below her.
    put_ghost(game, BLINKY, 11, 212, DOWN)
    put_ghost(game, PINKY, 11, 212, DOWN)
    attempt = Attempt(game, MistakeKind.GHOSTS, 0.1)
    while not attempt.game.state.fright:
        attempt.step("down")
    # Two blue ghosts are set down on her, so that one pause follows the other at once.
    pac = attempt.game.state.pac
    for who in BLINKY, PINKY:
        put_ghost(attempt.game, who, pac.x, pac.y, UP)
    outcome = played_out(attempt, "down")
    assert outcome.ghosts == 2 and outcome.seconds >= 6 + AFTER_PRIZE_SECONDS
    assert describe(outcome, MistakeKind.GHOSTS).startswith("Stayed alive, with 2 ghosts and 6")


@pytest.mark.parametrize("takes_it", [True, False])
def test_a_try_for_the_fruit_lasts_until_it_is_gone(takes_it):
    game = playing()
    for tile in PILL_TILE[0, :FIRST_AT].tolist():
        toggle_pill(game.state, tile)
    attempt = Attempt(game, MistakeKind.FRUIT, 1)
    state = attempt.game.state
    while attempt.outcome is None:
        pen_ghosts(attempt.game)
        if takes_it and state.fruit.active and state.fruit.age > 200:
            put_pac(attempt.game, state.fruit.x, state.fruit.y, LEFT)
        attempt.step(None)
    assert attempt.outcome.fruit == takes_it and not state.fruit.active
    words = "the fruit" if takes_it else "no fruit"
    assert f"Stayed alive, with {words} and" in describe(attempt.outcome, MistakeKind.FRUIT)


# The window's picture.


def drawn(practice, size=screen.SIZE):
    """The window as a BGR picture."""
    pygame.font.init()
    surface = pygame.Surface(size)
    screen.draw(surface, practice, paused=False)
    return pygame.surfarray.array3d(surface).swapaxes(0, 1)[..., ::-1]


def test_the_window_shows_the_cabinet_at_the_lead_up():
    mistake = death(better=False, level=6)
    expected = Renderer(mistake.lead_up.observe()).picture()
    differs = (drawn(Player(mistake).practice)[:, :224] != expected).any(axis=(1, 2))
    assert np.flatnonzero(differs).tolist() == [18, 19, 20]  # These rows hold the bar.


def test_the_better_line_has_arrowheads_and_does_not_cross_the_maze_at_a_tunnel():
    leftwards = [*range(60, -17, -1), *range(239, 180, -1)]
    better = replace(death().better, path=[Waypoint(0, x, 164) for x in leftwards])
    player = Player(replace(death(), better=better))

    def line():
        return (drawn(player.practice)[:, :224] == screen.BETTER).all(axis=2)

    assert not line().any()
    player.tap(pygame.K_b)
    thickness = line().sum(axis=0)
    assert thickness[:20].all() and thickness[204:].all() and not thickness[70:170].any()
    assert thickness.max() > np.median(thickness[:20]) + 1


@pytest.mark.parametrize("size", [(1, 1), (30, 700), (1000, 300)])
def test_any_window_and_any_advice_can_be_drawn(size):
    player = Player(replace(death(), advice="Turn back. " * 300))
    player.tap(pygame.K_b)
    assert drawn(player.practice, size).shape[:2] == size[::-1]
