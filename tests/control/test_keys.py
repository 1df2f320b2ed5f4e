"""Presets, holding keys and starting a game."""

from types import SimpleNamespace

import pytest

from mspacbot.cabinet import Cabinet
from mspacbot.control import keyboard
from mspacbot.control.presets import KeysError, format_keys, parse_keys
from mspacbot.control.starter import Starter
from mspacbot.editions import DEFAULT as ARCADE
from mspacbot.emulators.keys import presets
from mspacbot.model.observation import Phase

PRESETS = presets("arcade")


def test_own_keys_change_a_preset():
    keys = parse_keys("James, Up=W", PRESETS)
    assert keys == {**PRESETS["james"], "up": "w"} == parse_keys(format_keys(keys), {})


@pytest.mark.parametrize("text", ["", "snes", "fire=a", "up=", "up=é", "mame,coin=1", "up=w,james"])
def test_senseless_keys_are_refused(text):
    with pytest.raises(KeysError):
        parse_keys(text, PRESETS)


@pytest.fixture
def sent(monkeypatch):
    """The key events that would have gone out, as "+left" and "-left"."""
    events = []

    class Pynput:
        class Controller:
            def touch(self, key, down):
                events.append("-+"[down] + key)

    monkeypatch.setattr(keyboard, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(keyboard, "load_pynput", lambda: Pynput)
    monkeypatch.setattr(keyboard, "pynput_key", str)
    return events


def test_the_new_key_goes_down_before_the_old_comes_up(sent):
    keys = keyboard.Keyboard(PRESETS["james"])
    for controls in (["left"], ["left"], ["up"], ["coin"]):
        keys.hold(controls)
    with pytest.raises(KeyError):
        keys.hold(["space"])
    keys.close()
    assert sent == ["+left", "+up", "-left", "+3", "-up", "-3"]


def test_coin_and_start_are_held_for_several_frames():
    starter, cabinet = Starter(ARCADE.start_buttons), Cabinet()
    held = [starter.buttons(100 + frame / 60) for frame in range(170)]
    assert held.count(("coin",)) >= 5 and held.count(("start",)) >= 5
    for buttons in held:
        cabinet.step(coin="coin" in buttons, start="start" in buttons)
    assert cabinet.truth().phase is Phase.READY
