"""What is laid over a user's settings of RetroArch, and how those are read."""

from types import SimpleNamespace

import pytest

from mspacbot.emulators import EMULATORS, retroarch_settings
from mspacbot.emulators.retroarch_settings import for_the_bot, read

KEYS = EMULATORS["retroarch"].keys["arcade"]


def test_a_file_is_read_as_retroarch_reads_it(tmp_path):
    (tmp_path / "more.cfg").write_text('a = "late"\nc = "3"\nd = "4"\n#include "main.cfg"\n')
    (main := tmp_path / "main.cfg").write_bytes(
        b'\xef\xbb\xbfa = "one # two"\r\n# b = "no"\n b=up # why\na = "again"\ne = ""\n\xff\xfe\n'
        b'#include "more.cfg"\n#include "absent.cfg"\n#include "."\n#include "\0"\nd = "late"'
    )
    assert read(main) == {"a": "one # two", "b": "up", "c": "3", "d": "4", "e": ""}


def test_the_bots_keys_work_the_first_players_buttons_and_nothing_else():
    users = {
        "input_player1_up": "w",
        "input_player1_down": "up",
        "input_player2_start": "Enter",
        "input_enable_hotkey": "rshift",
        "input_state_slot_decrease": "left",
        "input_save_state": "f2",
        "input_menu_toggle": "tab",
        "netplay_nickname": "up",
    }
    laid_over = for_the_bot(users, "arcade", KEYS, accelerated=True)
    assert {name: laid_over.get(name) for name in users} == {
        "input_player1_up": "up",
        "input_player1_down": "down",
        "input_player2_start": "nul",
        "input_enable_hotkey": "nul",
        "input_state_slot_decrease": "nul",
        "input_save_state": None,
        "input_menu_toggle": None,
        "netplay_nickname": None,
    }
    assert laid_over["input_player1_select"] == "rshift"


@pytest.mark.parametrize(("platform", "driver"), [("linux", "x"), ("win32", None)])
def test_only_linux_gets_another_input_driver(monkeypatch, platform, driver):
    monkeypatch.setattr(retroarch_settings, "sys", SimpleNamespace(platform=platform))
    laid_over = for_the_bot({"input_driver": "x"}, "arcade", {**KEYS, "up": "x"}, accelerated=True)
    assert laid_over.get("input_driver") == driver


@pytest.mark.parametrize(
    ("edition", "users_driver", "accelerated", "is_square"),
    [
        ("arcade", "gl", False, True),
        ("arcade", "sdl2", True, True),
        ("arcade", "gl", True, False),
        ("atari", "sdl2", False, False),
    ],
)
def test_only_a_picture_that_sdl2_turns_is_made_square(
    edition, users_driver, accelerated, is_square
):
    laid_over = for_the_bot({"video_driver": users_driver}, edition, KEYS, accelerated)
    assert ("aspect_ratio_index" in laid_over) == is_square
