"""Compiled code: none is made or loaded once play has begun, and its cache follows the sources."""

import os
import shutil
import sys

import pytest

from mspacbot.model.jit import kernel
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


LATER_NUMBA = "import numba; numba.__version__ = '0.99.0'"
BOTH_WAYS = [
    pytest.param("", id="hooks", marks=pytest.mark.skipif(not HOOKED, reason="numba is too new")),
    pytest.param(LATER_NUMBA, id="plain"),
]
# Root can write to any folder, so this stands in for permissions.
READ_ONLY = """
import os, sys
def refuse(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    if (writes or event in ("os.mkdir", "os.remove")) and not isinstance(arguments[0], int):
        if not os.path.abspath(arguments[0]).startswith({writable!r}):
            raise PermissionError(13, "Read-only file system")
sys.addaudithook(refuse)
"""


@pytest.fixture
def run_script(python):
    def run_script(script, **options):
        done = python("-c", script, timeout=1200, **options)
        assert done.returncode == 0, done.stderr
        return done

    return run_script


def test_nothing_compiles_or_loads_once_play_has_begun(run_script):
    run_script(PLAY_EVERY_WAY, fork=False)


@pytest.fixture
def call(run_script, tmp_path):
    def call(entry, first="", fork=True, **env):
        for name, source in SOURCES.items():
            path = tmp_path / f"{name.split('.')[1]}.py"
            if "{}" in source or not path.exists():
                path.write_text(source.replace("{}", entry))
        env = {**os.environ, "NUMBA_CACHE_DIR": "cache", "PYTHONDONTWRITEBYTECODE": "1", **env}
        done = run_script(first + CALL, fork=fork, cwd=tmp_path, env=env)
        call.said = done.stderr
        return done.stdout.split()

    return call


@pytest.mark.skipif(not HOOKED, reason="this cache is the hooks'")
def test_the_cache_follows_a_table_two_imports_away_and_survives_damage(call, tmp_path):
    assert call("3") == ["38", "0"]
    (leaf,) = tmp_path.rglob("leaf.*.nbc")
    leaf.write_bytes(leaf.read_bytes()[:900])
    assert call("3") == ["38", "1"]
    assert call("5") == ["62", "0"]


def test_a_later_numba_gets_plain_njit_whose_cache_follows_the_sources_too(call, tmp_path):
    assert call("3", LATER_NUMBA) == ["38", "0"] and list(tmp_path.rglob("top.*.nbi"))
    assert call.said.count("plain numba") == 1 and "0.99.0" in call.said
    assert call("3", LATER_NUMBA) == ["38", "1"] and not call.said
    assert call("5", LATER_NUMBA) == ["62", "0"]
    assert len(list(tmp_path.glob("cache/*/mspacbot-*"))) == 1


@pytest.mark.parametrize("first", BOTH_WAYS)
@pytest.mark.parametrize("share", [0, 0.4])
def test_a_block_of_zeros_is_compiled_again_once(call, tmp_path, first, share):
    call("3", first)
    files = list(tmp_path.rglob("*.nbc"))
    for file in files:
        with file.open("r+b") as data:
            data.seek(int(file.stat().st_size * share))
            data.write(bytes(2048))
    assert files and call("3", first) == ["38", "0"]
    assert call("3", first) == ["38", "1"]


@pytest.mark.parametrize("first", BOTH_WAYS)
def test_an_edit_during_a_start_leaves_no_stale_code(call, first):
    edit = """
import mspacbot, pathlib
mspacbot.__path__.append(".")
import mspacbot.table
mspacbot.__path__.pop()
(table := pathlib.Path("table.py")).write_text(table.read_text().replace("3", "5"))
"""
    assert call("3", first + edit) == ["38", "0"]
    assert call("5", first) == ["62", "0"]


@pytest.mark.parametrize("first", BOTH_WAYS)
def test_code_with_bounds_checks_is_cached_apart(call, first):
    assert call("3", first, NUMBA_BOUNDSCHECK="0") == ["38", "0"]
    assert call("3", first, NUMBA_BOUNDSCHECK="1") == ["38", "0"]
    assert call("3", first, NUMBA_BOUNDSCHECK="0") == ["38", "1"]
    with pytest.raises(AssertionError, match="IndexError"):  # The table is empty.
        call("", first, NUMBA_BOUNDSCHECK="1")


@pytest.mark.skipif(sys.platform == "win32", reason="names POSIX's temporary folder")
@pytest.mark.parametrize("first", BOTH_WAYS)
def test_a_read_only_install_uses_what_it_holds_or_else_a_temporary_folder(
    call, tmp_path, tmp_path_factory, first
):
    temporary = tmp_path_factory.mktemp("temporary")
    locked = READ_ONLY.format(writable=str(temporary)) + first
    assert call("3", locked, TMPDIR=str(temporary)) == ["38", "0"]
    assert call("3", locked, TMPDIR=str(temporary)) == ["38", "1"]

    (ours,) = temporary.iterdir()
    ours.chmod(0o777)  # Anybody could now have planted code in it.
    assert call("3", locked, TMPDIR=str(temporary)) == ["38", "0"]

    shutil.rmtree(ours)
    assert call("3", first) == ["38", "0"]  # As when a container's image is built.
    assert call("3", locked, TMPDIR=str(temporary)) == ["38", "1"]


@pytest.mark.parametrize("first", BOTH_WAYS)
def test_with_nowhere_to_write_it_still_runs(call, first):
    assert call("3", READ_ONLY.format(writable="nowhere") + first, fork=False) == ["38", "0"]


def test_a_numba_that_lacks_a_hook_gives_the_same_answers(run_script, tmp_path):
    (tmp_path / "pairs.py").write_text(GENERIC)
    script = """
from numba.core import caching
del caching.CompileResultCacheImpl
from mspacbot.model.jit import kernel
from mspacbot.model.jit.choice import HOOKED
"""
    script += "from pairs import *; print(HOOKED, first_gap(pairs), gap(pairs[0], -1))"
    env = {**os.environ, "NUMBA_CACHE_DIR": "cache"}
    assert run_script(script, cwd=tmp_path, env=env).stdout.split() == ["False", "-2", "2"]


@pytest.mark.skipif(not HOOKED, reason="plain numba can print")
def test_a_print_in_compiled_code_is_refused_with_the_cure():
    def chatty(number):
        print(number)

    with pytest.raises(RuntimeError, match=r"chatty .* MSPACBOT_PLAIN_NUMBA=1"):
        kernel(chatty)
