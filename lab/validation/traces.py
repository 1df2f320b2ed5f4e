"""Foderaro's Table IV and more: how well a model predicts a trace of the real game.

The estimator follows the trace row by row, so each prediction rests on earlier rows only. Each
edition has a module here under its own name, which implements the generic functions of `windows`.
"""

from collections.abc import Iterable, Iterator
from importlib import import_module
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from mspacbot.editions import Edition
from mspacbot.errors import UsageError
from mspacbot.formats.states import edition_of, read_states, seconds, to_observation, word
from mspacbot.formats.text_files import FilePath, Row, TableError
from mspacbot.lab.validation.figures import COLLISIONS, RIGHT, UNCHECKED, WRONG, Validation
from mspacbot.lab.validation.windows import WINDOW, count_windows, frame_type, predict
from mspacbot.model.codes import DIRECTION_CODES, PHASES
from mspacbot.model.estimator.measurement import to_measurement
from mspacbot.model.observation import GHOST_NAMES, Direction, Phase

LEAST_WINDOWS = 60
VISION_LAG = 6
"""The frames by which a state file may be late to call a collision."""

_COLUMNS = ("maze", "pills", *(f"{a}_{axis}" for a in ("pac", *GHOST_NAMES) for axis in "xy"))


class Stretch(NamedTuple):
    """An unbroken run of playing rows, and the row of the collision that ends it, if one does."""

    frames: Any
    collision: Phase | None

    @property
    def playing(self) -> int:
        return len(self.frames) - (self.collision is not None)


def validate(path: FilePath, model: str | None = None) -> Validation:
    """`model` is by default the exact one of the file's edition."""
    rows = read_states(path, _COLUMNS)
    edition = edition_of(first := next(rows))
    rules = import_module(f"{__package__}.{edition.name}")
    model = rules.MODELS[0] if model is None else model.lower()
    if model not in rules.MODELS:
        known = " or ".join(rules.MODELS)
        raise UsageError(f"there is no model {model!r} of the {edition.name} edition: use {known}")
    result = Validation(model, edition.name, circular="move" in first)
    for stretch in _stretches(chain([first], rows), edition):
        _judge(stretch, rules.MODELS.index(model), result)
        if rules.judge_turns:
            rules.judge_turns(stretch.frames[: stretch.playing], rules.MODELS.index(model), result)
    if result.windows < LEAST_WINDOWS:
        raise TableError(_too_few(path, result))
    return result


def _stretches(rows: Iterable[Row], edition: Edition) -> Iterator[Stretch]:
    estimator: Any = edition.new_estimator(edition.least_latency)
    dtype = frame_type(edition.new_game().state.dtype)
    frames: list[tuple[Any, ...]] = []
    before = None
    for row in rows:
        if edition_of(row) is not edition:
            raise row.error("the edition changes. Give a file of one edition.")
        seen, time = to_observation(row), seconds(row)
        estimator.update(seen)
        # A state file does not know the stick, but her moves tell what mattered of it.
        given = word(row, "stick", Direction)
        stick = DIRECTION_CODES[estimator.stick if "move" in row else given]
        apart = 1 if time is None or before is None else (time - before) * edition.frames_per_second
        whole, before = all((seen.pac, *seen.ghosts)) and round(apart) == 1, time
        if seen.phase == Phase.PLAYING:
            game = estimator.game if estimator.in_play else None
            state = game.copy().state if game else np.zeros(1, dtype["state"])[0]
            frames.append((state, to_measurement(seen), stick, whole and game is not None))
        elif frames:
            collision = seen.phase if seen.phase in COLLISIONS else None
            frames += [(*frames[-1][:2], stick, False)] if collision else []
            yield Stretch(np.array(frames, dtype), collision)
            frames = []
    if frames:
        yield Stretch(np.array(frames, dtype), None)


def _judge(stretch: Stretch, model: int, result: Validation) -> None:
    frames, playing = stretch.frames, stretch.playing
    scratch, due = frames[:1]["state"].copy(), playing - VISION_LAG * result.circular
    checked, exact = count_windows(frames, playing, due, model, scratch)
    result.windows += checked
    result.exact += exact
    result.unchecked += max(playing - WINDOW, 0) - checked
    if stretch.collision:
        first, verdict = max(playing - WINDOW, 0), UNCHECKED
        if first < due and frames["whole"][first:playing].all():
            agreed, met, phase = predict(frames, first, playing, playing, model, scratch)
            verdict = (
                RIGHT if agreed and met >= due and PHASES[phase] is stretch.collision else WRONG
            )
        result.collisions[COLLISIONS[stretch.collision]][verdict] += 1


def _too_few(path: FilePath, result: Validation) -> str:
    if not result.windows + result.unchecked:
        return f"{path} has no {WINDOW} frames of unbroken play. Give a longer trace."
    start = f"{path} has {result.windows} windows that can be checked, and needs {LEAST_WINDOWS}."
    if not result.unchecked:
        return f"{start} Give a longer trace."
    return (
        f"{start} {result.unchecked} lack a position or a frame. Give a trace with a row for every "
        "frame, and with her, the four ghosts, the maze and the pills in each."
    )
