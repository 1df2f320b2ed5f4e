"""Optional dependencies."""

import importlib.util

from mspacbot.errors import UsageError


class MissingExtraError(UsageError):
    """A feature needs a package that is not installed."""


def require(module: str, extra: str, purpose: str) -> None:
    if importlib.util.find_spec(module) is None:
        raise MissingExtraError(
            f"{purpose} needs the package {module}. Install mspacbot with its `{extra}` extra: "
            f'pip install ".[{extra}]" in the checkout.'
        )
