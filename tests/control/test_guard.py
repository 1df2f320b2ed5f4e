"""The bot's end of the guard, against a process that says what a guard might."""

import sys
import threading

import pytest

from mspacbot.control import guard
from mspacbot.control.keyboard import KeyboardError
from mspacbot.control.messages import Failed, Ready, Stop, encode


def guard_that_says(monkeypatch, reports, on_stop):
    lines = [encode(report).decode().strip() for report in reports]
    command = [sys.executable, "-c", "import sys; print(*sys.argv[1:], sep='\\n')", *lines]
    monkeypatch.setattr(guard, "module_command", lambda *_: command)
    return guard.Guard({"up": "up"}, "end", on_stop, say=print)


def test_a_stop_key_that_is_heard_before_the_guard_is_ready_still_stops(monkeypatch):
    stopped = threading.Event()
    ours = guard_that_says(monkeypatch, [Stop(), Ready(can_hear=True)], stopped.set)
    assert ours.wait_until_ready() and stopped.is_set()
    ours.close()


@pytest.mark.parametrize(
    ("report", "message"), [(Stop(), "did not start"), (Failed("Allow it."), "Allow it")]
)
def test_a_guard_that_ends_before_it_is_ready_is_an_error(monkeypatch, report, message):
    ours = guard_that_says(monkeypatch, [report], lambda: None)
    with pytest.raises(KeyboardError, match=message):
        ours.wait_until_ready()
    ours.close()
