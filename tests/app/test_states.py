"""State files, and the reading of users' text files."""

import gzip
import lzma

import numpy as np
import pytest

from mspacbot.formats.states import StateWriter, read_states, to_cells, to_observation
from mspacbot.formats.text_files import TableError, read_rows, read_text
from mspacbot.model.arcade.mazes import PILLS
from mspacbot.model.observation import (
    Direction,
    Fruit,
    FruitKind,
    Ghost,
    Mode,
    Observation,
    Pac,
    Phase,
)

TABLE = "frame,phase,pac_x\n0,ready,é\n1,playing,\n"
ROWS = [
    {"frame": "0", "phase": "ready", "pac_x": "é"},
    {"frame": "1", "phase": "playing", "pac_x": ""},
]
SAVED = {
    "plain": TABLE.encode(),
    "BOM": TABLE.encode("utf-8-sig"),
    "UTF-16": TABLE.encode("utf-16"),
    "UTF-16 without a mark": TABLE.encode("utf-16-be"),
    "UTF-32": TABLE.encode("utf-32"),
    "CRLF": TABLE.replace("\n", "\r\n").encode(),
    "CR": TABLE.replace("\n", "\r").encode(),
    "semicolons": ("sep=;\n" + TABLE.replace(",", ";")).encode(),
    "tabs": TABLE.replace(",", "\t").encode(),
    "blank rows": ("\n,,\n" + TABLE.replace("\n", "\n\n , ,\n")).encode(),
    "header case": TABLE.replace("frame,phase,pac_x", ' Frame, "PHASE" ,Pac X').encode(),
    "title": ("My game, level 1\n" + TABLE).encode(),
    "empty columns": TABLE.replace("\n", ",,\n").encode(),
    "xz": lzma.compress(TABLE.encode("utf-16")),
    "gzip": gzip.compress(TABLE.encode()),
}
REFUSED = {
    "is empty": b"\n",
    "no column phase": b"frame,pac_x\n0,1\n",
    "two columns named 'phase'": b"frame,phase,Phase\n",
    "Save it as UTF-8": TABLE.encode("cp1252"),
    "workbook": b"PK\3\4 and so on",
    "cut short. Copy": lzma.compress(b"frame,phase\n0,ready\n")[:-20],
    "line 3: 2 cells under 3": b"frame,phase,pac_x\n0,ready,1\n1,pla",
    "no rows": b"frame,phase\n",
    "line 3: frame '2' is out of step": b"frame,phase\n0,ready\n2,ready\n",
    "version 3 is newer": b"frame,phase,version\n0,ready,3\n",
    "line 2: phase is 'redy'": b"frame,phase\n0,redy\n",
    "score is '13.110'": b"frame,phase,score\n0,ready,13.110\n",
    "maze is 5": b"frame,phase,maze\n0,ready,5\n",
    "import that column as text": b"frame,phase,pills\n0,ready,1.2E+200\n",
}
STATE = Observation(
    Phase.PLAYING,
    maze=2,
    level=3,
    score=13110,
    spare_lives=0,
    pac=Pac(-5, 212, Direction.LEFT),
    ghosts=(Ghost(1, 2, Mode.EYES, Direction.UP, Direction.LEFT, in_pen=True), None, None, None),
    fruit=Fruit(FruitKind.PEAR, 30, 40),
    pills=PILLS[1],
)


@pytest.mark.parametrize("how", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, how):
    (tmp_path / "table").write_bytes(SAVED[how])
    assert list(read_rows(tmp_path / "table", ["frame", "phase"])) == ROWS


def test_text_is_decoded(tmp_path):
    (tmp_path / "text").write_bytes("a = 'é'\r\n".encode("utf-16"))
    assert read_text(tmp_path / "text") == "a = 'é'\n"
    with pytest.raises(TableError, match=r"Cannot read .*absent"):
        read_text(tmp_path / "absent")


@pytest.mark.parametrize("message", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, message):
    (tmp_path / "table").write_bytes(REFUSED[message])
    with pytest.raises(TableError, match=message):
        list(map(to_observation, read_states(tmp_path / "table")))


@pytest.mark.parametrize("name", ["states.csv", "states.csv.xz"])
def test_states_come_back(tmp_path, name):
    with StateWriter(tmp_path / name) as writer:
        writer.write(STATE, move=Direction.UP)
        writer.write(Observation())
    full, empty = read_states(tmp_path / name)
    assert (full["frame"], full["move"], full["pills_left"]) == ("0", "up", "244")
    state = to_observation(full)
    assert (state.pac, state.ghosts, state.fruit) == (STATE.pac, STATE.ghosts, STATE.fruit)
    assert (state.phase, state.score, state.spare_lives) == (Phase.PLAYING, 13110, 0)
    assert np.array_equal(state.pills, PILLS[1])
    assert to_observation(empty) == Observation()


def test_the_real_labels_are_written_as_they_were_read(shared):
    for row in read_states(shared / "recordings" / "level14.csv.xz"):
        cells = to_cells(to_observation(row))
        written = {name: str(cell) for name, cell in cells.items() if cell is not None}
        unseen = ("frame", "stick", "button", "wave", "elroy", "edition")
        assert written == {name: cell for name, cell in row.items() if cell and name not in unseen}
