"""The one check of parameters, for every planner."""

import math
from dataclasses import dataclass, fields

import numpy as np
import pytest

import mspacbot
from mspacbot.formats.params import load_params
from mspacbot.planner import PLANNERS, make_planner, planner_class
from mspacbot.planner.common.params import new_weights, tunable
from mspacbot.planner.search.arcade.params import Params, Weights


class Own:
    @dataclass(frozen=True)
    class Params:
        offset: float = 0.0
        limit: float = math.inf
        depth: int | None = None

    def __init__(self, params, seed):
        self.params = params

    def plan(self, game, seconds):
        return None


@pytest.mark.parametrize("planner", PLANNERS)
def test_nonsense_is_refused_by_name(planner):
    for field in fields(planner_class(planner).Params):
        wrong = [math.nan, math.inf, -math.inf, 10**400, -2e9, "1", None, [1]]
        wrong += {bool: [1], int: [True, 100.5, -5], float: [True]}[type(field.default)]
        for value in wrong:
            with pytest.raises(mspacbot.Error, match=rf"^{field.name} must be [^\n]*$") as caught:
                make_planner(planner, {field.name: value})
            assert isinstance(caught.value, ValueError)


def test_the_class_itself_refuses_too():
    with pytest.raises(ValueError, match="greed"):
        planner_class("search").Params(greed=-5)


def test_a_value_beyond_what_tune_searches_is_allowed():
    given = {"greed": 5000, "horizon": 64.0, "margin": np.int64(30)}
    params = make_planner("search", given).params
    assert repr((params.greed, params.horizon, params.margin)) == "(5000.0, 64, 30)"


def test_a_users_planner_is_checked_but_keeps_its_own_defaults():
    name, given = f"{__name__}:Own", {"offset": -3, "limit": math.inf, "depth": None}
    assert make_planner(name, given).params == Own.Params(offset=-3.0)
    for key, value in ("offset", math.nan), ("offset", math.inf), ("depth", 1.5):
        with pytest.raises(mspacbot.Error, match=key):
            make_planner(name, {key: value})


def test_a_parameter_that_is_declared_once_reaches_the_record_for_compiled_code():
    @dataclass(frozen=True)
    class WithCherries(Params):
        cherry_bonus: float = tunable(0.0, 0.0, 1000.0)

    weights = new_weights(Weights, WithCherries(cherry_bonus=250, margin=9))
    assert (weights.params.cherry_bonus, weights.params.margin) == (250.0, 9)


def test_a_name_is_matched_in_any_case(tmp_path):
    assert planner_class("MoCart-CAS") is planner_class("mocart-cas")
    (tmp_path / "p.toml").write_text('planner = "Tree"\nhorizon = 99')
    assert load_params(tmp_path / "p.toml", "TREE") == {"horizon": 99}


@pytest.mark.parametrize(
    ("encoding", "word"),
    [("cp1252", "réglé"), ("cp1251", "цена"), ("cp932", "表示"), ("utf-8", "é")],
)
def test_a_comment_may_be_in_any_code_page(tmp_path, encoding, word):
    (tmp_path / "p.toml").write_text(f"# {word}\ngreed = 7 # {word}\n", encoding)
    assert load_params(tmp_path / "p.toml", "search") == {"greed": 7.0}


def test_text_in_an_unknown_code_page_is_not_guessed(tmp_path):
    (tmp_path / "p.toml").write_text('planner = "café:Bot"', "cp1252")
    with pytest.raises(mspacbot.Error, match="UTF-8"):
        load_params(tmp_path / "p.toml", "search")
