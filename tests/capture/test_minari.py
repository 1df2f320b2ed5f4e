"""Minari's datasets, as Minari itself writes them, and other HDF5 files."""

import sys

import numpy as np
import pytest
from dump_files import COUNT, FRAMES, cut, numbers, pictures, read

from mspacbot.capture import CaptureError, open_dump
from mspacbot.capture.files.minari import READER
from mspacbot.extras import MissingExtraError

h5py = pytest.importorskip("h5py", reason="needs the minari extra")
minari = pytest.importorskip("minari", reason="needs minari[hdf5], of the dev group")
spaces = pytest.importorskip("gymnasium.spaces", reason="needs the gym extra")

RGB = FRAMES[..., ::-1]
SCREEN = spaces.Box(0, 255, RGB.shape[1:], np.uint8)


@pytest.fixture
def save(tmp_path, monkeypatch):
    """Has Minari save the observations of some episodes, and returns the dataset's folder."""
    monkeypatch.setenv("MINARI_DATASETS_PATH", str(tmp_path))

    def save(episodes, space=SCREEN, **options):
        step = {"actions": [0], "rewards": [0], "terminations": [True], "truncations": [False]}
        buffers = [minari.data_collector.EpisodeBuffer(observations=e, **step) for e in episodes]
        with pytest.warns(UserWarning):  # It would like to know the author, and more.
            minari.create_dataset_from_buffers(
                "a-v0", buffers, observation_space=space, action_space=spaces.Discrete(2), **options
            )
        return tmp_path / "a-v0"

    return save


def test_episodes_of_jpegs_in_order_by_any_path(save):
    # Equal pictures are stored as a table, and by name episode_10 would come before episode_2.
    order = [[n, n] if n % 2 else [n, 0] for n in range(COUNT)]
    folder = save([RGB[pair] for pair in order])
    for path in folder.parent, folder, folder / "data" / "main_data.hdf5":
        frames, warnings = read(path)
        assert numbers(frames) == np.ravel(order).tolist() and warnings == []
    assert frames[0].picture[4, 4] == pytest.approx((0, 0, 255), abs=20)
    with open_dump(folder) as dump:
        assert dump.total.frames == 2 * COUNT
        with pytest.raises(CaptureError, match="never overwritten"):
            dump.check_output(path)


def test_raw_pictures_in_a_dict(save):
    space = spaces.Dict(ram=spaces.Box(0, 255, (128,), np.uint8), screen=SCREEN)
    episodes = [{"ram": np.zeros((6, 128), np.uint8), "screen": half} for half in np.split(RGB, 2)]
    assert np.array_equal(pictures(save(episodes, space, jpeg_encoding=False)), FRAMES)


def test_observations_that_are_no_pictures(save):
    folder = save([np.zeros((2, 128), np.uint8)], spaces.Box(0, 255, (128,), np.uint8))
    with pytest.raises(CaptureError, match=r"uint8 of shape \(2, 128\), not colour pictures"):
        open_dump(folder)


def test_a_dataset_that_is_cut_off(save):
    cut(path := save([RGB]) / "data" / "main_data.hdf5")
    with pytest.raises(CaptureError, match="truncated or damaged"):
        open_dump(path)


def test_damage_that_keeps_the_library_in_a_loop(save, tmp_path, monkeypatch):
    data = bytearray((path := save([RGB]) / "data" / "main_data.hdf5").read_bytes())
    first_object = data.index(b"GCOL") + 16  # This is the heap in which the JPEGs lie.
    data[first_object : first_object + 16] = bytes(16)
    path.write_bytes(data)
    impatient = READER.read_text().replace("_PATIENCE_SECONDS = 30", "_PATIENCE_SECONDS = 1")
    (tmp_path / "reader.py").write_text(impatient)
    monkeypatch.setattr("mspacbot.capture.files.minari.READER", tmp_path / "reader.py")
    with pytest.raises(CaptureError, match="truncated or damaged"):
        open_dump(path)


def test_a_missing_extra_is_named(save, monkeypatch):
    folder = save([RGB])
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(MissingExtraError, match="`minari` extra"):
        open_dump(folder)


def test_other_hdf5_is_refused_and_no_link_is_followed(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["frames"] = RGB
    with h5py.File(tmp_path / "b.h5", "w") as file:
        file["episode_0/observations"] = h5py.ExternalLink(str(tmp_path / "a.h5"), "frames")
    for name in "a.h5", "b.h5":
        with pytest.raises(CaptureError, match="an HDF5 file with no episode"):
            open_dump(tmp_path / name)


def test_a_dataset_in_arrow_files_is_named(tmp_path):
    (tmp_path / "data" / "0").mkdir(parents=True)
    (tmp_path / "data" / "0" / "part-0.arrow").write_bytes(b"ARROW1")
    with pytest.raises(CaptureError, match="Minari dataset in Arrow files"):
        open_dump(tmp_path)
