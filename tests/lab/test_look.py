"""`look` and `accuracy` on unrelated pictures, from the draft of the labels to the exit code."""

import codecs
import csv
import json
import os
import shutil
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest
from typer.testing import CliRunner
from vision_support import FIXTURES, fixture, on_desktop, sideways

from mspacbot.cli import build
from mspacbot.errors import Error
from mspacbot.formats.picture_labels import spell, to_csv
from mspacbot.formats.states import StateWriter, to_cells
from mspacbot.lab.accuracy import marked_pictures
from mspacbot.lab.accuracy.still_files import PictureFinder
from mspacbot.lab.accuracy.stills import read_still
from mspacbot.model.observation import GHOST_NAMES, Mode


def run(*arguments):
    """Run a command in this process. Returns its JSON, and its error's message or None."""
    done = CliRunner().invoke(build(), [*map(str, arguments), "--json"])
    if done.exception and not isinstance(done.exception, Error):
        raise done.exception
    return json.loads(done.stdout or "null"), done.exception and str(done.exception)


@pytest.fixture(scope="module")
def play():
    """A picture of play, and the truth of it, whose sprites are those of the frame before."""
    (_, drawn), (picture, now) = fixture("level6")[19:21]
    return picture, {**to_cells(drawn), "score": now.score}


@pytest.fixture
def shots(play, tmp_path, monkeypatch):
    """The folder `shots` in the current one, with `a.png` of play and a blank `b.png`."""
    monkeypatch.chdir(tmp_path)
    (folder := Path("shots")).mkdir()
    cv2.imwrite("shots/a.png", play[0])
    cv2.imwrite("shots/b.png", np.zeros((50, 50, 3), np.uint8))
    return folder


def grade(text, *options):
    Path("mine.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return run("accuracy", "shots", "mine.csv", *options)


def test_one_picture_comes_back_marked_and_is_not_touched(cli, play, shots):
    before = (shots / "a.png").read_bytes()
    done = cli("look", shots / "a.png")
    assert done.returncode == 0
    assert f"score {play[1]['score']:,}" in done.stdout
    assert "Wrote the marked picture to a-look.png." in done.stdout
    assert sorted(os.listdir()) == ["a-look.png", "shots"]
    assert (shots / "a.png").read_bytes() == before


@pytest.mark.parametrize("turn", [lambda picture: picture, sideways])
def test_marks_lie_on_the_actors_wherever_the_game_is(play, shots, turn):
    window = turn(play[0])
    cv2.imwrite("shot.png", on_desktop(window, (130, 70, *window.shape[1::-1])))
    still = read_still(Path("shot.png"), "shot.png")
    drawing = np.array(marked_pictures.tile(still))

    def middle_of(colour):
        return np.median(np.argwhere((drawing == colour).all(axis=2)), axis=0)

    sprite = middle_of(play[0][play[1]["inky_y"] + 3, play[1]["inky_x"], ::-1])
    is_mark = (drawing == marked_pictures._ACTOR_COLOURS["inky"]).all(axis=2)
    assert is_mark.any()
    assert still.cells["inky_x"] == pytest.approx(play[1]["inky_x"], abs=1)
    assert np.median(np.argwhere(is_mark), axis=0) == pytest.approx(sprite, abs=30)


def test_no_picture_of_the_users_is_overwritten(shots):
    shutil.copy("shots/b.png", "a-look.png")
    assert run("look", "shots/a.png")[0]["drawings"] == ["a-look-2.png"]
    assert run("look", "shots/a.png")[0]["drawings"] == ["a-look-2.png"]
    for out in "shots/a.png", "shots/b.png":
        assert "never overwritten" in run("look", "shots/a.png", "--out", out)[1]
    assert "never overwritten" in grade("file,maze\na.png,3", "--sheet", "shots/b.png")[1]
    assert Path("a-look.png").read_bytes() == Path("shots/b.png").read_bytes()


def test_a_mixed_folder_is_drafted_and_the_draft_passes(play, shots):
    pytest.importorskip("ale_py", reason="needs the atari extra")
    from mspacbot.editions import EDITIONS

    cv2.imwrite("shots/=cmd.png", EDITIONS["atari"].new_console(0).picture())
    cv2.imwrite("shots/tiny.jpg", cv2.resize(play[0], (90, 60), interpolation=cv2.INTER_AREA))
    Path("shots/cut.png").write_bytes(Path("shots/a.png").read_bytes()[:200])
    result, error = run("look", shots)
    read = {picture["file"]: picture for picture in result["pictures"]}
    assert error is None
    assert (read["a.png"]["score"], read["a.png"]["box"]) == (play[1]["score"], [0, 0, 224, 288])
    assert (read["=cmd.png"]["edition"], read["tiny.jpg"]["problem"]) == ("atari", "too_small")
    assert read["cut.png"]["error"] in result["warnings"]

    with open(result["labels"], encoding="utf-8") as file:
        rows = {row["file"]: row for row in csv.DictReader(file)}
    assert read["=cmd.png"]["inferred"]
    for ghost in read["=cmd.png"]["inferred"]:
        assert rows["./=cmd.png"][f"{ghost}_x"] == ""
        assert f"{ghost.capitalize()}: hidden" in rows["./=cmd.png"]["notes"]
    graded, error = run("accuracy", shots, result["labels"], "--min", "1")
    assert (error, graded["pictures"], graded["counts"]["score"]) == (None, 4, 2)


def test_ghosts_that_a_variant_lacks_are_not_missed(shots):
    ale_py = pytest.importorskip("ale_py", reason="needs the atari extra")
    from mspacbot.editions.ale import cartridge

    console = ale_py.ALEInterface()
    console.loadROM(str(cartridge()))
    console.setMode(1)
    console.reset_game()
    for _ in range(400):
        console.act(0)
    cv2.imwrite("one.png", console.getScreenRGB()[..., ::-1])
    still = read_still(Path("one.png"), "one.png")
    assert (list(still.actors), still.seen.problem) == (["pac", "sue"], None)
    assert "Blinky" not in " ".join(still.doubts)


def test_corrected_labels_are_kept_and_drawings_are_not_read(shots, monkeypatch):
    monkeypatch.chdir(shots)
    assert run("look", ".")[0]["labels"] == run("look", ".")[0]["labels"] == "shots-labels.csv"
    for name in "shots-labels.csv", "shots-labels-2.csv":
        Path(name).write_text("file,score\na.png,10\n")
    result, _ = run("look", ".", "--labels", "shots-labels.csv")
    assert [picture["file"] for picture in result["pictures"]] == ["a.png", "b.png"]
    assert result["labels"] == "shots-labels-3.csv"
    assert Path("shots-labels.csv").read_text() == Path("shots-labels-2.csv").read_text()


def test_a_long_folder_gets_more_sheets(shots, monkeypatch):
    monkeypatch.setattr("mspacbot.commands.look.PICTURES_ON_A_SHEET", 1)
    assert run("look", shots, "--out", "sheet.jpg")[0]["drawings"] == ["sheet.jpg", "sheet-2.jpg"]


def test_only_filled_cells_are_graded(play, shots):
    x, y = play[1]["pac_x"], play[1]["pac_y"]
    text = f"file,pac_x,pac_y,score,fruit,edition\na.png,{x + 1},,,none,\nb.png,,{y},10,,none\n"
    result, error = grade(text)
    assert error is None
    assert result["figures"] == {"edition": 1, "pac": 0.5, "score": 0, "no_fruit": 1}
    assert result["worst"][0]["wrong"][0] == {"column": "score", "label": 10, "read": None}
    assert "pac 50.00%, score 0.00%" in grade(text, "--min", "51%")[1]
    assert grade(text, "--tolerance", "0")[0]["figures"]["pac"] == 0


def test_a_figure_just_at_the_least_share_passes(shots):
    assert grade("file,maze\na.png,3\nb.png,3\n", "--min", "0.5")[0]["passed"]
    assert not grade("file,maze\na.png,3\nb.png,3\n", "--min", "0.51")[0]["passed"]


@pytest.mark.parametrize("thousands", [",", ".", "\xa0"])
def test_what_a_spreadsheet_saves_is_understood(play, shots, thousands):
    assert play[1]["score"] >= 1000
    score = f"{play[1]['score']:,}".replace(",", thousands)
    text = f"Score;Phase;Spare Lives;FILE;Scroe\r\n{score};PLAYING;;A.PNG;1\r\n;;;;\r\n"
    result, error = grade(codecs.BOM_UTF8 + text.encode(), "--min", "1")
    assert (error, result["figures"]) == (None, {"phase": 1, "score": 1})
    assert "misspelt: scroe" in result["warnings"][0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("file,maze\na.png,3\ngone.png,\n", "gone.png (line 3) is not in shots"),
        ("file,maze\na.png,3\n../shots/a.png,3\n", "is not in shots"),
        ("file,maze\na.png,3\nbad.png,1\n", "bad.png (line 3) cannot be read"),
        ("file,maze,notes\na.png,,hard\n", "Nothing to grade"),
        ("file,maze\n", "no rows"),
        ("file,maze\na.png,3\n./a.png,2\n", "on line 2 too"),
        ("file,phase\na.png,plying\n", "line 2: phase is 'plying'"),
        ("file,maze,version\na.png,3,99\n", "Upgrade"),
        ("name,maze\na.png,3\n", "no column file"),
    ],
)
def test_labels_that_cannot_be_graded_do_not_pass(shots, text, cause):
    Path("shots/bad.png").write_text("no picture")
    assert cause in grade(text, "--min", "0")[1]


@pytest.mark.parametrize("share", ["95", "nan", "-0.1", "high"])
def test_min_must_be_a_share(shots, share):
    assert "from 0 to 1" in grade("file,maze\na.png,3\n", "--min", share)[1]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse some of these names")
@pytest.mark.parametrize(
    "name", ["=a.png", "-1.png", " a.png", "'a.png", 'a;=b,".png', "a\n\x1b.png", "\udcff\\é.png"]
)
def test_any_name_is_text_to_a_spreadsheet_and_finds_its_file(tmp_path, name):
    (tmp_path / name).touch()
    (tmp_path / "a.png").touch()
    _, line = to_csv([{"file": name}]).encode().decode().splitlines()
    for delimiter in ",;":
        cells = next(csv.reader([line], delimiter=delimiter))
        assert not any(cell.startswith(tuple("=+-@")) for cell in cells)
    assert next(csv.reader([line]))[0] == spell(name)
    assert PictureFinder(tmp_path).find(spell(name)) == tmp_path / name


def test_blue_ghosts_are_doubtful_and_are_graded_by_their_places(shots):
    (_, drawn), (picture, _) = fixture("level6")[99:101]
    cv2.imwrite("shots/a.png", picture)
    blue = [n for n, g in zip(GHOST_NAMES, drawn.ghosts, strict=True) if g.mode is Mode.FRIGHTENED]
    assert "the name is a guess" in " ".join(run("look", "shots/a.png")[0]["pictures"][0]["doubts"])
    truth, header = to_cells(drawn), ",".join(f"{name}_x" for name in blue)
    for order, share in (blue, 1), (blue[::-1], 1), ([blue[3]] * 4, 1 / 4):
        places = ",".join(str(truth[f"{name}_x"]) for name in order)
        assert grade(f"file,{header}\na.png,{places}\n")[0]["figures"] == {"ghosts": share}


def test_min_also_tests_a_dump(shots):
    with StateWriter("labels.csv", labels=True) as labels:
        for number, (_, label) in enumerate(fixture("level6")[:80]):
            labels.write(label, **({"score": 7} if number == 70 else {}))
    dump = FIXTURES / "level6.rec"
    assert run("accuracy", dump, "labels.csv", "--min", "0.9")[1] is None
    assert "Below --min 1: score 95.00%" in run("accuracy", dump, "labels.csv", "--min", "1")[1]
