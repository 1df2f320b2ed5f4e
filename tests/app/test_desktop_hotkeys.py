"""In the real emulators, a hotkey leaves the settings and saves as it leaves them with no bot.

The worst few cases always run. All the default hotkeys take about a quarter of an hour, so they
must be asked for, with `make test-hotkeys`.
"""

import os

import pytest

pytest.importorskip("Xlib")

from hotkey_trials import Hotkey, Mame, RetroArch, Stella, opening, run_trial

FULL_SCREEN = [Hotkey("Alt_L+Return", resizes=True)] * 2
"""The bot has to steer again after each, so it must follow the emulator both ways."""
WORST = {
    Mame: [opening("grave", "grave"), opening("Tab", "Tab"), *FULL_SCREEN],
    Stella: [opening("Alt_L+", ""), opening("Tab"), *FULL_SCREEN],
    RetroArch: [opening("F1", "F1"), *[Hotkey("f", resizes=True)] * 2],
}


def once(keys, modifiers=""):
    return [Hotkey(modifiers + key) for key in keys.split()]


def twice(keys, modifiers=""):
    """Switches that may make the game unplayable, and so are switched back."""
    return [Hotkey(modifiers + key, modifiers + key) for key in keys.split()]


def there_and_back(keys, modifiers):
    """Settings that the same keys with Shift change the other way."""
    return [Hotkey(modifiers + key, f"Shift_L+{modifiers}{key}") for key in keys.split()]


SHIFT, CTRL, ALT = "Shift_L+", "Control_L+", "Alt_L+"
HELD = [opening(modifier, "") for modifier in (SHIFT, CTRL, ALT, "Super_L+")]

# The lists are from MAME's input ports, Stella's manual and RetroArch's `retroarch.cfg`. Left out
# are the keys that quit, which are Escape in MAME and Stella, and Ctrl+Q. So are End, which stops
# the bot, and Stella's Shift+Alt+arrows, which Openbox keeps for itself.
EVERY = {
    "mame-menus": (
        Mame,
        [
            *HELD,
            *(opening(key, key) for key in ("grave", "Tab", "p", "F4")),
            *(opening(key) for key in ("grave", "Tab", "F7", SHIFT + "F7")),
            opening("grave", "Left Left grave"),
            opening("Tab", "Up Return"),
            opening(SHIFT + "F7", "a"),
            opening("F7", "a"),
            opening(SHIFT + "p", "p"),
            *once("F3"),
            *once("grave Scroll_Lock F2", SHIFT),
        ],
    ),
    "mame-switches": (
        Mame,
        [
            *once("F6 F9 F8 F11 F12 Next Insert Home 9 t"),
            *twice("F1 F2 F10 F11"),
            *twice("F11 F12", SHIFT),
            *twice("F12", SHIFT + CTRL),
            *once("Alt_R", "Control_R+"),
            *once("F1 F3 F4 F5 F6 F7", CTRL),
            *FULL_SCREEN,
        ],
    ),
    "stella-menus": (
        Stella,
        [
            *HELD,
            *(opening(key) for key in ("Tab", "backslash", "grave", "Insert", SHIFT + "t")),
            *(opening(ALT + key) for key in ("Left", "Right", "Down", "Up")),
            opening(SHIFT + CTRL + ALT + "p"),
            opening("Pause", "Pause"),
            *once("F9 F10 F12 F5 F6 F7 F8 F4 F3 Home Prior Next space F2"),
            *once("F10", SHIFT),
            *once("F11"),
            *once("F9 F10 F11 t t", ALT),
            *once("r", CTRL),
            *once("F1"),
        ],
    ),
    "stella-picture": (
        Stella,
        [
            *twice("bracketright c i l t g", CTRL),
            *there_and_back("f p j s", CTRL),
            *once("bracketleft bracketright r Prior Next", ALT),
            *once("Prior Next", SHIFT),
            *once("Prior Next", SHIFT + ALT),
            Hotkey(ALT + "minus", ALT + "equal"),
            *there_and_back("1 2 3 4 5 6 9 0", ALT),
            *twice("p d l z x c v b n comma period j a", ALT),
            *twice("z x c v b n comma", SHIFT + ALT),
        ],
    ),
    "stella-controllers": (
        Stella,
        [
            *there_and_back("F1 F2 F3 F4 F5 F8 F9 F10 F11 F12 a 2 3 6 7 8 0", CTRL),
            *twice("F6 1 4 5", CTRL),
            *there_and_back("j", CTRL + ALT),
            *once("Home", CTRL),
            *once("r", SHIFT + CTRL),
        ],
    ),
    "retroarch": (
        RetroArch,
        [
            *HELD,
            *(opening(key, key) for key in ("F1", "p")),
            opening("F1", "Down Down F1"),
            opening("k", "p"),
            *once("F2 F7 F6 F4 F8 F3 F9 F11 F11 t y u m n comma r l e i KP_Add KP_Subtract h"),
            *once("Escape"),
            *[Hotkey("f", resizes=True)] * 2,
            *twice("space o Scroll_Lock"),
        ],
    ),
}


def check(kind, hotkeys, home):
    played = run_trial(kind, hotkeys, home, with_bot=True)
    assert played.stray_keys == {}
    assert (played.result["problem"], played.result["person_frames"]) == (None, 0)
    assert played.result["ended"] == "the game's window was closed"
    assert played.stored == run_trial(kind, hotkeys, home, with_bot=False).stored


@pytest.mark.parametrize("kind", WORST, ids=lambda kind: kind.program)
def test_the_worst_hotkeys(kind, tmp_path):
    check(kind, WORST[kind], tmp_path / "home")


@pytest.mark.skipif(not os.environ.get("MSPACBOT_TEST_HOTKEYS"), reason="see `make test-hotkeys`")
@pytest.mark.parametrize("group", EVERY)
def test_every_default_hotkey(group, tmp_path):
    check(*EVERY[group], tmp_path / "home")
