"""Each kind of death is caused on purpose, and must be given that cause."""

import importlib.util

import pytest
from sabotage import Sabotage

from mspacbot.live.deaths.mishaps import Cause
from mspacbot.live.deaths.verdict import judge
from mspacbot.live.deaths.witness import Witness

NEEDS_ALE = pytest.mark.skipif(
    not importlib.util.find_spec("ale_py"), reason="needs the atari extra"
)


def first_case(game, before_step=lambda witness: None):
    witness = Witness(game.bot)
    for _, time, step in game.steps():
        before_step(witness)
        for case in witness.note(step, time):
            return case
    raise AssertionError("she never died")


@pytest.mark.parametrize("edition", ["arcade", pytest.param("atari", marks=NEEDS_ALE)])
@pytest.mark.parametrize(
    ("harm", "cause", "words"),
    [
        ("stall", Cause.STALL, "50 frames"),
        ("late keys", Cause.LATE_KEY, "overdue"),
        ("blank pictures", Cause.MISREAD, "could not be read"),
        ("fast ghosts", Cause.SURPRISE, "model"),
        ("person", Cause.NOT_STEERING, "stick"),
    ],
)
def test_harm_that_kills_her_is_named(edition, harm, cause, words):
    death = judge(first_case(Sabotage(edition, harm)))
    assert death.cause is cause
    assert words in death.line
    assert "\n" not in death.line


@pytest.mark.parametrize("edition", ["arcade", pytest.param("atari", marks=NEEDS_ALE)])
def test_a_poor_planner_is_trapped_and_only_a_stall_at_the_last_chance_takes_the_blame(edition):
    case = first_case(Sabotage(edition, harm=None, planner="reactive"))
    death = judge(case)
    assert (death.cause, death.ghost is None) == (Cause.TRAP, False)

    def with_stall(first, last):
        """The case, less the pictures from `first` to `last` frames before the catch."""
        kept = [m for m in case.moments if not first >= death.frame - m.frame > last]
        return case._replace(moments=kept)

    assert judge(with_stall(200, 180)).cause is Cause.TRAP
    assert judge(with_stall(150, 2)).cause is Cause.STALL


def test_ghosts_that_are_drawn_in_the_wrong_place_are_a_misread():
    death = judge(first_case(Sabotage("arcade", "misplaced ghosts")))
    assert death.cause is Cause.MISREAD


def test_standing_by_on_purpose_is_no_stall():
    game = Sabotage("arcade", "stall")
    last_frame = 0

    def stand_by_in_gaps(witness):
        nonlocal last_frame
        if game.bot.frames - last_frame > 10:
            witness.stand_by()
        last_frame = game.bot.frames

    assert judge(first_case(game, stand_by_in_gaps)).cause is Cause.NOT_STEERING


def test_a_death_with_no_play_before_it_still_gets_a_line():
    case = first_case(Sabotage("arcade", "person"))
    moments = [case.moments[-1]._replace(steering=True, game=None)]
    death = judge(case._replace(moments=moments))
    assert (death.cause, death.ghost) == (Cause.MISREAD, None)
