"""Modules that a release named and that have moved since. Their old names import the new ones."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "mspacbot.capture.windows": "mspacbot.capture.live.windows",
    "mspacbot.model.game": "mspacbot.model.arcade.game",
    "mspacbot.model.paper": "mspacbot.model.foderaro.stepping",
    "mspacbot.model.paper_laws": "mspacbot.model.foderaro.laws",
    "mspacbot.model.state": "mspacbot.model.arcade.state",
    "mspacbot.planner.search.params": "mspacbot.planner.search.arcade.params",
    "mspacbot.vision.arcade.finder": "mspacbot.vision.arcade.locate_game",
    "mspacbot.vision.arcade.finding": "mspacbot.vision.arcade.wall_matching",
    "mspacbot.vision.arcade.following": "mspacbot.vision.arcade.sprite_search",
    "mspacbot.vision.arcade.tracker": "mspacbot.vision.arcade.sprite_tracker",
    "mspacbot.vision.finding": "mspacbot.vision.arcade.wall_matching",
    "mspacbot.vision.register": "mspacbot.vision.arcade.register",
}


class MovedModules:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
