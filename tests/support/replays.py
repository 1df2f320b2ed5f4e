"""`mspacbot replay` in this process, where everything is compiled already."""

import json

from typer.testing import CliRunner

from mspacbot import cli


def run(*words):
    """The command's JSON, and what it said."""
    done = CliRunner().invoke(
        cli.build(), ["replay", *map(str, words), "--json"], catch_exceptions=False
    )
    return json.loads(done.stdout), done.stderr
