"""`mspacbot validate`."""

import json
import lzma
from functools import cache
from itertools import islice
from pathlib import Path

import pytest
from typer.testing import CliRunner

from mspacbot.cli import build
from mspacbot.editions import EDITIONS
from mspacbot.formats.states import StateWriter
from mspacbot.lab.validation.traces import validate
from mspacbot.model.arcade.game import Game
from mspacbot.model.observation import GHOST_NAMES, Direction, Phase
from mspacbot.planner import make_planner


@cache
def trace():
    """Each frame's state and stick, of a game up to its second death or its 3,000th frame."""
    game, planner, rows = Game(5), make_planner("reactive"), []
    while game.state["lives"] > 1 and len(rows) < 3000:
        hunts = game.in_play and len(rows) < 1800
        game.step(move := planner.plan(game.copy(), None) if hunts else None)
        rows.append((game.observe(), move))
    return rows


def write(path, labels=True, change=lambda number, seen: {}):
    with StateWriter(path, labels) as writer:
        for number, (seen, move) in enumerate(trace()):
            writer.write(seen, stick=move if labels else None, **change(number, seen))
    return path


def starts(phase):
    phases = [seen.phase for seen, _ in trace()]
    return [n for n in range(1, len(phases)) if phases[n - 1 : n + 1] == [Phase.PLAYING, phase]]


def decisions(result):
    return sum(tally.right + tally.wrong for tally in result.decisions.values())


def wrong_share(result):
    return sum(tally.wrong for tally in result.decisions.values()) / decisions(result)


@pytest.mark.parametrize("labels", [True, False])
def test_the_arcade_model_predicts_its_own_game_and_the_papers_does_not(tmp_path, labels):
    path = write(tmp_path / "game.csv", labels)
    arcade, paper = validate(path), validate(path, "paper")
    assert decisions(arcade) == decisions(paper) > 40
    assert wrong_share(arcade) == 0 < wrong_share(paper)
    assert arcade.exact / arcade.windows > 0.95 and paper.exact / paper.windows < 0.1
    figures = arcade.to_json()
    assert figures["unchecked_windows"] == 0
    assert figures["frightened"]["wrong"] == 0 < figures["frightened"]["right"]
    for name, phase in ("deaths", Phase.DYING), ("ghosts_eaten", Phase.GHOST_EATEN):
        assert figures[name]["wrong"] == 0 < figures[name]["right"]
        assert sum(figures[name].values()) == len(starts(phase))
    assert figures["circular"] == ("partly circular" in arcade.to_text()) == (not labels)


def test_a_pixel_spoils_a_window(tmp_path):
    def shift(number, seen):
        return {"blinky_y": seen.ghosts[0].y + number // 30 % 2}

    assert validate(write(tmp_path / "game.csv", change=shift)).exact == 0


def test_a_collision_a_frame_early_or_of_the_other_kind_is_wrong(tmp_path):
    death, meal = starts(Phase.DYING)[0], starts(Phase.GHOST_EATEN)[0]
    changes = {death - 1: {"phase": "dying"}, meal: {"phase": "dying"}}
    result = validate(write(tmp_path / "game.csv", change=lambda n, _: changes.get(n, {})))
    assert result.to_json()["deaths"]["wrong"] == 2


def test_a_window_without_evidence_is_counted_apart_and_too_few_are_refused(tmp_path):
    blank = {f"{ghost}_{axis}": None for ghost in GHOST_NAMES for axis in "xy"}
    whole = validate(write(tmp_path / "game.csv"))
    holed = validate(
        write(tmp_path / "game.csv", change=lambda n, _: {"sue_x": None} if n == 250 else {})
    )
    assert (holed.windows, holed.unchecked) == (whole.windows - 61, 61)
    assert "left out: 61 windows" in holed.to_text()
    for change in lambda *_: blank, lambda n, _: {"time": n / 30}:
        with pytest.raises(ValueError, match="has 0 windows that can be checked"):
            validate(write(tmp_path / "game.csv", labels=False, change=change))


def test_the_real_game_as_the_repository_has_it():
    result = validate(Path(__file__).parents[1] / "fixtures" / "james-trace.csv.xz")
    assert result.exact / result.windows >= 0.99
    for tally in *result.decisions.values(), result.frightened, *result.collisions.values():
        assert tally.wrong == 0 < tally.right


def test_the_real_game(shared, tmp_path):
    with lzma.open(shared / "recordings" / "trace-b.csv.xz", "rt") as file:
        (tmp_path / "trace.csv").write_text("".join(islice(file, 20_000)))
    done = CliRunner().invoke(build(), ["validate", str(tmp_path / "trace.csv"), "--json"])
    result = json.loads(done.stdout)
    assert result["exact_windows"] >= 0.99
    for counts in result["decisions"].values():
        assert counts["right"] > 100 and counts["wrong"] == 0
    for name in "frightened", "deaths", "ghosts_eaten":
        assert result[name]["wrong"] == 0 < result[name]["right"]


def test_the_real_atari_cartridge(tmp_path):
    pytest.importorskip("ale_py")
    console = EDITIONS["atari"].new_console(3, sticky=0)
    with StateWriter(tmp_path / "trace.csv", labels=True, edition=EDITIONS["atari"]) as writer:
        for frame in range(1200):
            console.step(move := list(Direction)[frame // 47 % 4])
            writer.write(console.label(), stick=move)
    result = validate(tmp_path / "trace.csv").to_json()
    assert (result["model"], result["decisions"]) == ("atari", {})
    assert result["windows"] > 400 and result["exact_windows"] > 0.8
    with pytest.raises(ValueError, match="of the atari edition: use atari"):
        validate(tmp_path / "trace.csv", "paper")


def test_bad_input_is_named(tmp_path):
    with StateWriter(tmp_path / "short.csv") as writer:
        writer.write(trace()[200][0])
    with pytest.raises(ValueError, match="no 60 frames of unbroken play"):
        validate(tmp_path / "short.csv")
    with pytest.raises(ValueError, match="arcade or paper"):
        validate(tmp_path / "short.csv", "other")
