"""`mspacbot record`, on a private X server."""

import signal
from contextlib import closing

from x_desktop import Game, Run, XDesktop

from mspacbot.capture import open_dump
from mspacbot.vision import Vision


def test_record_a_window_until_ctrl_c(tmp_path):
    with closing(XDesktop()) as desktop:
        game = Game(desktop, "endless")
        recording = Run(desktop, "record", tmp_path / "game")
        recording.says("Recording")
        game.frames(60)
        recording.process.send_signal(signal.SIGINT)
        frames = recording.result()["frames"]
    vision = Vision()
    with open_dump(tmp_path / "game") as dump:
        blinkies = [vision.read(frame.picture).ghosts[0] for frame in dump]
    assert (len(blinkies), dump.warnings) == (frames, [])
    assert len({(blinky.x, blinky.y) for blinky in blinkies if blinky}) > 5
