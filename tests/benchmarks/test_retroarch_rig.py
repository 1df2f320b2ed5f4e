"""The program behind the RetroArch rig's core, spoken to as that core does."""

import subprocess
import sys
from pathlib import Path

import numpy as np

from mspacbot.cabinet import Cabinet

PROGRAM = Path(__file__).parents[2] / "benchmarks/retroarch_rig/program.py"
STATE_BYTES = 2**16
COIN, START, UP = 0x04, 0x08, 0x10


def test_it_shows_the_cabinet_on_its_side_and_saves_loads_and_resets(tmp_path):
    def ask(request, answer_bytes=0):
        program.stdin.write(request)
        program.stdin.flush()
        return program.stdout.read(answer_bytes)

    def frames(count, buttons=0):
        return [ask(bytes([ord("F"), buttons]), 224 * 288 * 4) for _ in range(count)][-1]

    command = [sys.executable, PROGRAM, tmp_path, "0"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as program:
        program.stdout.read(1)
        first, cabinet = frames(1), Cabinet()
        cabinet.step()
        on_its_side = np.frombuffer(first, np.uint8).reshape(224, 288, 4)[..., :3]
        assert np.array_equal(np.rot90(on_its_side, 3), cabinet.picture())
        frames(1, COIN)
        in_play = frames(300, START)
        state = ask(b"S", STATE_BYTES)
        later = frames(60, UP)
        ask(b"L" + state)
        assert frames(60, UP) == later != in_play
        ask(b"R")
        assert frames(1) == first
