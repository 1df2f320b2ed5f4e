"""Compiled code: none is made or loaded once play has begun, and its cache follows the sources."""

import os
import subprocess
import sys

import pytest

from mspacbot.model.jit.choice import HOOKED

PLAY_EVERY_WAY = """
from numba.core import event
from mspacbot import Bot, overlay
from mspacbot.cabinet import Cabinet
from mspacbot.planner import PLANNERS

for planner in [None, *PLANNERS]:
    bot = Bot(planner)
    bot.warm_up()
    cabinet, move = Cabinet(seed=1), None
    with event.install_recorder("numba:compiler_lock") as compiler:
        for frame in range(700):
            cabinet.step(move, coin=frame < 5, start=20 < frame < 25)
            live = {"time": frame * 0.0165, "seconds": 0.004} if frame > 450 else {}
            bot.steering = frame % 100 < 95
            step = bot.step(cabinet.picture(), **live)
            move = step.move
            if frame % 10 == 0:
                overlay.draw(step.state, bot.thoughts(), 1.0)
    assert step.state.score > 0 and not compiler.buffer, planner
"""

SOURCES = {
    "mspacbot.table": "import numpy as np\nTABLE = np.array([{}])",
    "mspacbot.leaf": """
from mspacbot.model.jit import shared
from mspacbot.table import TABLE
@shared
def leaf(n):
    return TABLE[0] * n
""",
    "mspacbot.top": """
from mspacbot.model.jit import kernel, routine
from mspacbot.leaf import leaf
@kernel
def middle(n):
    return leaf(n) + 1
@routine
def top(n):
    return middle(n) + middle(2)
""",
}
GENERIC = """
import numpy as np
from mspacbot.model.jit import kernel, routine
from mspacbot.model.jit.generic import generic, implement
@generic
def gap(pair, sign): ...
@kernel
def less(a: int, b: int):
    return a - b
@kernel
def _gap(pair, sign):
    return less(pair.a, pair.b) * sign
@routine
def first_gap(pairs):
    return gap(pairs[0], 1)
pairs = np.array([(1, 3)], [("a", "u1"), ("b", "u1")])
implement(pairs.dtype, {gap: _gap})
"""
CALL = """
import mspacbot
mspacbot.__path__.append(".")
from mspacbot.top import top
print(top(10), sum(top.stats.cache_hits.values()))
"""


def python(script, **options):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_nothing_compiles_or_loads_once_play_has_begun():
    python(PLAY_EVERY_WAY)


@pytest.fixture
def call(tmp_path):
    def call(entry, first=""):
        for name, source in SOURCES.items():
            path = tmp_path / f"{name.split('.')[1]}.py"
            if "{}" in source or not path.exists():
                path.write_text(source.replace("{}", entry))
        env = {**os.environ, "NUMBA_CACHE_DIR": "cache", "PYTHONDONTWRITEBYTECODE": "1"}
        return python(first + CALL, cwd=tmp_path, env=env)

    return call


@pytest.mark.skipif(not HOOKED, reason="this cache is the hooks'")
def test_the_cache_follows_a_table_two_imports_away_and_survives_damage(call, tmp_path):
    assert call("3") == ["38", "0"]
    (leaf,) = tmp_path.rglob("leaf.*.nbc")
    leaf.write_bytes(leaf.read_bytes()[:900])
    assert call("3") == ["38", "1"]
    assert call("5") == ["62", "0"]


def test_a_later_numba_gets_plain_njit_whose_cache_follows_the_sources_too(call, tmp_path):
    later = "import numba; numba.__version__ = '0.99.0'"
    assert call("3", later) == ["38", "0"] and list(tmp_path.rglob("top.*.nbi"))
    assert call("3", later) == ["38", "1"]
    assert call("5", later) == ["62", "0"]


def test_a_numba_that_lacks_a_hook_gives_the_same_answers(tmp_path):
    (tmp_path / "pairs.py").write_text(GENERIC)
    script = """
from numba.core import caching
del caching.CompileResultCacheImpl
from mspacbot.model.jit.choice import HOOKED
"""
    script += "from pairs import *; print(HOOKED, first_gap(pairs), gap(pairs[0], -1))"
    env = {**os.environ, "NUMBA_CACHE_DIR": "cache"}
    assert python(script, cwd=tmp_path, env=env) == ["False", "-2", "2"]
