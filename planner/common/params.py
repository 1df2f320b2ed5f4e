"""Parameters and budgets on their way into compiled code."""

import dataclasses
import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from mspacbot.model.arcade.state import Record, record
from mspacbot.planner.registry import PlannerError

_KINDS = {bool: ("?", "true or false"), int: ("i8", "a whole number"), float: ("f8", "a number")}


def tunable(default: Any, low: float, high: float) -> Any:
    """A field of `Params` that `tune` may search between two values."""
    return dataclasses.field(default=default, metadata={"range": (low, high)})


def pack(params: Any, **limits: tuple[float, float]) -> Record:
    """Check a dataclass of numbers and switches, and copy it into a record.

    A number must lie within its `limits`, which are 0 and a billion unless given.
    """
    fields = dataclasses.fields(params)
    for field in fields:
        value, kind = getattr(params, field.name), type(field.default)
        low, high = limits.get(field.name, (0, 10**9))
        if type(value) not in (kind, int if kind is float else kind) or not low <= value <= high:
            span = "" if kind is bool else f" from {low:,} to {high:,}"
            raise PlannerError(f"{field.name} must be {_KINDS[kind][1]}{span}, not {value!r}")
    dtype = record(*((field.name, _KINDS[type(field.default)][0]) for field in fields))
    return np.array([dataclasses.astuple(params)], dtype)[0]


class Meter:
    """Turns the time left in a live frame into simulated frames, at the speed last seen."""

    SHARE = 0.5  # of the time left, so that a search at half its usual speed still fits
    LEAST = 600  # frames: with fewer there is no decision to speak of

    def __init__(self) -> None:
        self.rate = 1e6
        self.spent = 0
        """To be set, inside `budget`, to the frames that the search used."""

    @contextmanager
    def budget(self, seconds: float | None, default: int) -> Iterator[int]:
        """The frames to spend: what fits in `seconds`, or `default` when there is no clock."""
        if seconds is None or not math.isfinite(seconds):
            yield default
            return
        started = time.perf_counter()
        yield max(self.LEAST, int(self.SHARE * seconds * self.rate))
        if self.spent >= self.LEAST:
            seen = self.spent / max(time.perf_counter() - started, 1e-6)
            self.rate = 0.7 * self.rate + 0.3 * seen
