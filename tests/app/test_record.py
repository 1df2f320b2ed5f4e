"""`mspacbot record`, on a private X server."""

from contextlib import closing

from x_desktop import Game, Run, XDesktop

from mspacbot.capture import open_dump
from mspacbot.vision import Vision


def test_record_a_window_until_end_is_pressed(tmp_path):
    with closing(XDesktop()) as desktop:
        game = Game(desktop, "endless")
        recording = Run(desktop, "record", tmp_path / "game")
        recording.says("Recording")
        game.frames(60)
        desktop.xdotool("key", "End")
        result = recording.result()
    frames = result["frames"]
    assert result["seconds"] > 0 and result["score"] in {tick.score for tick in game.ticks}
    vision = Vision()
    with open_dump(tmp_path / "game") as dump:
        blinkies = [vision.read(frame.picture).ghosts[0] for frame in dump]
    assert (len(blinkies), dump.warnings) == (frames, [])
    assert len({(blinky.x, blinky.y) for blinky in blinkies if blinky}) > 5
