"""An X server with no desktop, as `xvfb-run` starts it, resets whenever its last client leaves."""

import shutil
import subprocess
import sys

import pytest

OPEN_AND_CLOSE = """
from mspacbot.capture.live.screen import open_screen

for _ in range(20):
    screen = open_screen()
    print(screen.bounds.width)
    screen.close()
"""


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("Xvfb"), reason="needs Xvfb")
def test_the_screen_opens_while_the_server_resets(monkeypatch):
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "640x480x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            monkeypatch.setenv("DISPLAY", f":{server.stdout.readline().strip()}")
            monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
            client = subprocess.run(
                [sys.executable, "-c", OPEN_AND_CLOSE], capture_output=True, text=True, timeout=120
            )
        finally:
            server.terminate()
    assert client.stdout.split() == ["640"] * 20, client.stderr
