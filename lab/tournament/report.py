"""A tournament's files: two CSV tables and a self-contained HTML page."""

import csv
import html
import io
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from mspacbot.errors import Failures
from mspacbot.extras import MissingExtraError
from mspacbot.formats.pages import page, table
from mspacbot.formats.text_files import inert
from mspacbot.lab.tournament.conditions import Conditions
from mspacbot.lab.tournament.notes import changes, shares_taken
from mspacbot.lab.tournament.results_file import ResultsFile
from mspacbot.lab.tournament.standings import HEADINGS, PAIR_HEADINGS, Standing, pair_cells
from mspacbot.outputs import write_output

FILES = RESULTS, GAMES, SUMMARY, PAGE = "games.jsonl", "games.csv", "summary.csv", "report.html"
VERSION = 2  # of the CSV files

PUBLISHED = {  # by edition: the planner, by our name if we have it; its mean score; the source
    "arcade": (
        ("tree", 23_767, "Foderaro et al. 2016: a decision tree, reading the screen"),
        ("mcts", 58_058, "Rodgers et al. 2017: MCTS, reading the emulator's memory"),
        ("ensemble", 74_820, "Rodgers et al. 2017: the ensemble with its approximate simulator"),
        ("ensemble", 102_238, "Rodgers et al. 2017: the ensemble with the emulator as its model"),
    ),
    "atari": (
        ("Agent57", 63_994, "learned from play; 108,000 frames, no sticky actions"),
        ("MuZero", 243_401, "learned from play; 108,000 frames, no sticky actions"),
    ),
}


def open_folder(folder: Path, say: Callable[[str], None] = print) -> ResultsFile:
    """The results file of a new or resumed run. Other programs' files are never replaced."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{folder} is a file. Give a folder as --out.")
    if not (folder / RESULTS).exists():
        for name in (GAMES, SUMMARY, PAGE):
            if (folder / name).exists():
                raise FileExistsError(f"{folder / name} would be replaced. Give another --out.")
    folder.mkdir(parents=True, exist_ok=True)
    return ResultsFile(folder / RESULTS, say)


def write_report(folder: Path, standings: list[Standing], conditions: Conditions) -> str | None:
    """Write each file that can be written. Returns why the page has no charts, if it has none."""
    games = _game_rows(standings)
    summary = [{"planner": standing.name} | standing.figures() for standing in standings]
    failures = Failures()
    for name, rows in (GAMES, games), (SUMMARY, summary):
        with failures.held_back():
            write_output(folder / name, _as_csv(rows))
    console = conditions.game_edition.console
    caveat = ", not of the real machine" if console.runs_model else ""
    published = PUBLISHED.get(conditions.edition, ())
    try:
        from mspacbot.lab.tournament.charts import draw_charts

        charts, problem = draw_charts(standings, [row[:2] for row in published]), None
    except MissingExtraError as error:
        charts, problem = [], str(error)
    parts = [
        f"<p>Games of {console.name}{caveat}, played {conditions}.</p>",
        table(HEADINGS, (standing.cells() for standing in standings)),
        table(PAIR_HEADINGS, pair_cells(standings)) if len(standings) > 1 else "",
        *(
            f"<p>{html.escape(line)}</p>"
            for line in (*shares_taken(standings), *changes(standings))
        ),
        *(f'<h2>{title}</h2><img alt="{title}" src="{source}">' for title, source in charts),
        f"<p>{html.escape(problem)}</p>" if problem else "",
        "<h2>The papers' figures</h2><p>These were measured by their authors, not here.</p>",
        table(("planner", "mean", "source"), ((p, f"{m:,}", s) for p, m, s in published)),
        "<h2>Parameters</h2>",
        table(("planner", "parameters"), ((s.name, _params(s)) for s in standings)),
        "<h2>Games</h2>",
        table(games[0], (row.values() for row in games)),
    ]
    with failures.held_back():
        write_output(folder / PAGE, page("mspacbot tournament", parts))
    failures.raise_all()
    return problem


def _params(standing: Standing) -> str:
    params = standing.results[-1].match.params if standing.results else {}
    return ", ".join(f"{name} = {value}" for name, value in params.items())


def _game_rows(standings: list[Standing]) -> list[dict[str, Any]]:
    return [
        {
            "planner": standing.name,
            "seed": game.match.seed,
            "score": None if game.error else game.score,
            "level": None if game.error else game.level,
            "frames": None if game.error else game.frames,
            "end": game.end,
            "death_levels": " ".join(str(death.level) for death in game.deaths),
            "death_frames": " ".join(str(death.frame) for death in game.deaths),
            "decisions": game.decisions,
            "seconds": round(game.seconds, 3),
            "error": game.error,
            **asdict(game.counts),
        }
        for standing in standings
        for game in standing.results
    ]


def _as_csv(rows: Sequence[dict[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*rows[0], "version"])
    writer.writerows([*map(inert, row.values()), VERSION] for row in rows)
    return text.getvalue()
