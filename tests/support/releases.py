"""Checks that the files of more than one release go through."""

import csv
import json
import shutil
from pathlib import Path

import pytest
import typer

from mspacbot.cli import build


def table(text):
    return list(csv.DictReader(text.splitlines()))


def check_flags(flags_by_command):
    commands = typer.main.get_command(build()).commands
    for name, flags in flags_by_command.items():
        assert set(flags) <= {flag for option in commands[name].params for flag in option.opts}


def check_resuming(run, stored, edition, options, out):
    """The command that wrote a stored tournament of two games plays nothing, and says the same."""
    games = Path(shutil.copy(stored / edition / "games.jsonl", out))
    before, old = games.read_text(), json.loads((stored / edition / "tournament.json").read_text())
    new = run(f"{edition}/tournament", "tournament", *options.split(), "--games", 2, "--out", out)
    assert new["resumed"] == 2 * len(old["planners"]) and games.read_text() == before
    for key in old.keys() - {"resumed", "planners", "differences"}:
        assert new[key] == old[key]
    for name, figures in old["planners"].items():
        for key, value in figures.items():
            now = new["planners"][name][key]
            assert now == (pytest.approx(value) if isinstance(value, float) else value)
    for path in (stored / edition).glob("*.csv"):
        assert set(table(path.read_text())[0]) <= set(table((out / path.name).read_text())[0])
