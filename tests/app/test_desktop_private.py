"""`play --private`: two runs side by side, next to a user who keeps their keyboard."""

import os
import re
import signal
import subprocess
from contextlib import closing

import cv2
from x_desktop import ENDLESS, Bystander, Run, XDesktop, family, survivors, until


def display_of(bot):
    said = until(lambda: re.search(r"private display (:\d+)", "".join(bot.lines)), "play")
    return said[1]


def test_private_displays(tmp_path):
    play = "play", "--private", "--launch", ENDLESS, "--games", 0, "--planner", "x_desktop:Left"
    with closing(XDesktop()) as desktop, Bystander(desktop) as editor:
        desktop.focus(editor.id)
        shown = Run(desktop, *play, "--overlay", "--video", tmp_path / "a.mp4")
        killed = Run(desktop, *play, start_new_session=True)
        assert len({desktop.name, display_of(shown), display_of(killed)}) == 3

        overlay = desktop.display.create_resource_object("window", desktop.find("mspacbot overlay"))
        assert overlay.get_geometry().width == 2 * 448  # the game and the diagram
        assert "mspacbot cabinet" not in desktop.titles()
        without_cookie = desktop.env | {"DISPLAY": display_of(shown)}
        query = subprocess.run(["xdotool", "getmouselocation"], env=without_cookie, timeout=60)
        assert query.returncode

        started = family(shown.process) + family(killed.process)
        assert [process.name() for process in started].count("Xvfb") == 2
        os.killpg(killed.process.pid, signal.SIGKILL)
        killed.result(status=-signal.SIGKILL)
        shown.process.terminate()
        result = shown.result()
        until(lambda: not survivors(started), "all to end", 60)
        assert (editor.presses(), desktop.keys_down()) == (0, 0)
    assert (result["ended"], result["problem"]) == ("SIGTERM", None)
    assert cv2.VideoCapture(result["video"]).read()[1].shape == (576, 896, 3)
