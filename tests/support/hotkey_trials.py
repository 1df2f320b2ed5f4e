"""A person presses hotkeys in a real emulator, once while the bot plays and once without it.

The emulator is opened as its user would open it, so that it saves its settings as it quits.
"""

import contextlib
import itertools
import os
import re
import shutil
import signal
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

import pytest
from x_desktop import HERE, KeyLog, Run, XDesktop, until
from Xlib.error import XError

from mspacbot.capture.live.windows.x11_events import client_message
from mspacbot.emulators.base import sdl_environment
from mspacbot.emulators.programs import on_path

BENCHMARKS = HERE.parents[1] / "benchmarks"
ARROWS = "Up", "Left", "Down", "Right"
GAME_KEYS = {*ARROWS, "5", "1", "F2", "Shift_R", "Return"}
PRESS_SECONDS = 0.15
"""Several frames, as MAME and RetroArch look at the keyboard once in each."""
DWELL_SECONDS = 1.5
"""How long a menu stays open. The bot would send it some five arrows in that time."""
WAIT_SECONDS = 90


class Hotkey(NamedTuple):
    """Keys as xdotool names them. One that ends in "+" is a modifier which is held for a while."""

    key: str
    then: str = ""
    """The keys that close what it opened, or undo what would keep the game from being played."""
    opens: bool = False
    """Whether the bot must send no key until then."""
    resizes: bool = False
    """Whether it switches to full screen, or back."""


def opening(key, then="Escape"):
    return Hotkey(key, then, opens=True)


class Emulator:
    """One emulator on a desktop of its own, with `home` for all that it stores."""

    program = ""
    needs = ()

    def __init__(self, desktop, home):
        if not all(map(on_path, (self.program, *self.needs))):
            pytest.skip(f"needs {self.program}, which `make test` installs")
        self.desktop, self.home = desktop, home
        desktop.env.update(sdl_environment(accelerated=False), SDL_AUDIODRIVER="dummy")
        desktop.env.update(HOME=str(home), XDG_CONFIG_HOME=str(home / ".config"))
        self.process = desktop.start(*self.prepare(), cwd=home, start_new_session=True)

    def install_rig(self, name):
        install = BENCHMARKS / name / "install.py"
        subprocess.run([sys.executable, install, self.home], check=True, timeout=300)

    def await_start(self):
        self.width()

    def start_rigs_game(self, keys):
        truth = self.home / "rig/truth.json"
        until(lambda: self.press(keys) or truth.exists(), "a game", WAIT_SECONDS)

    def press(self, keys):
        for chord in keys.split():
            *modifiers, key = chord.split("+")
            words = [word for each in modifiers for word in ("keydown", each, "sleep", 0.1)]
            words += "keydown", key, "sleep", PRESS_SECONDS, "keyup", key, "sleep", 0.1
            self.desktop.xdotool(*words, *(word for each in modifiers for word in ("keyup", each)))

    def switch_screen(self, key):
        """Press a key until the window's width has changed. A new window may take it once more."""

        def has_switched():
            self.press(key)
            time.sleep(1)
            return self.width() != before

        before = self.width()
        until(has_switched, "the window to change", WAIT_SECONDS)

    def width(self):
        """Wait for its window to have the focus, and return how wide that is."""

        def focused_width():
            for title, window in self.desktop.titles().items():
                if re.search(self.title, title) and window == self.desktop.focused():
                    handle = self.desktop.display.create_resource_object("window", window)
                    with contextlib.suppress(XError):
                        return handle.get_geometry().width
            return None

        return until(focused_width, f"the window of {self.program}", rest=0.1)

    def quit(self):
        """Close it as its window's button would, and return what it has stored."""
        assert self.process.poll() is None, f"{self.program} has ended by itself"
        display = self.desktop.display
        window = display.create_resource_object("window", self.desktop.focused())
        close = display.get_atom("WM_DELETE_WINDOW")
        window.send_event(client_message(display, window, "WM_PROTOCOLS", close))
        display.flush()
        self.process.wait(WAIT_SECONDS)
        # The contents of a save depend on the game, and some names have the time in them.
        saves = [
            re.sub(r"\d{6}-\d{6}", "", str(path.relative_to(self.home)))
            for path in self.home.rglob("*")
            if re.search(self.saves, path.name)
        ]
        settings = [line.replace(str(self.home), "~") for line in self.settings()]
        assert settings, f"{self.program} has stored no settings"
        return sorted(saves) + settings

    def kill(self):
        with contextlib.suppress(ProcessLookupError):
            os.killpg(self.process.pid, signal.SIGKILL)


class Mame(Emulator):
    program, title, saves = "mame", r"\[mspacman\]", r"\.(sta|png|mng|avi)$"

    def prepare(self):
        self.install_rig("mame_rig")
        flags = "-window -nomaximize -video soft -sound none -skip_gameinfo".split()
        return on_path("mame"), "mspacman", *flags

    def await_start(self):
        super().await_start()
        self.start_rigs_game("Left 5 1")  # The first key dismisses MAME's warning.

    def settings(self):
        lines = "".join(path.read_text() for path in sorted(self.home.rglob("*.cfg"))).splitlines()
        return [line for line in lines if not re.search("counters|coins|ui_warnings", line)]


class Stella(Emulator):
    program, title, saves = "stella", "^Stella .*Pac", r"\.(st\d|sta|png)$"

    def prepare(self):
        cartridge = pytest.importorskip("ale_py.roms").get_rom_path("ms_pacman")
        self.home.mkdir()
        return "stella", "-basedir", self.home, "-video", "software", cartridge

    def settings(self):
        (file,) = self.home.rglob("stella.sqlite3")
        with closing(sqlite3.connect(file)) as database:
            return sorted(database.iterdump())


class RetroArch(Emulator):
    program, title, saves = "retroarch", "^RetroArch FinalBurn", r"\.(state\d*|png|bsv|opt|rmp)$"
    needs = "gcc", "dbus-run-session"
    SETTINGS = (
        *('video_driver = "gl"', 'video_scale = "2"'),  # With sdl2, full screen often fails.
        *('audio_driver = "null"', 'vrr_runloop_enable = "true"', 'gamemode_enable = "false"'),
        *('suspend_screensaver_enable = "false"', 'config_save_on_exit = "true"'),
        'pause_nonactive = "false"',  # Otherwise it can come back from full screen paused.
    )

    def prepare(self):
        self.install_rig("retroarch_rig")
        self.file = self.home / ".config/retroarch/retroarch.cfg"
        self.file.write_text("\n".join([*self.SETTINGS, self.file.read_text()]))
        (core,) = self.home.rglob("fbneo_libretro.so")
        return "dbus-run-session", "--", "retroarch", "-L", core, self.home / "mspacman.zip"

    def await_start(self):
        super().await_start()
        self.start_rigs_game("Shift_R Return")

    def settings(self):
        return self.file.read_text().splitlines()


class Trial(NamedTuple):
    stored: list
    """The names of the saves, and the lines of the settings."""
    stray_keys: dict
    """For each hotkey that opens something, the keys that the bot pressed while that was open."""
    result: dict | None
    """The bot's JSON."""


def run_trial(kind, hotkeys, home: Path, with_bot):
    """Press each hotkey in mid-game. So the bot must resume by itself after each."""
    shutil.rmtree(home, ignore_errors=True)
    with closing(XDesktop(size="1024x768")) as desktop, closing(KeyLog(desktop)) as log:
        emulator = kind(desktop, home)
        try:
            emulator.await_start()
            bot = Run(desktop, "play", "--games", 0) if with_bot else None
            if bot:
                bot.says("Playing in")  # This wait allows for compiling.
            stray_keys = {}
            for hotkey in hotkeys:
                if bot:
                    await_steering(bot, log, f"before {hotkey.key}")
                if strays := _press(emulator, log, hotkey, DWELL_SECONDS if bot else 0.5):
                    stray_keys[hotkey.key] = strays
            if bot:
                await_steering(bot, log, "at the end")
            stored = emulator.quit()
            return Trial(stored, stray_keys, bot and bot.result())
        finally:
            emulator.kill()


def await_steering(bot, log, when):
    def presses_an_arrow():
        assert bot.process.poll() is None, bot.lines
        return set(log.presses()) & set(ARROWS)

    log.presses()
    until(presses_an_arrow, f"the bot to steer {when}", WAIT_SECONDS)


def _press(emulator, log, hotkey, dwell_seconds):
    """Press a hotkey and the keys after it, and return what the bot pressed in between."""
    held = hotkey.key.removesuffix("+") if hotkey.key.endswith("+") else None
    if held:
        emulator.desktop.xdotool("keydown", held)
    elif hotkey.resizes:
        emulator.switch_screen(hotkey.key)
    else:
        emulator.press(hotkey.key)
    if hotkey.opens or hotkey.then:
        time.sleep(dwell_seconds)
    pressed = list(itertools.dropwhile(GAME_KEYS.__contains__, log.presses()))
    # One key of the bot's can be on its way as the person's goes down, before anything has opened.
    strays = [key for key in pressed[2:] if key in GAME_KEYS and key not in hotkey.key.split("+")]
    if held:
        emulator.desktop.xdotool("keyup", held)
    emulator.press(hotkey.then)
    time.sleep(0.3)
    return strays if hotkey.opens else []
