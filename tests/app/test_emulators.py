"""Telling emulators apart, choosing their keys, and finding and launching them."""

import itertools
import re
import sys
from pathlib import Path
from types import SimpleNamespace

import cv2
import numpy as np
import pytest

from mspacbot.cabinet import Cabinet
from mspacbot.editions import EDITIONS
from mspacbot.emulators import (
    EMULATORS,
    UNKNOWN,
    editions_titled,
    identify,
    mame,
    programs,
    retroarch,
    retroarch_settings,
)
from mspacbot.emulators.base import Game, Launchable
from mspacbot.emulators.choosing import choose_game
from mspacbot.emulators.keys import choose_keys, presets
from mspacbot.errors import Error
from mspacbot.live import launch
from mspacbot.live.launch import LaunchRequest
from mspacbot.live.options import KEY_PRESETS, LAUNCHABLE_EMULATORS, Options

MAME, STELLA, RETROARCH = (EMULATORS[name] for name in ("mame", "stella", "retroarch"))
TITLES = {
    "mame": "Ms. Pac-Man [mspacman] - MAME 0.251 (LP64)",
    "a2600": "Atari 2600 (NTSC) [a2600] - MAME 0.251 (LP64)",
    "stella": 'Stella 6.7: "Ms. Pac-Man (1983) (Atari)"',
    "retroarch": "RetroArch Stella 3.9.3 ec7a6271",
    "fbneo": "RetroArch FinalBurn Neo v1.0.0.03",
    "james": "Ms. Pac-Man",
    "cabinet": "mspacbot cabinet",
}


@pytest.mark.parametrize(
    ("process", "window_class", "title", "name"),
    [
        ("retroarch", "retroarch retroarch", TITLES["retroarch"], "retroarch"),
        ("retroarch", "", TITLES["stella"], "retroarch"),
        ("", "org.libretro.RetroArch", "Stella", "retroarch"),
        ("", "", TITLES["retroarch"], "retroarch"),
        ("Stella.exe", "SDL_app", TITLES["stella"], "stella"),
        ("kthreadd", "io.github.stella_emu.Stella", "", "stella"),
        ("mame64.exe", "MAME", "RetroArch Stella", "mame"),
        ("", "", TITLES["a2600"], "mame"),
        ("java", "main-Main", TITLES["james"], "james"),
        ("python", "", TITLES["cabinet"], "cabinet"),
        ("firefox", "Navigator firefox", TITLES["stella"], "unknown"),
        ("stellarium", "stellarium", "Stellarium", "unknown"),
        ("retroarch", "stella", "", "unknown"),
    ],
)
def test_an_emulator_is_known_by_its_process_and_class_before_its_title(
    process, window_class, title, name
):
    assert identify(process, window_class, title).name == name


def test_the_help_names_every_emulator():
    launchable = {name for name, each in EMULATORS.items() if isinstance(each, Launchable)}
    assert set(re.split(", | or ", LAUNCHABLE_EMULATORS)) == launchable
    assert set(re.split(", | or ", KEY_PRESETS)) == set(EMULATORS)


def test_a_title_tells_the_edition():
    for key, title in TITLES.items():
        atari = key in ("a2600", "stella", "retroarch")
        assert editions_titled(title) == {"atari" if atari else "arcade"}
    for title in 'Stella 6.7: "Pitfall! (1982) (Activision)"', "RetroArch", "RetroArch Snes9x":
        assert not editions_titled(title)


@pytest.mark.parametrize("edition", EDITIONS)
def test_no_preset_sends_a_hotkey_to_any_known_emulator(edition):
    given = [None, "up=z", *presets(edition), *(f"{name},up=z" for name in presets(edition))]
    for emulator, keys in itertools.product(EMULATORS.values(), given):
        if edition in emulator.keys:
            chosen = choose_keys(keys, edition, emulator).keys
            assert "start" in chosen
            assert not set(chosen.values()) & set(emulator.hotkeys), (emulator.name, keys)


@pytest.mark.parametrize("edition", EDITIONS)
def test_a_guess_sends_no_function_key_and_no_emulators_hotkey(edition):
    hotkeys = {key for emulator in EMULATORS.values() for key in emulator.hotkeys}
    for title, keys in itertools.product([*TITLES.values(), "z26"], (None, "up=z")):
        chosen = choose_keys(keys, edition, identify("", "", title)).keys.values()
        assert not [key for key in chosen if key in hotkeys or re.fullmatch(r"f\d+", key)]


def test_the_user_is_told_of_a_key_that_is_unknown_replaced_or_a_hotkey():
    keys, (note,) = choose_keys(None, "atari", UNKNOWN)
    assert "start" not in keys and "--keys start=KEY" in note
    assert choose_keys("start=f2", "atari", UNKNOWN) == ({**keys, "start": "f2"}, [])
    keys, (note,) = choose_keys("stella", "atari", RETROARCH)
    assert keys["start"] == "enter" and "save state" in note
    keys, (note,) = choose_keys("start=f2", "atari", RETROARCH)
    assert keys["start"] == "f2" and "save state" in note
    assert choose_keys("stella,start=enter", "atari", RETROARCH).notes == []


@pytest.mark.parametrize("colour", [(45, 15, 15), (37, 114, 191), (0, 0, 167)])
def test_mames_message_is_told_from_the_game(colour):
    window = np.zeros((600, 800, 3), np.uint8)
    assert not MAME.waits_for_key(window)
    window[260:340, 150:650] = colour
    cv2.putText(window, "Press any key to continue", (160, 320), 0, 0.7, (255, 255, 255), 2)
    assert MAME.waits_for_key(window)
    cabinet = Cabinet()
    for frame in range(700):
        cabinet.step(coin=frame == 600)
        if frame % 50 == 0:
            assert not MAME.waits_for_key(np.pad(cabinet.picture(), ((9, 9), (200, 200), (0, 0))))


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """One with nothing installed. Calling it makes a file there."""
    for name in "HOME", "USERPROFILE", "PROGRAMFILES", "SYSTEMDRIVE", "XDG_CONFIG_HOME":
        monkeypatch.setenv(name, str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setattr(programs, "UNIX_FOLDERS", [str(tmp_path / "games")])
    monkeypatch.setattr(programs, "MAC_FOLDERS", ["~/Applications"])
    monkeypatch.setattr(programs, "FLATPAK_FOLDERS", programs.FLATPAK_FOLDERS[:1])
    monkeypatch.setattr(retroarch, "SYSTEM_CORES", [])
    monkeypatch.setattr(retroarch_settings, "OTHER_FILES", retroarch_settings.OTHER_FILES[:-1])

    def make(name):
        (path := tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        path.touch(0o755)
        return path

    return make


posix_only = pytest.mark.skipif(sys.platform == "win32", reason="its programs end in .exe")


@posix_only
@pytest.mark.parametrize(
    ("platform", "emulator", "place"),
    [
        ("linux", MAME, "games/mame"),
        ("darwin", STELLA, "Applications/Stella.app/Contents/MacOS/Stella"),
        ("win32", RETROARCH, "RetroArch-Win64/retroarch.exe"),
        ("win32", MAME, "mame0251/mame.exe"),
    ],
)
def test_a_program_is_found_in_its_usual_place(machine, monkeypatch, platform, emulator, place):
    monkeypatch.setattr(programs, "sys", SimpleNamespace(platform=platform))
    assert programs.find(emulator.places) is None
    path = machine(place)
    assert programs.find(emulator.places) == programs.Installation(path)


@posix_only
def test_mames_installer_is_not_taken_for_mame(machine, monkeypatch):
    monkeypatch.setattr(programs, "sys", SimpleNamespace(platform="win32"))
    machine("mame/mame0289b_x64.exe")
    assert programs.find(MAME.places) is None
    program = machine("mame/mame.exe")
    assert programs.find(MAME.places) == programs.Installation(program)


@posix_only
def test_a_program_with_no_flatpak_is_not_found_among_other_flatpaks(machine):
    machine("bin/flatpak")
    machine(".local/share/flatpak/app/org.libretro.RetroArch/current")
    assert programs.find(programs.Places("absent", flatpak=None, macos=(), windows=())) is None


@posix_only
def test_a_flatpak_is_shown_the_games_files_and_has_cores_of_its_own(machine, tmp_path):
    flatpak, rom = machine("bin/flatpak"), machine("my: games/$(x) y.a26")
    machine(".local/share/flatpak/app/org.libretro.RetroArch/current")
    core = machine(".var/app/org.libretro.RetroArch/config/retroarch/cores/stella_libretro.so")
    words = RETROARCH.command(choose_game(RETROARCH, None, rom, None), tmp_path, True).words
    assert words[:2] == [str(flatpak), "run"] and words[-3:] == ["-L", str(core), str(rom)]
    assert f"--filesystem={tmp_path}/my\\: games" in words[: words.index("org.libretro.RetroArch")]


@posix_only
@pytest.mark.parametrize(
    ("emulator", "edition", "rom", "core", "cure"),
    [
        (STELLA, None, "a.bin", None, "apt install stella"),
        (STELLA, "arcade", None, None, "Try --emulator mame"),
        (MAME, None, "missing.zip", None, "Give --rom"),
        (MAME, None, "Ms Pac (1).rar", None, "a folder named mspacman"),
        (MAME, None, None, "a.bin", "is for RetroArch"),
        (RETROARCH, "arcade", None, None, "--rom mspacman.zip"),
        (RETROARCH, None, "a.bin", None, "stella_libretro"),
        (RETROARCH, None, "Ms Pac (1).zip", None, "fbneo_libretro"),
    ],
)
def test_what_is_missing_gets_one_line_with_the_cure(
    machine, tmp_path, emulator, edition, rom, core, cure
):
    for name in "games/mame", "bin/retroarch", "a.bin", "Ms Pac (1).zip", "Ms Pac (1).rar":
        machine(name)
    with pytest.raises(Error, match=f"^.*{cure}.*$"):
        choose_game(emulator, edition, rom and tmp_path / rom, core and tmp_path / core)


@posix_only
def test_a_core_is_found_where_retroarchs_settings_say(machine):
    machine("bin/retroarch")
    core, settings = machine("my cores/stella_libretro.so"), machine("retroarch/retroarch.cfg")
    settings.write_bytes(b'\xef\xbb\xbflibretro_directory="~/my cores"\r\n')
    assert choose_game(RETROARCH, None, machine("a.bin"), None).core == core


def test_each_is_given_its_platforms_flags_and_stores_none(monkeypatch, tmp_path):
    game = Game(programs.Installation(Path("program")), "atari", Path("a.bin"), Path("core.so"))
    monkeypatch.setattr(mame, "sys", SimpleNamespace(platform="win32"))
    flags = " ".join(MAME.command(game, tmp_path, True).words)
    assert "a2600 -cart a.bin" in flags and "-keyboardprovider win32" in flags
    assert "soft" not in flags and "soft" in MAME.command(game, tmp_path, False).words
    assert STELLA.command(game, tmp_path, True).words[1:3] == ["-basedir", str(tmp_path)]
    words = RETROARCH.command(game, tmp_path, True).words
    settings = Path(words[words.index("--appendconfig") + 1]).read_text()
    assert 'config_save_on_exit = "false"' in settings and "video_driver" not in settings


@pytest.mark.parametrize(
    ("platform", "command", "added"),
    [
        ("win32", r"C:\Games\MAME64.EXE mspacman", "-keyboardprovider win32"),
        ("win32", "mame mspacman -keyboardprovider dinput", ""),
        ("win32", "stella mame", ""),
        ("linux", "mame mspacman", ""),
    ],
)
def test_a_users_command_for_mame_gets_the_keyboard_flag(monkeypatch, platform, command, added):
    monkeypatch.setattr(mame, "sys", SimpleNamespace(platform=platform))
    with LaunchRequest(Options(launch=command.split())).command() as launched:
        assert launched.words == [*command.split(), *added.split()]


@pytest.fixture
def launch_retroarch(machine, monkeypatch):
    """Calling it with options returns the file of our settings, what is in it, and the core."""
    monkeypatch.setattr(launch, "_display_is_accelerated", lambda: True)

    def run(**options):
        with LaunchRequest(Options(emulator="retroarch", **options)).command() as command:
            *_, file, _, core, _ = map(Path, command.words)
            return file, retroarch_settings.read(file), core

    return run


@posix_only
def test_retroarchs_buttons_get_the_keys_that_the_user_names(machine, launch_retroarch):
    machine("bin/retroarch")
    machine("retroarch/cores/stella_libretro.so")
    _, settings, _ = launch_retroarch(rom=machine("a.bin"), keys="up=w,start=1")
    bound = [settings[f"input_player1_{button}"] for button in ("up", "down", "start")]
    assert bound == ["w", "down", "num1"]


@posix_only
def test_a_snap_gets_settings_that_it_can_read(machine, launch_retroarch, tmp_path):
    machine("bin/other").with_name("retroarch").symlink_to(machine("usr/bin/snap"))
    machine("retroarch/cores/stella_libretro.so")  # This belongs to a RetroArch that is no Snap.
    home = "snap/retroarch/common/.config/retroarch"
    its_core = machine(f"{home}/cores/stella_libretro.so")
    machine(f"{home}/retroarch.cfg").write_text('input_reset = "enter"')
    file, settings, core = launch_retroarch(rom=machine("a.bin"))
    assert file.parents[1] == tmp_path / "snap/retroarch/common" and not file.parent.exists()
    assert (settings["input_reset"], core) == ("nul", its_core)
    with pytest.raises(Error, match=r"is a Snap, which cannot read .* with --rom"):
        launch_retroarch(rom=machine(".local/a.bin"))
