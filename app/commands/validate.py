"""`mspacbot validate`."""

from pathlib import Path
from typing import Annotated

import typer

from .common import JsonOption, report


def validate(
    trace: Annotated[Path, typer.Argument(help="A trace, or a file from `replay --states`.")],
    model: Annotated[str, typer.Option(metavar="arcade|paper", help="The model.")] = "arcade",
    as_json: JsonOption = False,
) -> None:
    """Measure how well a model predicts the ghosts: Foderaro's Table IV."""
    from mspacbot.lab.validation.traces import validate

    result = validate(trace, model)
    report(result.to_json(), result.to_text(), as_json)
