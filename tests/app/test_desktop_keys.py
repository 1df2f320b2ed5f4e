"""Keys sent to a real X server."""

from contextlib import closing

import pytest
from x_desktop import Bystander, XDesktop, until

pytest.importorskip("Xlib")

from mspacbot.control.x11 import X11Sender

KEYSYMS = {"left": 0xFF51, "up": 0xFF52, "absent": 0x10010FA}


@pytest.fixture(scope="module")
def desktop():
    with closing(XDesktop(size="1400x900")) as desktop:
        yield desktop


@pytest.fixture
def sender(desktop, monkeypatch):
    monkeypatch.setenv("DISPLAY", desktop.name)
    with closing(X11Sender(KEYSYMS)) as sender:
        yield sender


def test_keys_arrive_in_order_and_the_last_release_is_not_lost(desktop, sender):
    with Bystander(desktop) as window:
        until(lambda: getattr(desktop.display.get_input_focus().focus, "id", 0) == window.id, "it")
        sender.send([("left", True)])
        sender.send([("up", True), ("left", False)])
        until(desktop.keys_down, "a key")
        sender.send([("up", False)])
        sender.close()
        assert desktop.keys_down() == 0
        assert list(dict.fromkeys(window.keys())) == [KEYSYMS["left"], KEYSYMS["up"]]


def test_a_key_that_the_layout_lacks_is_refused_before_any_goes_down(desktop, sender):
    with pytest.raises(LookupError, match="no such key"):
        sender.send([("left", True), ("absent", True)])
    sender.close()
    assert desktop.keys_down() == 0
