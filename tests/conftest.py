"""Fixtures that several test files share."""

import gc
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest
from forked_python import Forker

ROOT = Path(__file__).resolve().parent.parent

# Films and numba's compiler make millions of objects that live on. Looking for garbage among them
# after every 700 new ones, as Python 3.11 does, took up to a twentieth of a file's time.
gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def shared():
    """The folder of recordings and tools beside the checkout. Skips the test without it."""
    folder = ROOT.parent / "shared"
    if not (folder / "recordings").is_dir():
        pytest.skip("needs the real game's recordings in ../shared")
    return folder


@pytest.fixture(scope="session")
def python():
    """`python("-c", script)` runs Python in a process of its own. See `Forker.run`."""
    with closing(Forker()) as forker:
        yield forker.run


@pytest.fixture(scope="session")
def cli(python):
    """`cli("replay", path)` runs the command in a process of its own and returns how it went."""
    return partial(python, "-m", "mspacbot")
