"""The cabinet as a stepped emulator: an example of the protocol.

python benchmarks/stepped/cabinet.py [SEED]
"""

import sys

from protocol import COIN, CONTROLS, START

from mspacbot.cabinet import Cabinet
from mspacbot.model.observation import Direction

MOVES = {letter: Direction(name) for name, letter in CONTROLS.items() if name}


def main(seed: int) -> None:
    cabinet, out = Cabinet(seed), sys.stdout.buffer
    out.write(b"224 288\n")
    out.flush()
    while control := sys.stdin.buffer.read(1):
        cabinet.step(MOVES.get(control), coin=control == COIN, start=control == START)
        out.write(cabinet.picture().tobytes())
        out.flush()


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 0)
