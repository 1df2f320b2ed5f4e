"""The cabinet behind the rig's core: requests on standard input, and answers on standard output.

core.c runs it, with the folder that install.py made and a seed. It writes one byte once it is
ready, and keeps the true result of the first game in that folder's truth.json. The requests are:

F and a byte    Run a frame with these buttons held. The answer is its picture.
S               The answer is the machine's state, in `STATE_BYTES`.
L and a state   Go on from that state.
R               Switch the machine off and on.
"""

import gc
import pickle
import sys
from pathlib import Path

import cv2
from install import STATE_BYTES

from mspacbot.cabinet import Cabinet
from mspacbot.model.observation import Direction

sys.path.append(str(Path(__file__).resolve().parents[1]))
from rig_referee import Referee, rehearse

# These are the bits of the RetroPad's buttons. FinalBurn Neo takes select for the coin.
COIN, START = 0x04, 0x08
STICK = {0x10: Direction.UP, 0x20: Direction.DOWN, 0x40: Direction.LEFT, 0x80: Direction.RIGHT}


class Machine:
    """All that a saved state holds: the cabinet, the stick's position and the game's referee."""

    def __init__(self, folder: Path, seed: int) -> None:
        self.cabinet = Cabinet(seed)
        self.referee = Referee(folder / "truth.json")
        self._move: Direction | None = None

    def run_frame(self, buttons: int) -> bytes:
        """Return the next picture as the board has it: on its side, with four bytes to a pixel."""
        held = [way for bit, way in STICK.items() if buttons & bit]
        if self._move not in held:  # The stick has four ways, so a second direction must wait.
            self._move = next(iter(held), None)
        self.cabinet.step(self._move, coin=bool(buttons & COIN), start=bool(buttons & START))
        upright = cv2.cvtColor(self.cabinet.picture(), cv2.COLOR_BGR2BGRA)
        return cv2.rotate(upright, cv2.ROTATE_90_COUNTERCLOCKWISE).tobytes()

    def saved(self) -> bytes:
        state = pickle.dumps(self)
        assert len(state) <= STATE_BYTES, f"a state now takes {len(state)} bytes"
        return state.ljust(STATE_BYTES, b"\0")


def answer(data: bytes) -> None:
    sys.stdout.buffer.write(data)
    sys.stdout.buffer.flush()


def main(folder: Path, seed: int) -> None:
    cv2.setNumThreads(0)
    machine, read = Machine(folder, seed), sys.stdin.buffer.read
    rehearse()
    gc.freeze()
    answer(b"!")
    while request := read(1):
        match request:
            case b"F":
                answer(machine.run_frame(read(1)[0]))
                machine.referee.watch(machine.cabinet)
            case b"S":
                answer(machine.saved())
            case b"L":
                machine = pickle.loads(read(STATE_BYTES))
            case b"R":
                machine.cabinet = Cabinet(seed)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
