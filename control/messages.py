"""What the bot and its guard tell each other, as a line of JSON each over the guard's pipes.

Times are seconds by `time.perf_counter`, which the two processes share.
"""

import json
from collections.abc import Sequence
from typing import NamedTuple

BEAT_SECONDS = 0.2
"""The longest time from one of the bot's messages to the next."""
SILENCE_SECONDS = 1.0
"""A bot whose next message is this late is taken to hang, and the keys are released."""

Entry = tuple[float, Sequence[str]]
"""A line of a timetable: a time, and the controls to hold from then on."""


# The bot sends the next four.


class Timetable(NamedTuple):
    """The keys to hold now and later. It replaces the timetable before it."""

    number: int
    """It counts the timetables, so that a `Held` can say to which one it belongs."""
    presses_known: int
    """How many of the person's presses the bot had been told of when it chose these keys."""
    now: Sequence[str]
    """The controls to hold at once."""
    later: Sequence[Entry]
    """What to hold after that, in order of time, should no newer timetable come."""


class Aim(NamedTuple):
    """Keys are to go to this window and no other."""

    window_id: int
    pid: int | None


class Beat(NamedTuple):
    """The bot is alive."""


class Goodbye(NamedTuple):
    """The guard is to release the keys and end. It does the same if the bot's pipe closes."""


# The guard sends the rest.


class Ready(NamedTuple):
    """The guard has started."""

    can_hear: bool
    """Whether the system lets it hear the person's keys."""


class Failed(NamedTuple):
    """The guard cannot send keys, and is ending."""

    message: str


class Stop(NamedTuple):
    """The person has pressed the stop key, in any window. This can come even before `Ready`."""


class Done(NamedTuple):
    """The guard has changed the keys to a timetable's `now`."""

    time: float
    """When it had sent the last stroke."""


class Held(NamedTuple):
    """What is held is no longer the timetable's `now`: a later entry fell due, or it let go."""

    number: int
    time: float
    controls: Sequence[str]


class Stroke(NamedTuple):
    """The person has pressed or released a key. Typing in other windows is never reported."""

    key: str
    down: bool
    with_modifier: bool


class Modifiers(NamedTuple):
    """The modifier keys that the person holds have changed to these."""

    keys: Sequence[str]


Order = Timetable | Aim | Beat | Goodbye
Report = Ready | Failed | Stop | Done | Held | Stroke | Modifiers

_KINDS = {kind.__name__: kind for kind in (Order | Report).__args__}


def encode(message: Order | Report) -> bytes:
    """A message as a line, with its end."""
    return json.dumps([type(message).__name__, *message]).encode() + b"\n"


def decode(line: bytes) -> Order | Report:
    """The message of a line that `encode` has made."""
    kind, *fields = json.loads(line)
    message: Order | Report = _KINDS[kind](*fields)
    return message
