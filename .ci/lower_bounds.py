"""Print constraints that hold each direct dependency at its lower bound, for `make test-lowest`."""

import re
import sys
import tomllib
from itertools import chain
from pathlib import Path


def at_lower_bound(requirement: str) -> str:
    """`av>=14.1,<20; marker` becomes `av==14.1; marker`."""
    parts = re.fullmatch(r"(?P<name>[\w.-]+)>=(?P<bound>[\w.]+)[^;]*(?P<marker>;.*|)", requirement)
    if parts is None:
        sys.exit(f"pyproject.toml gives {requirement!r} no lower bound. Write NAME>=VERSION.")
    return f"{parts['name']}=={parts['bound']}{parts['marker']}"


if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    for requirement in chain(project["dependencies"], *project["optional-dependencies"].values()):
        print(at_lower_bound(requirement))
