"""`mspacbot validate`: test a model against a trace. The work is in `lab/validation/`."""

from pathlib import Path
from typing import Annotated

import typer

from mspacbot.commands.common import JsonOption, report


def validate(
    trace: Annotated[Path, typer.Argument(help="A trace, or a file from `replay --states`.")],
    model: Annotated[
        str | None,
        typer.Option(metavar="arcade|paper|atari", help="By default, that of the file's edition."),
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Measure how well a model predicts a trace: turns, moves, deaths and ghosts eaten."""
    from mspacbot.lab.validation.traces import validate

    result = validate(trace, model)
    report(result.to_json(), result.to_text(), as_json)
