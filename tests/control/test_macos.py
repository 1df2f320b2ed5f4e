"""Our side of macOS's calls. The stand-ins answer as Quartz and pynput's source say they do."""

import importlib
import sys
import threading
from types import SimpleNamespace
from unittest.mock import MagicMock

import numpy as np
import pytest

from mspacbot.capture.live import display, screen
from mspacbot.control import guard_process, hearing, keyboard
from mspacbot.control.messages import Ready, Stop
from mspacbot.editions import DEFAULT as ARCADE
from mspacbot.emulators.keys import presets
from mspacbot.errors import Error

OURS = "mspacbot.control.macos", "mspacbot.capture.live.windows.macos"


@pytest.fixture
def mac(monkeypatch):
    """The frameworks and pynput, with every permission given."""
    mac = SimpleNamespace(**{n: MagicMock() for n in ("Quartz", "AppKit", "HIServices", "pynput")})
    for name, module in vars(mac).items():
        monkeypatch.setitem(sys.modules, name, module)
    for module in keyboard, hearing, screen, display:
        monkeypatch.setattr(module, "sys", SimpleNamespace(platform="darwin"))
    mac.sent = []

    class Controller:
        def touch(self, key, down):
            mac.sent.append((key, down))

    mac.pynput.keyboard.Controller = Controller
    mac.pynput.keyboard.Key = {name: name for name in keyboard.NAMED_KEYS}
    mac.pynput.keyboard.KeyCode.from_vk = int
    yield mac
    for name in OURS:
        sys.modules.pop(name, None)


def test_a_missing_permission_is_asked_for_and_named(mac):
    mac.Quartz.CGPreflightScreenCaptureAccess.return_value = False
    with pytest.raises(Error, match="Privacy & Security > Screen Recording"):
        screen.open_screen()
    mac.Quartz.CGRequestScreenCaptureAccess.assert_called_once()
    mac.HIServices.AXIsProcessTrusted.return_value = False
    mac.HIServices.AXIsProcessTrustedWithOptions.return_value = False
    with pytest.raises(Error, match="Privacy & Security > Accessibility"):
        keyboard.Keyboard(presets("arcade")["mame"])


def test_retroarchs_coin_changes_the_right_shifts_own_flag(mac):
    keys = keyboard.Keyboard(presets("arcade")["retroarch"])
    keys.hold(["coin"])
    keys.hold([])
    keys.hold(["start"])
    quartz = mac.Quartz
    created = [call.args for call in quartz.CGEventCreateKeyboardEvent.call_args_list]
    assert created == [(None, 0x3C, True), (None, 0x3C, False)]
    assert [call.args[1] for call in quartz.CGEventSetFlags.call_args_list] == [0x20004, 0]
    assert quartz.CGEventSetType.call_args.args[1] is quartz.kCGEventFlagsChanged
    assert (quartz.CGEventPost.call_count, mac.sent) == (2, [("enter", True)])


def test_digits_go_by_their_place(mac):
    keyboard.Keyboard(presets("arcade")["mame"]).hold(["coin", "start"])
    assert mac.sent == [(0x17, True), (0x12, True)]  # kVK_ANSI_5, kVK_ANSI_1


def test_the_modifiers_are_asked_for_by_key_code(mac):
    mac.Quartz.CGEventSourceKeyState.side_effect = lambda _, code: code == 0x37  # kVK_Command
    assert keyboard.Keyboard(presets("arcade")["mame"]).modifiers_down() == {"cmd"}


@pytest.mark.parametrize("allowed", [True, False])
def test_the_guard_listens_only_once_its_controller_stands(mac, monkeypatch, allowed):
    order, done = [], threading.Event()

    class Listener(threading.Thread):
        def __init__(self, on_press, on_release):
            super().__init__(target=done.wait if allowed else None)  # Refused, it just ends.
            order.append("listener")
            on_press(SimpleNamespace(name="end"), False)

        def wait(self):
            pass

    mac.pynput.keyboard.Listener = Listener
    mac.pynput.keyboard.Controller.__init__ = lambda _: order.append("controller")
    mac.Quartz.CGEventSourceKeyState.return_value = False
    monkeypatch.setattr(hearing, "SETTLE_SECONDS", 0.3)
    monkeypatch.setattr(guard_process, "open_desktop", MagicMock())
    monkeypatch.setattr(guard_process, "_report", order.append)
    monkeypatch.setattr(guard_process, "sys", SimpleNamespace(stdin=SimpleNamespace(buffer=[])))
    guard_process.main("up=up", "end")
    done.set()
    assert order == ["controller", "listener", Stop(), Ready(can_hear=allowed)]


def listed(number, name, layer=0):
    return {
        "kCGWindowNumber": number,
        "kCGWindowName": name,
        "kCGWindowOwnerName": "mame",
        "kCGWindowOwnerPID": 77,
        "kCGWindowLayer": layer,
        "kCGWindowAlpha": 1.0,
        "kCGWindowBounds": {"X": 40.0, "Y": 60.0, "Width": 224.0, "Height": 316.0},
    }


def test_windows_their_focus_and_a_start_screen_under_a_light_title_bar(mac):
    mac.Quartz.CGWindowListCopyWindowInfo.return_value = [
        listed(1, "Menubar", layer=24),
        listed(2, "Ms. Pac-Man [mspacman]"),
        listed(3, None),
    ]
    front = mac.AppKit.NSWorkspace.sharedWorkspace().frontmostApplication()
    front.processIdentifier.return_value = 77
    desktop = importlib.import_module(OURS[1]).MacDesktop()
    game, other = desktop.windows()
    assert (game.box, other.title) == ((40, 60, 224, 316), "")
    assert desktop.has_focus(game) and not desktop.has_focus(other)
    front.processIdentifier.return_value = 78
    assert not desktop.has_focus(game)

    picture = np.zeros((316, 224, 4), np.uint8)
    picture[:28], picture[100:106, 30:190, 2] = 236, 255
    assert not ARCADE.looks_like_start_screen(picture)
    assert ARCADE.looks_like_start_screen(desktop.without_title_bar(picture, game.box, game))
    below = game.box.moved(0, 40)
    assert desktop.without_title_bar(picture, below, game) is picture
