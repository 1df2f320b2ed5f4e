"""Fixtures that several test files share."""

import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder of recordings and tools beside the checkout. Skips the test without it."""
    folder = ROOT.parent / "shared"
    if not (folder / "recordings").is_dir():
        pytest.skip("needs the real game's recordings in ../shared")
    return folder


@pytest.fixture(scope="session")
def cli():
    """`cli("replay", path)` runs the command in a process of its own and returns how it went."""

    def run(*arguments, timeout=300, **options):
        command = [sys.executable, "-m", "mspacbot", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)

    return run
