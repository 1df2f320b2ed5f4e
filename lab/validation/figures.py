"""What `validate` reports."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from mspacbot.lab.validation.windows import WINDOW
from mspacbot.model.observation import GHOST_NAMES, Phase

WRONG, RIGHT, UNCHECKED = range(3)
COLLISIONS = {Phase.DYING: "deaths", Phase.GHOST_EATEN: "ghosts_eaten"}
CIRCULAR = (
    "This file is the bot's own reading, so the figures are partly circular: vision and the "
    "estimator use the same rules to place hidden sprites and to infer the stick. Only labels from "
    "the machine's memory test the model alone."
)


@dataclass
class Validation:
    model: str
    edition: str
    circular: bool
    decisions: Any = None
    """[ghost]: of its chasing turns, how many were wrong and how many right; None if not judged."""
    frightened: Any = None
    """The same for the turns of all blue ghosts."""
    collisions: dict[str, Any] = field(
        default_factory=lambda: {name: np.zeros(3, np.int64) for name in COLLISIONS.values()}
    )
    windows: int = 0
    """Those that could be checked."""
    exact: int = 0
    unchecked: int = 0

    def to_json(self) -> dict[str, Any]:
        return {
            "model": self.model,
            "edition": self.edition,
            "circular": self.circular,
            "decisions": {name: _counts(tally) for name, tally in self._chasing()},
            "frightened": None if self.frightened is None else _counts(self.frightened),
            **{name: _counts(tally) for name, tally in self.collisions.items()},
            "windows": self.windows,
            "exact_windows": self.exact / self.windows,
            "unchecked_windows": self.unchecked,
        }

    def to_text(self) -> str:
        rows = self._chasing()
        rows += [] if self.frightened is None else [("frightened", self.frightened)]
        rows += [(name.replace("_", " "), tally) for name, tally in self.collisions.items()]
        lines = [f"{'':12}{'right':>8}{'wrong':>8}{'accuracy':>10}"]
        for name, (wrong, right, *unchecked) in rows:
            share = f"{right / (right + wrong):.2%}" if right + wrong else "-"
            rest = f"  and {sum(unchecked)} that could not be checked" if any(unchecked) else ""
            lines.append(f"{name:12}{right:8}{wrong:8}{share:>10}{rest}")
        share = f"{self.exact / self.windows:.4f}"
        lines.append(f"exact {WINDOW}-frame windows: {share} of {self.windows}")
        if self.unchecked:
            lines.append(f"left out: {self.unchecked} windows that lack a position or a frame")
        return "\n".join(lines + [CIRCULAR] * self.circular)

    def _chasing(self) -> list[tuple[str, Any]]:
        return [] if self.decisions is None else list(zip(GHOST_NAMES, self.decisions, strict=True))


def _counts(tally: Any) -> dict[str, int]:
    wrong, right, *unchecked = tally.tolist()
    return {"right": right, "wrong": wrong} | ({"unchecked": unchecked[0]} if unchecked else {})
