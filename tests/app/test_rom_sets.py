"""The name under which an arcade ROM set is given to an emulator."""

import zipfile

import pytest

from mspacbot.emulators.rom_sets import PARENTS_PROGRAM, properly_named


def archive(path, names):
    with zipfile.ZipFile(path, "w") as rom_set:
        for name in names:
            rom_set.writestr(name, name)
    return path


@pytest.mark.parametrize(
    ("name", "files", "proper_name"),
    [
        ("mspacman.zip", PARENTS_PROGRAM, "mspacman.zip"),
        ("mspacman (1).zip", PARENTS_PROGRAM, "mspacman.zip"),
        ("MSPACMAN.ZIP", PARENTS_PROGRAM, "mspacman.zip"),
        ("game.zip", [f"folder/{name}" for name in PARENTS_PROGRAM], "mspacman.zip"),
        ("Ms. Pac-Man; $5.7z", [], "mspacman.7z"),
        ("mspacmnf.zip", PARENTS_PROGRAM, "mspacmnf.zip"),  # A merged set holds its clones too.
        ("galaga.zip", ["gg1_1b.3p"], "galaga.zip"),
    ],
)
def test_only_a_wrong_name_gets_a_copy(tmp_path, name, files, proper_name):
    (scratch := tmp_path / "scratch").mkdir()
    rom = archive(tmp_path / name, files)
    named = properly_named(rom, scratch)
    assert named == (tmp_path if name == proper_name else scratch) / proper_name
    assert named.read_bytes() == rom.read_bytes()


def test_a_renamed_clone_takes_its_parent_along(tmp_path):
    (scratch := tmp_path / "scratch").mkdir()
    archive(tmp_path / "mspacman.zip", PARENTS_PROGRAM)
    clone = archive(tmp_path / "mspacmnf (2).zip", ["pacfast.6f"])
    assert properly_named(clone, scratch) == scratch / "mspacmnf.zip"
    assert sorted(path.name for path in scratch.iterdir()) == ["mspacman.zip", "mspacmnf.zip"]


def test_a_damaged_archive_is_left_to_the_emulator(tmp_path):
    (rom := tmp_path / "game.zip").write_bytes(b"PK\x03\x04 and no more")
    assert properly_named(rom, tmp_path / "scratch") == rom
