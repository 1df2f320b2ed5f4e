"""Every `__all__` of 63f2c7d, 989aa67 and a494ff4, and every module that their docs name."""

import ast
import importlib
import re
from pathlib import Path

import pytest

import mspacbot

NAMES = {
    "mspacbot": "Bot Direction Error Game Observation Step",
    "mspacbot.cabinet": "Cabinet",
    "mspacbot.capture": "CaptureError Frame Picture Recorder Source open_dump",
    "mspacbot.capture.windows": "Desktop Window open_desktop",
    "mspacbot.capture.live.windows": "Desktop Window open_desktop",
    "mspacbot.envs": "FromPixels Policy PolicyPlanner",
    "mspacbot.model.estimator": "Estimator",
    "mspacbot.model.arcade.estimator": "Estimator",
    "mspacbot.model.atari.estimator": "Estimator",
    "mspacbot.planner": "PLANNERS PlannerError make_planner planner_class",
    "mspacbot.planner.mocart": "MgMocart Mocart MocartCas MocartRas",
    "mspacbot.planner.reactive": "Reactive",
    "mspacbot.planner.search": "Search",
    "mspacbot.planner.search.arcade": "Search",
    "mspacbot.planner.search.atari": "Search",
    "mspacbot.vision": "Box PictureError Vision locate",
}
MODULES = {
    "mspacbot": "editions.ale editions.atari editions.base emulators moved rehearsal",
    "mspacbot.model": "foderaro.laws foderaro.stepping jit observation protocol",
    "mspacbot.model.estimator": "keys levels life_cycle measurement pace",
    "mspacbot.model.arcade": "chance collisions fast_forward.bounds fast_forward.skipping flow "
    "fright_sequence fruit ghosts grid levels mazes pac pen stepping targeting",
    "mspacbot.model.atari": "chance flow fruit game ghosts mazes pac stepping",
    "mspacbot.planner": "registry search.hunt search.interface search.params "
    "search.arcade.hunt search.arcade.params",
    "mspacbot.planner.mocart": "board grid journey mcrt planners rapid_tree",
    "mspacbot.vision": "atari colours finding pictures placement register",
    "mspacbot.vision.arcade": "finder finding following maze_search naming palette phases pills "
    "register scene screens shapes stacking text tracker upside_down",
}


@pytest.mark.parametrize("package", NAMES)
def test_a_package_exports_what_it_did(package):
    if package == "mspacbot.envs":
        pytest.importorskip("gymnasium")
    module = importlib.import_module(package)
    for name in NAMES[package].split():
        assert name in module.__all__
        assert getattr(module, name) is not None


@pytest.mark.parametrize("package", MODULES)
def test_a_module_is_where_it_was(package):
    for name in MODULES[package].split():
        assert importlib.import_module(f"{package}.{name}").__doc__


def exports():
    """Each module's `__all__`, read without importing it."""
    root = Path(mspacbot.__file__).parent
    for path in root.rglob("*.py"):
        module = ".".join(path.relative_to(root.parent).with_suffix("").parts)
        for node in ast.parse(path.read_bytes()).body:
            if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == "__all__":
                yield module.removesuffix(".__init__"), ast.literal_eval(node.value)


def test_nothing_new_is_exported_unless_the_public_docs_name_it():
    docs = Path(__file__).parents[2] / "docs"
    pages = [docs / "reference/api.md", docs / "guide/gymnasium.md"]
    quoted = re.findall(r"`[\w.]*?(\w+)[`(]", "".join(page.read_text("utf-8") for page in pages))
    found = dict(exports())
    assert "Bot" in found["mspacbot"] and "Bot" in quoted
    for module, names in found.items():
        assert set(names) <= {*NAMES.get(module, "").split(), *quoted}, module
