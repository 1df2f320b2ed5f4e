"""The figures that `mspacbot validate` reports, as JSON and as a table.

docs/reference/formats.md defines each of them for the user.
"""

from dataclasses import asdict, dataclass, field
from typing import Any

from mspacbot.lab.validation.windows import WINDOW
from mspacbot.model.observation import Phase

COLLISIONS = {Phase.DYING: "deaths", Phase.GHOST_EATEN: "ghosts_eaten"}
"""The phases that a collision begins, each with the name under which it is reported."""

_CIRCULAR_WARNING = (
    "This file is the bot's own reading, so the figures are partly circular: vision and the "
    "estimator use the same rules to place hidden sprites and to infer the stick. Only labels from "
    "the machine's memory test the model alone."
)


@dataclass
class Tally:
    """How the model did on one kind of event."""

    right: int = 0
    wrong: int = 0
    unchecked: int = 0
    """The events before which the trace has a gap. Only collisions are counted here."""


@dataclass
class Validation:
    """How well one model predicts one trace."""

    model: str
    edition: str
    circular: bool
    """The trace is the bot's own reading of pictures, and not labels from the machine's memory."""
    decisions: dict[str, Tally] = field(default_factory=dict)
    """By ghost's name: its turns at junctions while it chases. Empty if turns are not judged."""
    frightened: Tally | None = None
    """The turns of all frightened ghosts, or None if the model has no rule for them."""
    collisions: dict[str, Tally] = field(
        default_factory=lambda: {name: Tally() for name in COLLISIONS.values()}
    )
    windows: int = 0
    """How many windows of `WINDOW` frames could be checked."""
    exact: int = 0
    """How many of those the model predicted to the pixel."""
    unchecked: int = 0
    """How many windows could not be checked, because a position or a frame is missing."""

    def to_json(self) -> dict[str, Any]:
        """The figures as a dictionary that can be written as JSON."""
        return {
            "model": self.model,
            "edition": self.edition,
            "circular": self.circular,
            "decisions": {name: _turns_json(tally) for name, tally in self.decisions.items()},
            "frightened": None if self.frightened is None else _turns_json(self.frightened),
            **{name: asdict(tally) for name, tally in self.collisions.items()},
            "windows": self.windows,
            "exact_windows": self.exact / self.windows,
            "unchecked_windows": self.unchecked,
        }

    def to_text(self) -> str:
        """The figures as a table for the terminal."""
        tallies = dict(self.decisions)
        if self.frightened is not None:
            tallies["frightened"] = self.frightened
        tallies.update(self.collisions)

        lines = [f"{'':12}{'right':>8}{'wrong':>8}{'accuracy':>10}"]
        lines += [_table_row(name.replace("_", " "), tally) for name, tally in tallies.items()]
        share = self.exact / self.windows
        lines.append(f"exact {WINDOW}-frame windows: {share:.4f} of {self.windows}")
        if self.unchecked:
            lines.append(f"left out: {self.unchecked} windows that lack a position or a frame")
        if self.circular:
            lines.append(_CIRCULAR_WARNING)
        return "\n".join(lines)


def _turns_json(tally: Tally) -> dict[str, int]:
    return {"right": tally.right, "wrong": tally.wrong}


def _table_row(name: str, tally: Tally) -> str:
    checked = tally.right + tally.wrong
    accuracy = f"{tally.right / checked:.2%}" if checked else "-"
    row = f"{name:12}{tally.right:8}{tally.wrong:8}{accuracy:>10}"
    return f"{row}  and {tally.unchecked} that could not be checked" if tally.unchecked else row
