"""Foderaro's Table IV: how well a model predicts a trace of the real game.

The estimator follows the trace row by row, so each prediction rests on earlier rows only.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mspacbot.errors import UsageError
from mspacbot.formats.states import read_states, to_observation, word
from mspacbot.formats.text_files import FilePath, TableError
from mspacbot.lab.validation.predictions import FRAME, WINDOW, count_decisions, count_exact_windows
from mspacbot.model.arcade.estimator import Estimator
from mspacbot.model.arcade.estimator.measurement import to_measurement
from mspacbot.model.codes import DIRECTION_CODES
from mspacbot.model.observation import GHOST_NAMES, Direction, Phase

MODELS = ("arcade", "paper")
_COLUMNS = ("maze", "pills", *(f"{a}_{axis}" for a in ("pac", *GHOST_NAMES) for axis in "xy"))


@dataclass
class Validation:
    model: str
    decisions: Any = field(default_factory=lambda: np.zeros((4, 2), np.int64))
    """[ghost]: how many were wrong, and how many right."""
    windows: int = 0
    exact: int = 0

    def to_json(self) -> dict[str, Any]:
        return {
            "model": self.model,
            "decisions": {
                name: {"right": right, "wrong": wrong}
                for name, (wrong, right) in zip(GHOST_NAMES, self.decisions.tolist(), strict=True)
            },
            "windows": self.windows,
            "exact_windows": self.exact / self.windows,
        }

    def to_text(self) -> str:
        lines = [f"{'ghost':8}{'right':>8}{'wrong':>8}{'accuracy':>10}"]
        for name, (wrong, right) in zip(GHOST_NAMES, self.decisions.tolist(), strict=True):
            share = f"{right / (right + wrong):.2%}" if right + wrong else "-"
            lines.append(f"{name:8}{right:8}{wrong:8}{share:>10}")
        share = f"{self.exact / self.windows:.4f}"
        return "\n".join([*lines, f"exact {WINDOW}-frame windows: {share} of {self.windows}"])


def _stretches_of_play(path: FilePath) -> Iterator[Any]:
    """Each unbroken run of playing rows, as an array of `FRAME`."""
    estimator = Estimator()
    frames: list[tuple[Any, ...]] = []
    for row in read_states(path, _COLUMNS):
        seen = to_observation(row)
        estimator.update(seen)
        if seen.phase == Phase.PLAYING and estimator.in_play and (game := estimator.game):
            # A state file does not know the stick, but her moves tell what mattered of it.
            stick = estimator.stick if "move" in row else word(row, "stick", Direction)
            frames.append((game.copy().state, to_measurement(seen), DIRECTION_CODES[stick]))
        elif frames:
            yield np.array(frames, FRAME)
            frames = []
    if frames:
        yield np.array(frames, FRAME)


def validate(path: FilePath, model: str = "arcade") -> Validation:
    if model not in MODELS:
        raise UsageError(f"there is no model {model!r}: use {' or '.join(MODELS)}")
    result = Validation(model)
    for frames in _stretches_of_play(path):
        count_decisions(frames, model == "paper", result.decisions)
        result.windows += max(len(frames) - WINDOW, 0)
        result.exact += count_exact_windows(frames, model == "paper", frames[:1]["state"].copy())
    if not result.windows:
        raise TableError(f"{path} has no {WINDOW} frames of unbroken play. Give a longer trace.")
    return result
