"""Live play in a real emulator, on a 1920x1080 display of its own with Openbox and a new home.

    python benchmarks/emulators.py mame --levels 6              # the rig, maximised
    python benchmarks/emulators.py mame --levels 6 -- -nowindow
    python benchmarks/emulators.py retroarch --edition arcade --levels 3 --video gl    # its rig
    python benchmarks/emulators.py retroarch --core stella_libretro.so --seconds 600
    python benchmarks/emulators.py stella --seconds 600 -- -tv.phosphor always

Words after `--` go to the emulator. It is opened as `--emulator` would, and the bot then has only
its defaults. The arcade game is a rig's, and the figures under `truth` are that rig's own.
All others are from the screen.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, closing
from pathlib import Path

from mspacbot import Bot
from mspacbot.emulators.choosing import choose_game, launchable
from mspacbot.live.launch import Program
from mspacbot.live.options import Options
from mspacbot.live.private_display import private_display
from mspacbot.live.session import Session

HERE = Path(__file__).parent
OPENING_SECONDS = 3
"""The time that an emulator gets to open its window before the bot looks for it."""
DEATH_PICTURES = 20
"""A death counts once so many pictures in a row have shown it, so that no misreading does."""


class Watch:
    """Counts Ms. Pac-Man's deaths, and ends the run once the rig has cleared enough levels."""

    def __init__(self, truth, levels):
        self._truth_file = truth
        self._levels = levels
        self._truth_read_at = 0.0
        self._dying_pictures = 0
        self.deaths = 0

    def truth(self):
        return json.loads(self._truth_file.read_text()) if self._truth_file.exists() else None

    def __call__(self, loop):
        self._dying_pictures = (
            self._dying_pictures + 1 if loop.activity.state.phase == "dying" else 0
        )
        if self._dying_pictures == DEATH_PICTURES and loop.scores.current is not None:
            self.deaths += 1
        if self._levels and time.monotonic() - self._truth_read_at > 1:
            self._truth_read_at = time.monotonic()
            if (self.truth() or {}).get("levels_cleared", 0) >= self._levels:
                return "the last level"
        return None


def measure(given, flags, home, stack):
    """Play one run with these options and emulator's flags. `stack` closes what is started."""
    emulator = launchable(given.emulator)
    edition = given.edition or emulator.default_edition
    rig = edition == "arcade"  # A stand-in runs in place of the arcade's ROM.
    if rig:
        scripts = HERE / f"{emulator.name}_rig"
        subprocess.run([sys.executable, scripts / "install.py", home, str(given.seed)], check=True)
        rehearsal = [sys.executable, scripts / "program.py", home / "rig", "0"]  # It may compile.
        subprocess.run(rehearsal, input=b"", stdout=subprocess.DEVNULL, check=True)
    Bot(edition=edition).warm_up()
    os.environ.update(HOME=str(home), XDG_CONFIG_HOME=str(home / ".config"))
    stack.enter_context(private_display("1920x1080x24"))
    stack.enter_context(closing(Program(["openbox", "--sm-disable"])))
    time.sleep(1)
    rom = home / "mspacman.zip" if rig and emulator.name == "retroarch" else None
    game = choose_game(emulator, edition, rom, given.core)
    command = emulator.command(game, scratch=home, accelerated=given.video == "gl")
    words = command.words + flags
    if emulator.name == "stella":  # Its ROM comes last.
        words = command.words[:-1] + flags + command.words[-1:]
    if "opengl" not in flags:
        os.environ.update(command.environment)
    if not rig:  # MAME has to be ours, for its warning to be dismissed.
        stack.enter_context(closing(Program(words)))
        time.sleep(OPENING_SECONDS)
    watch = Watch(home / "rig/truth.json", given.levels)
    options = Options(launch=words if rig else None, max_seconds=given.seconds)
    result = Session(options, watch).run().as_json()
    return {"flags": flags, "lives_lost": watch.deaths, "truth": watch.truth(), **result}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("emulator", choices=("mame", "retroarch", "stella"))
    parser.add_argument("--edition", choices=("arcade", "atari"))
    parser.add_argument("--core", type=Path)
    parser.add_argument("--video", choices=("software", "gl"), default="software")
    parser.add_argument("--seconds", type=float, default=1200)
    parser.add_argument("--levels", type=int, default=0, help="for the rig")
    parser.add_argument("--seed", type=int, default=0, help="for the rig")
    words = [*sys.argv[1:], "--"]
    given, flags = parser.parse_args(words[: words.index("--")]), words[words.index("--") + 1 : -1]
    if (given.emulator, given.edition) == ("stella", "arcade"):
        parser.error("Stella cannot run the arcade edition.")
    with tempfile.TemporaryDirectory() as home, ExitStack() as stack:
        result = measure(given, flags, Path(home), stack)
    print(json.dumps({"emulator": given.emulator, "video": given.video, **result}))


if __name__ == "__main__":
    main()
