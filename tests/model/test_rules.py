"""Each rule of the arcade model, against the value that the real machine shows."""

from collections import Counter, defaultdict

import pytest
from model_helpers import eat, pen_ghosts, playing, put_ghost, put_pac

from mspacbot.model.arcade import flow, ghosts, targeting
from mspacbot.model.arcade import stepping as arcade
from mspacbot.model.arcade.fruit import HIDDEN_FRAMES, LIFETIME, ROUTES, fruit_position
from mspacbot.model.arcade.game import Game
from mspacbot.model.arcade.grid import distance, tile_of
from mspacbot.model.arcade.levels import PATTERNS
from mspacbot.model.arcade.mazes import PILLS, maze_of_level
from mspacbot.model.arcade.pen import count_pill
from mspacbot.model.arcade.state import RETURNING, ROAMING, WAITING
from mspacbot.model.codes import (
    BLINKY,
    DOWN,
    DYING,
    INKY,
    LEFT,
    NONE,
    PINKY,
    PLAYING,
    RIGHT,
    SUE,
    UP,
)
from mspacbot.model.observation import FruitKind, Mode, Phase


def run(game, frames, stick=NONE):
    """Play with nobody able to catch her."""
    for _ in range(frames):
        arcade.run_frame(game.state, stick, False)


def frames_until(game, happened, stick=NONE, most=3000):
    for frame in range(1, most):
        run(game, 1, stick)
        if happened():
            return frame
    raise AssertionError("it never happened")


def test_mazes_and_their_order():
    assert abs(PILLS).sum((1, 2)).tolist() == [224, 244, 242, 238]
    order = [1, 1, 2, 2, 2] + ([3] * 4 + [4] * 4) * 4
    assert [maze_of_level(n) for n in range(1, 38)] == order
    assert [Game(level=n).observe().maze for n in range(1, 38)] == order


def test_distances_run_through_the_tunnels():
    assert distance(0, tile_of(0, 11), tile_of(27, 11)) == 5
    assert distance(0, tile_of(1, 4), tile_of(6, 7)) == 8


@pytest.mark.parametrize(
    ("level", "pixels"),
    [
        (1, [15, 10, 8, 16, 17, 16, 18]),
        (4, [17, 11, 9, 18, 19, 18, 19]),
        (5, [19, 12, 10, 20, 21, 20, 20]),
        (21, [19, 9, 10, 20, 21, 18, 18]),
    ],
)
def test_pixels_in_sixteen_frames(level, pixels):
    assert PATTERNS[level - 1].sum(1).tolist() == pixels


@pytest.mark.parametrize(("level", "hers", "blinkys"), [(1, 16, 15), (5, 20, 19), (21, 18, 19)])
def test_actors_move_by_their_patterns(level, hers, blinkys):
    game = playing(level)
    put_pac(game, 139, 164, LEFT)
    run(game, 16)
    assert (139 - game.state.pac.x, 111 - game.state.ghosts[BLINKY].x) == (hers, blinkys)


def test_she_pauses_a_frame_on_a_pill_and_three_on_a_power_pill():
    game = playing()
    put_pac(game, 104, 260, LEFT)
    run(game, 27)
    assert (game.state.pac.x, game.score) == (80, 30)
    put_pac(game, 11, 248, UP)
    run(game, 1)
    assert game.score == 80
    assert frames_until(game, lambda: game.state.pac.y != 247) == 4 + 1


def test_a_turn_pressed_early_cuts_the_corner():
    game = playing()
    put_pac(game, 104, 164, LEFT)
    path = []
    for _ in range(6):
        run(game, 1, DOWN)
        path.append((game.state.pac.x, game.state.pac.y))
    assert path == [(103, 164), (102, 165), (101, 166), (100, 167), (99, 168), (99, 169)]


def test_she_stops_at_a_wall_and_wraps_in_a_tunnel():
    game = playing()
    put_pac(game, 90, 164, LEFT)
    run(game, 40, LEFT)
    assert game.state.pac.x == 75
    put_pac(game, -14, 92, LEFT)
    run(game, 4, UP)
    assert (game.state.pac.x, game.state.pac.y) == (238, 92)


@pytest.mark.parametrize(("level", "y", "pixels"), [(1, 92, 8), (3, 36, 9), (4, 36, 17)])
def test_tunnels_slow_ghosts_on_the_first_three_levels_only(level, y, pixels):
    game = playing(level)
    pinky = put_ghost(game, PINKY, 23, y, LEFT)
    run(game, 16)
    assert 23 - pinky.x == pixels


def test_targets():
    game = playing()
    game.state.wave = 1
    put_pac(game, 99, 188, UP)  # tile (12, 23)
    put_ghost(game, BLINKY, 75, 116, LEFT)  # tile (9, 14)
    put_ghost(game, SUE, 99, 60, LEFT)
    targets = [targeting.target(game.state, who) for who in range(4)]
    assert targets == [(12, 23), (8, 19), (11, 28), (12, 23)]
    put_pac(game, 99, 188, RIGHT)
    put_ghost(game, SUE, 99, 164, LEFT)
    assert [targeting.target(game.state, who) for who in (PINKY, SUE)] == [(16, 23), (0, 34)]
    assert game.targets() == ((99, 188), None, None, (3, 276))


def test_a_ghost_chooses_a_tile_ahead_and_ties_go_up_first():
    game = playing()
    game.state.wave = 1
    blinky = put_ghost(game, BLINKY, 83, 116, LEFT)  # the junction is the next tile
    frames_until(game, lambda: blinky.x == 82)
    assert (blinky.dir, blinky.turn) == (LEFT, DOWN)
    ways = 1 << UP | 1 << LEFT | 1 << DOWN
    assert targeting.nearest_way(blinky, ways, 5, 10) == UP
    assert targeting.nearest_way(blinky, ways, 5, 18) == LEFT


@pytest.mark.parametrize(("level", "times"), [(1, [420, 1620]), (5, [300, 1500])])
def test_ghosts_turn_back_twice_in_a_life(level, times):
    game, seen = playing(level), []
    for frame in range(1, 3500):
        game.state.ghosts["reverse"] = False
        run(game, 1)
        if game.state.ghosts[BLINKY].reverse:
            seen.append(frame)
    assert seen == times


def test_a_power_pill_turns_a_ghost_back_at_the_next_centre():
    game = playing()
    ghosts.frighten(game.state)
    blinky = game.state.ghosts[BLINKY]
    frames_until(game, lambda: blinky.dir == RIGHT)
    assert blinky.x == 108


def eat_until_released(game, who):
    """Feed her a pill a frame, and count them."""
    for count in range(100):
        game.state.idle = 0
        run(game, 1)
        if game.state.ghosts[who].status != WAITING:
            return count
        put_pac(game, 75, 164, LEFT)
        count_pill(game.state)
    return None


def test_pills_let_the_ghosts_out():
    game = playing()
    put_pac(game, 75, 164, LEFT)
    assert [eat_until_released(game, who) for who in (PINKY, INKY, SUE)] == [0, 30, 60]
    game = playing(2)
    put_pac(game, 75, 164, LEFT)
    assert [eat_until_released(game, who) for who in (PINKY, INKY, SUE)] == [0, 0, 50]


def test_after_a_death_one_counter_lets_them_out():
    game = playing(5)
    game.state.died = True
    put_pac(game, 75, 164, LEFT)
    assert [eat_until_released(game, who) for who in (PINKY, INKY, SUE)] == [7, 10, 15]


@pytest.mark.parametrize(("level", "frames"), [(1, 240), (5, 180)])
def test_hunger_lets_the_ghosts_out(level, frames):
    game = playing(level)
    game.state.died = True
    put_pac(game, 75, 164, DOWN)
    for who in PINKY, INKY, SUE:
        assert frames_until(game, lambda w=who: game.state.ghosts[w].status != WAITING) == frames


@pytest.mark.parametrize(
    ("level", "frames"), [(1, 360), (2, 300), (6, 300), (9, 60), (14, 180), (17, 1), (19, 1)]
)
def test_fright_time(level, frames):
    game = playing(level)
    ghosts.frighten(game.state)
    assert frames_until(game, lambda: not game.state.ghosts[BLINKY].blue) == frames


def test_ghosts_flash_five_times():
    game = playing()
    ghosts.frighten(game.state)
    white = []
    for _ in range(360):
        run(game, 1)
        white.append("1" if game.observe().ghosts[BLINKY].flashing else "0")
    flashes = "".join(white).replace("0", " ").split()
    assert (white.index("1"), [len(flash) for flash in flashes[:4]], len(flashes)) == (
        238,
        [14] * 4,
        5,
    )


def test_eating_ghosts_doubles_the_score_and_pauses_all_but_eyes():
    game = playing()
    put_pac(game, 75, 164, LEFT)
    ghosts.frighten(game.state)
    scores = []
    for who in range(4):
        put_ghost(game, who, 75, 164, LEFT)
        game.step()
        scores.append(game.score)
        first_eyes, pause = game.observe().ghosts[0], 0
        while game.observe().phase == Phase.GHOST_EATEN:
            game.step()
            pause += 1
        assert 55 <= pause <= 61
        assert game.observe().ghosts[who].mode == Mode.EYES
        assert who != 1 or game.observe().ghosts[0] != first_eyes
    assert scores == [200, 600, 1400, 3000]


def test_eyes_go_home_at_two_pixels_a_frame_and_come_out_a_ghost():
    game = playing(5)
    sue = put_ghost(game, SUE, 91, 116, RIGHT)
    sue.status, sue.turn = RETURNING, RIGHT
    assert frames_until(game, lambda: sue.status < RETURNING) == (20 + 28 + 16) // 2
    assert (sue.x, sue.y) == (126, 144)  # already a pixel on her way out
    frames_until(game, lambda: sue.status == ROAMING)
    assert (sue.x, sue.y, sue.dir, sue.blue) == (111, 116, LEFT, False)


@pytest.mark.parametrize(("level", "first", "second"), [(2, 10, None), (3, 40, 20), (6, 48, 23)])
def test_blinky_speeds_up_counting_from_244_pills(level, first, second):
    game, left = playing(level), {}
    game.state.ghosts[SUE].status = ROAMING
    while game.state.pills_left > 4:
        eat(game, 1)
        ghosts.update_elroy(game.state)
        left.setdefault(game.state.elroy, game.state.pills_left)
    assert (left[1], left.get(2)) == (first, second)


def test_blinky_is_not_sped_up_while_sue_waits():
    game = playing(3)
    eat(game, 230)
    ghosts.update_elroy(game.state)
    assert game.state.elroy == 0


@pytest.mark.parametrize(("ghost_x", "caught"), [(95, False), (94, True)])
def test_she_passes_through_a_ghost_that_swaps_tiles_with_her(ghost_x, caught):
    game = playing()
    pen_ghosts(game)
    put_pac(game, 96, 164, LEFT)
    put_ghost(game, BLINKY, ghost_x, 164, RIGHT).speed_phases[0] = 16  # in step with her
    for _ in range(10):
        game.step("left")
    assert (game.state.phase == DYING) == caught


@pytest.mark.parametrize("eaten", [64, 176])
def test_fruit_comes_at_two_counts_and_leaves_by_a_tunnel(eaten):
    game = playing(4)
    put_pac(game, 11, 260, LEFT)
    eat(game, eaten - 1)
    run(game, 5)
    assert game.observe().fruit is None
    eat(game, 1)
    run(game, 1)
    fruit, lifetime = game.observe().fruit, LIFETIME[1, game.state.fruit.route]
    assert fruit.kind == FruitKind.PRETZEL and fruit.x in (-5, 227)
    assert frames_until(game, lambda: not game.state.fruit.active) == lifetime
    assert not 0 < game.state.fruit.x < 223


@pytest.mark.parametrize("level", [1, 3, 6, 10])
def test_reseeding_draws_from_the_routes_that_have_looked_alike_whichever_is_true(level):
    game = playing(level)
    maze, fruit = int(game.state.maze), game.state.fruit
    for age in range(HIDDEN_FRAMES, LIFETIME[maze].max(), 97):
        routes_by_past = defaultdict(set)
        for route in range(ROUTES):
            if age < LIFETIME[maze, route]:
                past = tuple(fruit_position(maze, route, then) for then in range(age + 1))
                routes_by_past[past].add(route)
        for alike in routes_by_past.values():
            draws = set()
            for true_route in alike:
                drawn = []
                for seed in range(60):
                    fruit.active, fruit.age, fruit.route = True, age, true_route
                    game.reseed(seed)
                    drawn.append(int(fruit.route))
                draws.add(tuple(drawn))
            assert len(draws) == 1 and set(drawn) == alike


@pytest.mark.parametrize(
    ("level", "value"), list(enumerate([100, 200, 500, 700, 1000, 2000, 5000], 1))
)
def test_fruit_values(level, value):
    game = playing(level)
    eat(game, 64)
    run(game, 1)
    put_pac(game, 139, 164, LEFT)
    game.state.fruit.x, game.state.fruit.y = 137, 164
    run(game, 1)
    assert (game.score, game.observe().fruit) == (value, None)


def test_one_extra_life_at_ten_thousand():
    game = playing()
    for score, spare in (9_990, 2), (10_000, 3), (20_000, 3):
        game.state.score = score
        run(game, 1)
        assert game.observe().spare_lives == spare


def test_a_game_runs_through_its_phases():
    game, phases = Game(level=2), []
    eat(game, 220)
    game.state.pills_left = 0
    game.state.phase = PLAYING
    while not game.over:
        game.step()
        phase = game.observe().phase
        if phases[-1:] != [phase]:
            phases.append(phase)
    life = [Phase.READY, Phase.PLAYING, Phase.DYING]
    assert phases == [Phase.LEVEL_CLEAR, Phase.INTERMISSION, *life * 3, Phase.GAME_OVER]
    assert game.level == 3


def test_frightened_ghosts_turn_as_unevenly_as_on_the_machine():
    game = playing()
    turns = Counter(targeting.frightened_way(game.state, 1 << UP | 1 << LEFT) for _ in range(2000))
    assert turns[UP] / 2000 == pytest.approx(0.126, abs=0.03)


def test_a_new_life_starts_everyone_afresh_but_keeps_the_pills():
    game = playing(5)
    run(game, 500, LEFT)
    left = game.state.pills_left
    flow.start_life(game.state)
    fresh = Game(level=5).observe()
    assert (game.observe().pac, game.observe().ghosts) == (fresh.pac, fresh.ghosts)
    assert game.state.pills_left == left < 244


@pytest.mark.parametrize("call", [lambda: Game(level=0), lambda: Game().step("sideways")])
def test_nonsense_is_refused(call):
    with pytest.raises(ValueError, match=r"no level|no move"):
        call()
