"""What must hold in any game, whatever is pressed."""

from itertools import islice

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from model_helpers import eat, playing, wanderer

from mspacbot.model.arcade.fruit import VALUES
from mspacbot.model.arcade.mazes import CORRIDORS, PILLS
from mspacbot.model.observation import Phase

quick = settings(max_examples=12, deadline=None, derandomize=True, database=None)
games = given(st.integers(0, 2**32), st.integers(1, 30), st.sampled_from([0, 60, 170]))


def start(seed, level, eaten):
    game = playing(level, seed)
    eat(game, eaten)
    game.state.lives, game.state.bonus_given = 9, True
    return game, islice(wanderer(seed), 1500)


@quick
@games
def test_nobody_is_ever_in_a_wall(seed, level, eaten):
    game, moves = start(seed, level, eaten)
    for move in moves:
        game.step(move)
        seen = game.observe()
        for actor in seen.pac, *seen.ghosts:
            assert -16 <= actor.x <= 239
            if getattr(actor, "in_pen", False):
                assert 95 <= actor.x <= 127 and 116 <= actor.y <= 144
            else:
                assert CORRIDORS[seen.maze - 1, actor.y // 8, min(max(actor.x // 8, 0), 27)]
        assert all(g.in_pen or g.x % 8 == 3 or g.y % 8 == 4 for g in seen.ghosts)


@quick
@games
def test_pills_and_score_add_up(seed, level, eaten):
    game, moves = start(seed, level, eaten)
    before = game.observe()
    for move in moves:
        chain, popup = game.state["chain"], game.state["fruit"]["popup"]
        game.step(move)
        seen, state = game.observe(), game.state
        gone = before.pills - seen.pills
        earned = 10 * (gone > 0).sum() + 50 * (gone < 0).sum()
        if seen.phase == Phase.GHOST_EATEN and state["chain"] != chain:
            earned += 100 * 2 ** int(state["chain"])
        if state["fruit"]["popup"] > popup:
            earned += VALUES[state["fruit"]["kind"]]
        assert seen.score - before.score == earned
        assert np.count_nonzero(seen.pills) == state["pills_left"]
        assert ((gone == 0) | (gone == PILLS[seen.maze - 1])).all()
        before = seen


@quick
@games
def test_a_copy_plays_out_the_same_and_leaves_the_original_alone(seed, level, eaten):
    game, moves = start(seed, level, eaten)
    moves = list(moves)
    for move in moves[:300]:
        game.step(move)
    copy, untouched = game.copy(), game.state.tobytes()
    for move in moves[300:]:
        copy.step(move)
    assert game.state.tobytes() == untouched != copy.state.tobytes()
    for move in moves[300:]:
        game.step(move)
    assert game.state.tobytes() == copy.state.tobytes()


def test_reseeding_changes_the_future_but_not_the_picture():
    game, futures = playing(), set()
    for seed in range(8):
        other = game.copy()
        other.reseed(seed)
        assert other.observe().ghosts == game.observe().ghosts
        for _ in range(300):
            other.step()
        futures.add(other.observe().ghosts)
    assert len(futures) > 4
