"""A tournament's files: two CSV tables and a self-contained HTML page."""

import csv
import html
import io
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from mspacbot.errors import Failures
from mspacbot.extras import MissingExtraError
from mspacbot.formats.pages import page, table
from mspacbot.formats.text_files import inert
from mspacbot.lab.tournament.charts import draw_charts
from mspacbot.lab.tournament.conditions import Conditions
from mspacbot.lab.tournament.results_file import ResultsFile
from mspacbot.lab.tournament.standings import (
    HEADINGS,
    PAIR_HEADINGS,
    Standing,
    old_rules_warnings,
    pair_cells,
    shares_taken,
)
from mspacbot.outputs import write_output

FILES = RESULTS, GAMES, SUMMARY, PAGE = "games.jsonl", "games.csv", "summary.csv", "report.html"
VERSION = 2
"""The format of the CSV files, which is in the last column of each row."""


class Published(NamedTuple):
    """A mean score from a paper."""

    planner: str
    """By our name for it, if we have it."""
    mean: int
    source: str


PUBLISHED = {
    "arcade": (
        Published("tree", 23_767, "Foderaro et al. 2016: a decision tree, reading the screen"),
        Published("mcts", 58_058, "Rodgers et al. 2017: MCTS, reading the emulator's memory"),
        Published(
            "ensemble", 74_820, "Rodgers et al. 2017: the ensemble with its approximate simulator"
        ),
        Published(
            "ensemble", 102_238, "Rodgers et al. 2017: the ensemble with the emulator as its model"
        ),
    ),
    "atari": (
        Published("Agent57", 63_994, "learned from play; 108,000 frames, no sticky actions"),
        Published("MuZero", 243_401, "learned from play; 108,000 frames, no sticky actions"),
    ),
}
"""By edition."""


def open_folder(folder: Path, say: Callable[[str], None] = print) -> ResultsFile:
    """Open the results file of a new or resumed run. `say` takes warnings for the user.

    A folder with no results file is refused if the report would replace anything in it.
    """
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{folder} is a file. Give a folder as --out.")
    if not (folder / RESULTS).exists():
        for name in (GAMES, SUMMARY, PAGE):
            if (folder / name).exists():
                raise FileExistsError(f"{folder / name} would be replaced. Give another --out.")
    folder.mkdir(parents=True, exist_ok=True)
    return ResultsFile(folder / RESULTS, say)


def write_report(folder: Path, standings: list[Standing], conditions: Conditions) -> str | None:
    """Write the two tables and the page. If one fails, the others are written before it raises.

    Args:
        folder: Where the files go.
        standings: The entrants, of whom at least one must have a result.
        conditions: What their games shared.

    Returns:
        Why the page has no charts, if matplotlib is missing, and otherwise None.
    """
    summary = [{"planner": standing.name} | standing.figures() for standing in standings]
    failures = Failures()
    for name, rows in (GAMES, _game_rows(standings)), (SUMMARY, summary):
        with failures.held_back():
            write_output(folder / name, _as_csv(rows))
    means = [(paper.planner, paper.mean) for paper in PUBLISHED.get(conditions.edition, ())]
    try:
        charts, why_no_charts = draw_charts(standings, means), None
    except MissingExtraError as error:
        charts, why_no_charts = [], str(error)
    with failures.held_back():
        write_output(folder / PAGE, _page(standings, conditions, charts, why_no_charts))
    failures.raise_all()
    return why_no_charts


def _page(
    standings: list[Standing],
    conditions: Conditions,
    charts: list[tuple[str, str]],
    why_no_charts: str | None,
) -> str:
    """The report as HTML. `charts` is the result of `draw_charts`."""
    console = conditions.game_edition.console
    caveat = ", not of the real machine" if console.runs_model else ""
    notes = shares_taken(standings) + old_rules_warnings(standings)
    published = [
        (paper.planner, f"{paper.mean:,}", paper.source)
        for paper in PUBLISHED.get(conditions.edition, ())
    ]
    games = _game_rows(standings)
    parts = [
        f"<p>Games of {console.name}{caveat}, played {conditions}.</p>",
        table(HEADINGS, (standing.cells() for standing in standings)),
        table(PAIR_HEADINGS, pair_cells(standings)) if len(standings) > 1 else "",
        *(f"<p>{html.escape(note)}</p>" for note in notes),
        *(f'<h2>{title}</h2><img alt="{title}" src="{url}">' for title, url in charts),
        f"<p>{html.escape(why_no_charts)}</p>" if why_no_charts else "",
        "<h2>The papers' figures</h2><p>These were measured by their authors, not here.</p>",
        table(("planner", "mean", "source"), published),
        "<h2>Parameters</h2>",
        table(("planner", "parameters"), ((each.name, _params(each)) for each in standings)),
        "<h2>Games</h2>",
        table(games[0].keys(), (row.values() for row in games)),
    ]
    return page("mspacbot tournament", parts)


def _params(standing: Standing) -> str:
    """The parameters of an entrant's last game, as text."""
    params = standing.results[-1].match.params if standing.results else {}
    return ", ".join(f"{name} = {value}" for name, value in params.items())


def _game_rows(standings: list[Standing]) -> list[dict[str, Any]]:
    """A row for every game, crashed ones included."""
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
    """Rows that all have the same keys, with no cell that a spreadsheet would run as a formula."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*rows[0], "version"])
    writer.writerows([*map(inert, row.values()), VERSION] for row in rows)
    return text.getvalue()
