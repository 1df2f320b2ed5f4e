"""Make a home folder in which Debian's `mame mspacman` plays the cabinet, with no ROM.

python benchmarks/mame_rig/install.py FOLDER [SEED]
HOME=FOLDER mspacbot play --emulator mame
"""

import argparse
import os
import pickle
import shlex
import sys
from pathlib import Path

import board

HERE = Path(__file__).resolve().parent


def install(home, seed):
    roms, rig, settings = home / "mame/roms/mspacman", home / "rig", home / ".mame"
    for folder in roms, rig, settings:
        folder.mkdir(parents=True)
    tiles, sprites = board.tile_chip(), board.sprite_chip()
    for name, data in board.files(tiles, sprites).items():
        (roms / name).write_bytes(data)
    (rig / "places").write_bytes(pickle.dumps((tiles.places, sprites.places)))
    os.mkfifo(answers := rig / "answers")
    program = shlex.join(map(str, (sys.executable, HERE / "program.py", rig, seed)))
    names = {"CABINET": f"exec {program} > {shlex.quote(str(answers))}", "ANSWERS": answers}
    script = "".join(f"local {name} = [==[{value}]==]\n" for name, value in names.items())
    # As the plugins' loader: with any `autoboot_script`, MAME 0.251 reads freed memory as it exits.
    (rig / "boot.lua").write_text(script + (HERE / "board.lua").read_text())
    (settings / "mspacman.ini").write_text(f'pluginspath "{rig}"\n')


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("seed", type=int, nargs="?", default=0)
    given = parser.parse_args()
    if given.folder.exists() and any(given.folder.iterdir()):  # It might hold real ROMs.
        parser.error(f"{given.folder} is not empty.")
    install(given.folder.resolve(), given.seed)
