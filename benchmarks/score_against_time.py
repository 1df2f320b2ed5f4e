"""Draws a tournament's mean scores against thinking time, from the folder given as its --out.

python benchmarks/score_against_time.py results docs/score-against-time.png
"""

import argparse
from pathlib import Path

from matplotlib.figure import Figure

from mspacbot.lab.tournament.charts import draw_costs
from mspacbot.lab.tournament.match import Result
from mspacbot.lab.tournament.report import RESULTS
from mspacbot.lab.tournament.standings import Standing


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("picture", type=Path)
    options = parser.parse_args()
    standings: dict[str, Standing] = {}
    for line in (options.folder / RESULTS).read_text(encoding="utf-8").splitlines():
        game = Result.from_json(line)
        standings.setdefault(game.match.planner, Standing(game.match.planner)).add(game)
    figure = Figure((7, 3.6), layout="constrained")
    draw_costs(figure.subplots(), list(standings.values()))
    figure.savefig(options.picture, dpi=90)


if __name__ == "__main__":
    main()
