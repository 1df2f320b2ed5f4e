"""The `SavedState` that `clone_state` gives, and the reading of its older versions.

Version 1 holds one game's `Episode`, `Display` and `Outcome`. The display's clocks ran only in an
environment that drew pictures. Version 2 holds any number of games, with more fields in those
records, and adds the games' past displays.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.cabinet.display import DISPLAY, Display
from mspacbot.errors import UsageError
from mspacbot.model.arcade.flow import DYING_FRAMES, LEVEL_CLEAR_FRAMES
from mspacbot.model.arcade.grid import EXITS
from mspacbot.model.arcade.levels import intermission_frames
from mspacbot.model.arcade.state import State
from mspacbot.model.codes import DYING, INTERMISSION, LEVEL_CLEAR, NONE

from .episodes import EPISODE, OUTCOME, Episode, Outcome, Records

VERSION = 2
_DTYPES = EPISODE, DISPLAY, OUTCOME, DISPLAY


@dataclass(frozen=True, eq=False)
class SavedState:
    """All that decides how some games go on, including delayed actions and later games' seeds.

    `len(saved)` is the number of games, and `saved[indices]` is a state of some of them.
    Users pickle these, so the class must keep its name and its fields, and `single` must import it.
    """

    timing: tuple[int | tuple[int, int], int]
    """The `frameskip` and the `latency` of the environment that saved it."""
    records: tuple[Records, ...]
    """The arrays that `episodes.py` describes: episodes, displays, outcomes and the past."""
    version: int = VERSION
    """The version of this format."""

    def __len__(self) -> int:
        return len(self.records[0])

    def __getitem__(self, indices: Any) -> "SavedState":
        chosen = chosen_games(indices, len(self))
        records = tuple(copy_rows(records, chosen) for records in self.records)
        return SavedState(timing=self.timing, records=records, version=self.version)


class NoSuchGameError(UsageError, IndexError):
    """An index is outside a batch. As an `IndexError`, it also ends a loop over a `SavedState`."""


def chosen_games(indices: Any, count: int) -> NDArray[np.int64]:
    """The numbers of the games that a user's `indices` choose from a batch of `count`.

    `indices` may be None for all, a number, a slice, a sequence of numbers or a mask of booleans.
    """
    everyone = np.arange(count)
    if indices is None:
        return everyone
    try:
        chosen = np.atleast_1d(everyone[list(indices) if isinstance(indices, tuple) else indices])
    except (IndexError, TypeError, ValueError):
        chosen = None
    if chosen is None or chosen.ndim != 1:
        raise NoSuchGameError(
            f"indices is {indices!r}: it must choose among {count} games, by their numbers from 0 "
            "or by a mask of booleans"
        )
    return chosen


def as_bytes(records: Records) -> Records:
    """View each record as one block of bytes, which NumPy copies far faster than its fields."""
    return records.view(f"V{records.itemsize}")


def copy_rows(records: Records, rows: NDArray[np.int64]) -> Records:
    """Return `records[rows]`, quickly."""
    return as_bytes(records)[rows].view(records.dtype)


def up_to_date(saved: Any) -> SavedState:
    """Return a user's saved state in the present version, or raise a `UsageError`."""
    if not isinstance(saved, SavedState):
        raise UsageError(f"restore_state takes what clone_state gave, not {type(saved)}")
    if saved.version not in (1, VERSION):
        raise UsageError(
            f"This state is of version {saved.version!r}, and this mspacbot reads versions 1 to "
            f"{VERSION}. Restore it with the mspacbot that saved it, or a later one."
        )
    if saved.version == 1 and _fits_version_1(saved):
        saved = _from_version_1(saved)
    if saved.version == 1 or tuple(records.dtype for records in saved.records) != _DTYPES:
        raise UsageError(f"This state is damaged: it lacks the layout of version {saved.version}.")
    return saved


def _fits_version_1(saved: SavedState) -> bool:
    """Whether it has three arrays of one record, all of whose fields are still in use."""
    return len(saved.records) == 3 and all(
        records.shape == (1,) and set(records.dtype.names or "?") <= set(dtype.names or ())
        for records, dtype in zip(saved.records, _DTYPES, strict=False)
    )


def _from_version_1(saved: SavedState) -> SavedState:
    episodes, displays, outcomes = (np.zeros(1, dtype) for dtype in (EPISODE, DISPLAY, OUTCOME))
    for new, old in zip((episodes, displays, outcomes), saved.records, strict=True):
        for field in old.dtype.names or ():
            new[field] = old[field]

    episode: Episode = episodes[0]
    outcome: Outcome = outcomes[0]
    state = episode.state
    episode.held, episode.dice = NONE, episode.next_seed
    outcome.phase, outcome.exits = state.phase, EXITS[state.maze, state.pac.tile]
    if displays[0].clock != state.frame:
        _set_clocks(displays[0], state)
    past = displays.copy().reshape(1, 1)
    return SavedState(timing=saved.timing, records=(episodes, displays, outcomes, past))


def _set_clocks(display: Display, state: State) -> None:
    """Set the clocks of a display that was never drawn, as nearly as the game's state tells."""
    animated_phases = {
        DYING: DYING_FRAMES,
        LEVEL_CLEAR: LEVEL_CLEAR_FRAMES,
        INTERMISSION: intermission_frames(state.level),
    }
    if state.phase in animated_phases:
        display.age = animated_phases[state.phase] - state.timer
        display.late_age = max(display.age - 1, 0)
    display.clock = display.ripple_clock = state.frame
    display.later = display.late
