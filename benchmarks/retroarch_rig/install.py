"""Make a home folder in which RetroArch plays the cabinet as its arcade game, with no ROM.

python benchmarks/retroarch_rig/install.py FOLDER [SEED]
HOME=FOLDER mspacbot play --emulator retroarch --rom FOLDER/mspacman.zip
"""

import argparse
import os
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

from mspacbot.emulators import retroarch_settings
from mspacbot.emulators.rom_sets import PARENTS_PROGRAM

HERE = Path(__file__).resolve().parent
SETTINGS = ".config/retroarch/retroarch.cfg"
CORE = ".config/retroarch/cores/fbneo_libretro.so"
"""This is where RetroArch's Online Updater would put FinalBurn Neo, so the bot finds it there."""
CORE_INFO = """corename = "FinalBurn Neo"
supported_extensions = "zip"
savestate = "true"
savestate_features = "deterministic"
"""
"""RetroArch saves no state of a core unless such a file, in the folder of cores, allows it."""
SYSTEMS_SETTINGS = Path("/etc/retroarch.cfg")
"""RetroArch makes a new user's settings from these. They say where the art of its menu is."""
STATE_BYTES = 2**16
"""RetroArch wants every saved state to have one size. This leaves room for the cabinet to grow."""


def install(home: Path, seed: int) -> None:
    rig, core = home / "rig", home / CORE
    for folder in rig, core.parent:
        folder.mkdir(parents=True)
    with zipfile.ZipFile(home / "mspacman.zip", "w") as rom_set:
        for name in sorted(PARENTS_PROGRAM):  # The bot knows a renamed set by these names.
            rom_set.writestr(name, b"")
    core.with_suffix(".info").write_text(CORE_INFO)
    folders = dict.fromkeys(("libretro_directory", "libretro_info_path"), str(core.parent))
    retroarch_settings.write(home / SETTINGS, retroarch_settings.read(SYSTEMS_SETTINGS) | folders)
    program = shlex.join(map(str, (sys.executable, HERE / "program.py", rig, seed)))
    (cabinet := rig / "cabinet").write_text(f"#!/bin/sh\nexec {program}\n")
    cabinet.chmod(0o755)
    escaped_path = "".join(f"\\{byte:03o}" for byte in os.fsencode(cabinet))
    names = f'-DCABINET="{escaped_path}"', f"-DSTATE_BYTES={STATE_BYTES}"
    flags = "-shared", "-fPIC", "-O1", "-Wall"
    subprocess.run(["gcc", *flags, *names, "-o", core, HERE / "core.c"], check=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("seed", type=int, nargs="?", default=0)
    given = parser.parse_args()
    if given.folder.exists() and any(given.folder.iterdir()):  # It might hold a real ROM or core.
        parser.error(f"{given.folder} is not empty.")
    if shutil.which("gcc") is None:
        parser.error("The rig's core needs a C compiler. On Debian: apt install gcc libc6-dev.")
    install(given.folder.resolve(), given.seed)
