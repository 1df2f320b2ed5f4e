"""`mspacbot validate`."""

import json
import lzma
from itertools import islice

import pytest
from filmed_games import filmed

from mspacbot.formats.states import StateWriter
from mspacbot.lab.validation.traces import validate


def write(path, labels, shift_blinky=False):
    with StateWriter(path, labels) as writer:
        for game, _, move in filmed(5):
            seen = game.observe()
            more = {"blinky_y": seen.ghosts[0].y + writer.rows // 30 % 2} if shift_blinky else {}
            writer.write(seen, stick=move if labels else None, **more)
    return path


def wrong_share(result):
    return result.decisions[:, 0].sum() / result.decisions.sum()


@pytest.mark.parametrize("labels", [True, False])
def test_the_arcade_model_predicts_its_own_game_and_the_papers_does_not(tmp_path, labels):
    path = write(tmp_path / "game.csv", labels)
    arcade, paper = validate(path), validate(path, "paper")
    assert arcade.decisions.sum() == paper.decisions.sum() > 60
    assert wrong_share(arcade) == 0 < wrong_share(paper)
    assert arcade.exact / arcade.windows > 0.95 and paper.exact / paper.windows < 0.1


def test_a_pixel_spoils_a_window(tmp_path):
    assert validate(write(tmp_path / "game.csv", True, shift_blinky=True)).exact == 0


def test_the_real_game(shared, tmp_path, cli):
    with lzma.open(shared / "recordings" / "trace-b.csv.xz", "rt") as trace:
        (tmp_path / "trace.csv").write_text("".join(islice(trace, 20_000)))
    result = json.loads(cli("validate", tmp_path / "trace.csv", "--json").stdout)
    assert result["exact_windows"] >= 0.99
    for counts in result["decisions"].values():
        assert counts["right"] > 100 and counts["wrong"] == 0


def test_bad_input_is_named(tmp_path):
    with StateWriter(tmp_path / "short.csv") as writer:
        writer.write(filmed(5)[200][1])
    with pytest.raises(ValueError, match="no 60 frames of unbroken play"):
        validate(tmp_path / "short.csv")
    with pytest.raises(ValueError, match="arcade or paper"):
        validate(tmp_path / "short.csv", "other")
