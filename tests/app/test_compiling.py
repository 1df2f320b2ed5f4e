"""Compiled code: none is made or loaded once play has begun, and its cache follows the sources."""

import os
import subprocess
import sys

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


def test_the_cache_follows_a_table_two_imports_away_and_survives_damage(tmp_path):
    def call(entry):
        for name, source in SOURCES.items():
            (tmp_path / f"{name.split('.')[1]}.py").write_text(source.replace("{}", entry))
        env = {**os.environ, "NUMBA_CACHE_DIR": "cache", "PYTHONDONTWRITEBYTECODE": "1"}
        return python(CALL, cwd=tmp_path, env=env)

    assert call("3") == ["38", "0"]
    (leaf,) = tmp_path.rglob("leaf.*.nbc")
    leaf.write_bytes(leaf.read_bytes()[:900])
    assert call("3") == ["38", "1"]
    assert call("5") == ["62", "0"]
