"""Measuring how well a model predicts a trace of the real game.

The trace is cut into stretches of unbroken play. The estimator follows it row by row, which gives
each row a full state that rests on earlier rows only. From those states the model must predict the
actors' places a second ahead, the collision that ends each stretch, and the ghosts' turns. The last
is the test of Table IV in Foderaro et al.

Each edition has a module in this folder under its own name, which must:

- list the names of its models in `MODELS`, with the exact one first;
- implement the generic functions of `windows.py`;
- offer `judge_turns(frames, model, result)`, or set it to None.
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
from mspacbot.lab.validation.figures import COLLISIONS, Validation
from mspacbot.lab.validation.windows import WINDOW, Frame, count_windows, frame_type, predict
from mspacbot.model.codes import DIRECTION_CODES, PHASES
from mspacbot.model.estimator.measurement import to_measurement
from mspacbot.model.observation import GHOST_NAMES, Direction, Phase

LEAST_WINDOWS = 60
"""A trace with fewer windows that can be checked is refused, as their share would mean little. The
number was chosen by judgement."""
VISION_LAG = 6
"""In a state file, the model's collision may come so many frames before the file's. Vision can only
call a collision once it has seen play stop. The number was chosen by judgement."""

_REQUIRED_COLUMNS = (
    "maze",
    "pills",
    *(f"{actor}_{axis}" for actor in ("pac", *GHOST_NAMES) for axis in "xy"),
)


class Stretch(NamedTuple):
    """An unbroken run of rows of play."""

    frames: Any
    """An array of `Frame`. If a collision ends the stretch, the last is that collision's."""
    collision: Phase | None
    """DYING or GHOST_EATEN, or None if the stretch ends otherwise."""

    @property
    def playing(self) -> int:
        """How many of the frames are of play."""
        return len(self.frames) - 1 if self.collision else len(self.frames)


def validate(path: FilePath, model: str | None = None) -> Validation:
    """Test a model against a trace.

    Args:
        path: A label file or a state file, with a row for every frame.
        model: The name of a model of the file's edition. By default it is the exact one.

    Raises:
        UsageError: The edition has no such model.
        TableError: The file is malformed, or has too little play that can be checked.
    """
    rows = read_states(path, _REQUIRED_COLUMNS)
    first = next(rows)
    edition = edition_of(first)
    rules = import_module(f"{__package__}.{edition.name}")
    model = rules.MODELS[0] if model is None else model.lower()
    if model not in rules.MODELS:
        known = " or ".join(rules.MODELS)
        raise UsageError(f"there is no model {model!r} of the {edition.name} edition: use {known}")
    model_index = rules.MODELS.index(model)

    result = Validation(model, edition.name, circular=_is_of_state_file(first))
    for stretch in _stretches(chain([first], rows), edition):
        _judge_windows(stretch, model_index, result)
        _judge_collision(stretch, model_index, result)
        if rules.judge_turns:
            rules.judge_turns(stretch.frames[: stretch.playing], model_index, result)
    if result.windows < LEAST_WINDOWS:
        raise TableError(_why_too_few(path, result))
    return result


def _is_of_state_file(row: Row) -> bool:
    """A state file holds what the bot read from pictures. Unlike a label file, it has its moves."""
    return "move" in row


def _stretches(rows: Iterable[Row], edition: Edition) -> Iterator[Stretch]:
    """Follow the rows with the edition's estimator, and yield each stretch of play."""
    estimator: Any = edition.new_estimator(edition.least_latency)
    dtype = frame_type(edition.new_game().state.dtype)
    frames: list[Frame[Any]] = []
    time_before = None
    for row in rows:
        if edition_of(row) is not edition:
            raise row.error("the edition changes. Give a file of one edition.")
        seen, time = to_observation(row), seconds(row)
        estimator.update(seen)
        stick = word(row, "stick", Direction)
        if _is_of_state_file(row):
            stick = estimator.stick  # It has been inferred from how Ms. Pac-Man moved.
        is_next_frame = (
            time is None
            or time_before is None
            or round((time - time_before) * edition.frames_per_second) == 1
        )
        time_before = time

        frame = np.zeros(1, dtype)[0]
        frame["stick"] = DIRECTION_CODES[stick]
        if seen.phase == Phase.PLAYING:
            frame["measurement"] = to_measurement(seen)
            if estimator.in_play and estimator.game is not None:
                frame["state"] = estimator.game.state
                frame["whole"] = is_next_frame and all((seen.pac, *seen.ghosts))
            frames.append(frame)
        elif frames:
            collision = seen.phase if seen.phase in COLLISIONS else None
            if collision:
                # The model plays this frame too. Its positions are not compared, as they may be
                # missing, so it repeats those of the row before.
                frame["measurement"] = frames[-1]["measurement"]
                frames.append(frame)
            yield Stretch(np.array(frames, dtype), collision)
            frames = []
    if frames:
        yield Stretch(np.array(frames, dtype), collision=None)


def _earliest_collision(stretch: Stretch, result: Validation) -> int:
    """The first row on which the model may have a collision without being wrong."""
    return stretch.playing - VISION_LAG if result.circular else stretch.playing


def _scratch_state(stretch: Stretch) -> Any:
    """An array of one of the edition's states, for the model to play on."""
    return stretch.frames[:1]["state"].copy()


def _judge_windows(stretch: Stretch, model: int, result: Validation) -> None:
    earliest = _earliest_collision(stretch, result)
    counts = count_windows(
        stretch.frames, stretch.playing, earliest, model, _scratch_state(stretch)
    )
    result.windows += counts.checked
    result.exact += counts.exact
    result.unchecked += max(stretch.playing - WINDOW, 0) - counts.checked


def _judge_collision(stretch: Stretch, model: int, result: Validation) -> None:
    """From a window's length before it, the model must foretell the collision's row and kind."""
    if not stretch.collision:
        return
    tally = result.collisions[COLLISIONS[stretch.collision]]
    frames, playing = stretch.frames, stretch.playing
    first, earliest = max(playing - WINDOW, 0), _earliest_collision(stretch, result)
    if first >= earliest or not frames["whole"][first:playing].all():
        tally.unchecked += 1
        return
    prediction = predict(frames, first, playing, playing, model, _scratch_state(stretch))
    if (
        prediction.agreed
        and prediction.collision_row >= earliest
        and PHASES[prediction.collision_phase] is stretch.collision
    ):
        tally.right += 1
    else:
        tally.wrong += 1


def _why_too_few(path: FilePath, result: Validation) -> str:
    if not result.windows and not result.unchecked:
        return f"{path} has no {WINDOW} frames of unbroken play. Give a longer trace."
    start = f"{path} has {result.windows} windows that can be checked, and needs {LEAST_WINDOWS}."
    if not result.unchecked:
        return f"{start} Give a longer trace."
    return (
        f"{start} {result.unchecked} lack a position or a frame. Give a trace with a row for every "
        "frame, and with her, the four ghosts, the maze and the pills in each."
    )
