"""Every `__all__` of commits 63f2c7d and 989aa67, and every module that their docs name."""

import importlib

import pytest

NAMES = {
    "mspacbot": "Bot Direction Error Game Observation Step",
    "mspacbot.cabinet": "Cabinet",
    "mspacbot.capture": "CaptureError Frame Picture Recorder Source open_dump",
    "mspacbot.capture.windows": "Desktop Window open_desktop",
    "mspacbot.capture.live.windows": "Desktop Window open_desktop",
    "mspacbot.model.estimator": "Estimator",
    "mspacbot.model.arcade.estimator": "Estimator",
    "mspacbot.model.atari.estimator": "Estimator",
    "mspacbot.planner": "PLANNERS PlannerError make_planner planner_class",
    "mspacbot.planner.mocart": "MgMocart Mocart MocartCas MocartRas",
    "mspacbot.planner.reactive": "Reactive",
    "mspacbot.planner.search": "Search",
    "mspacbot.planner.search.atari": "Search",
    "mspacbot.vision": "Box PictureError Vision locate",
}
MODULES = {
    "mspacbot": "editions.ale editions.atari editions.base moved rehearsal",
    "mspacbot.model": "foderaro.laws foderaro.stepping jit observation protocol",
    "mspacbot.model.arcade": "chance collisions fast_forward.bounds fast_forward.skipping flow "
    "fright_sequence fruit ghosts grid levels mazes pac pen stepping targeting",
    "mspacbot.model.atari": "chance flow fruit game ghosts mazes pac stepping",
    "mspacbot.planner": "registry search.hunt search.interface search.params",
    "mspacbot.planner.mocart": "board grid journey mcrt planners rapid_tree",
    "mspacbot.vision": "atari colours finding pictures placement register",
    "mspacbot.vision.arcade": "finder following naming palette phases pills scene screens shapes "
    "stacking text tracker",
}


@pytest.mark.parametrize("package", NAMES)
def test_a_package_exports_what_it_did(package):
    module = importlib.import_module(package)
    for name in NAMES[package].split():
        assert name in module.__all__
        assert getattr(module, name) is not None


@pytest.mark.parametrize("package", MODULES)
def test_a_module_is_where_it_was(package):
    for name in MODULES[package].split():
        assert importlib.import_module(f"{package}.{name}").__doc__
