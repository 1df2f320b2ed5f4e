"""The bot's end of the guard, against a process that says what a guard might."""

import sys
import threading

import pytest

from mspacbot.control import guard
from mspacbot.control.keyboard import KeyboardError


def guard_that_says(monkeypatch, lines, on_stop):
    command = [sys.executable, "-c", "import sys; print(*sys.argv[1:], sep='\\n')", *lines]
    monkeypatch.setattr(guard, "module_command", lambda *_: command)
    return guard.Guard({"up": "up"}, "end", on_stop, say=print)


def test_a_stop_key_that_is_heard_before_the_guard_is_ready_still_stops(monkeypatch):
    stopped = threading.Event()
    ours = guard_that_says(monkeypatch, ["stop", "ready"], stopped.set)
    assert ours.wait_until_ready() and stopped.is_set()
    ours.close()


def test_a_guard_that_ends_before_it_is_ready_did_not_start(monkeypatch):
    ours = guard_that_says(monkeypatch, ["stop"], lambda: None)
    with pytest.raises(KeyboardError, match="did not start"):
        ours.wait_until_ready()
    ours.close()
