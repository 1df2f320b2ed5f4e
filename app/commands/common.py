"""Options and output that several commands share."""

import json
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

DEFAULT_PLANNER = "search"

JsonOption = Annotated[
    bool, typer.Option("--json", help="Print the result as one JSON object on standard output.")
]
PlannerOption = Annotated[
    str,
    typer.Option(
        "--planner",
        metavar="NAME",
        help="search, tree, ensemble, mcts, reactive, mocart, mocart-ras, mocart-cas, mg-mocart, "
        "or package.module:Class for your own.",
    ),
]
ParamsOption = Annotated[
    Path | None,
    typer.Option("--params", metavar="FILE", help="The planner's parameters, as `tune` writes."),
]


def read_params(path: Path | None, planner: str) -> dict[str, Any] | None:
    """The parameters that `--params` names, or None without it."""
    if path is None:
        return None
    from mspacbot.lab.params import load_params

    return load_params(path, planner)


def say(message: str) -> None:
    """Tell the user of progress, on standard error."""
    print(message, file=sys.stderr, flush=True)


def report(result: Mapping[str, Any], text: str, as_json: bool) -> None:
    """Print a command's result on standard output: `result` under `--json`, else `text`."""
    print(json.dumps(result) if as_json else text, flush=True)
