"""The cabinet in place of the board's program: input ports in, writes to video memory out.

board.lua runs it, with the folder that install.py made and a seed. It keeps the true result of the
first game in that folder's truth.json.
"""

import gc
import pickle
import struct
import sys
from pathlib import Path

import board
import numpy as np
from layers import lift_sprites

from mspacbot.cabinet import Cabinet
from mspacbot.cabinet.stamp import HEIGHT, WIDTH
from mspacbot.model.observation import Direction

sys.path.append(str(Path(__file__).resolve().parents[1]))
from rig_referee import Referee, rehearse

STICK = {1: Direction.UP, 2: Direction.LEFT, 4: Direction.RIGHT, 8: Direction.DOWN}
COIN = START = 0x20  # in the first port and in the second
OFF_SCREEN = 0, 0, 239, 272
SLOTS = range(1, 7)  # of the eight, those that the real board shows


class Video:
    """Parts the cabinet's pictures into tiles and sprites."""

    def __init__(self, tiles, sprites):
        self._tiles, self._sprites = tiles, sprites
        self._shown = np.full((HEIGHT, WIDTH, 3), 1, np.uint8)
        self._pile = []
        lift_sprites(self._pile)

    def writes(self, cabinet):
        self._pile.clear()
        screen = cabinet.picture()
        new, old = (each.reshape(HEIGHT, -1).view(np.uint64) for each in (screen, self._shown))
        changed = (new != old).reshape(36, 8, -1).any(axis=1).reshape(36, 28, 3).any(axis=2)
        self._shown = screen
        for row, column in np.argwhere(changed).tolist():
            address = board.tile_address(row, column)
            shape, palette = self._tiles[screen[8 * row :, 8 * column :][:8, :8].tobytes()]
            yield from ((address, shape), (address + 0x400, palette))
        in_view = [
            (*self._sprites[stamp.pixels.tobytes()], left, top)
            for stamp, left, top in self._pile
            if -16 < left < WIDTH
        ]
        for slot in SLOTS:
            yield from board.sprite_writes(slot, *(in_view.pop() if in_view else OFF_SCREEN))


def main(folder, seed):
    video = Video(*pickle.loads((folder / "places").read_bytes()))
    cabinet, referee, move = Cabinet(seed), Referee(folder / "truth.json"), None
    rehearse()
    gc.freeze()
    while ports := sys.stdin.buffer.read(2):
        first, second = ~ports[0], ~ports[1]  # A closed switch reads 0.
        held = [way for bit, way in STICK.items() if first & bit]
        move = move if move in held else next(iter(held), None)
        cabinet.step(move, coin=bool(first & COIN), start=bool(second & START))
        writes = [struct.pack("<HB", *write) for write in video.writes(cabinet)]
        sys.stdout.buffer.write(struct.pack("<H", len(writes)) + b"".join(writes))
        sys.stdout.buffer.flush()
        referee.watch(cabinet)


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
