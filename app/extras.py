"""Checking for an optional dependency before it is used."""

import importlib.util

from mspacbot.errors import UsageError


class MissingExtraError(UsageError):
    """A feature needs a package that is not installed."""


def require(module: str, extra: str, purpose: str) -> None:
    """Raise `MissingExtraError`, with the command that installs it, if a package is missing.

    Args:
        module: The name by which the package is imported.
        extra: The extra of ours that brings it, as in pyproject.toml.
        purpose: What needs it, as the subject of a sentence.
    """
    if importlib.util.find_spec(module) is None:
        raise MissingExtraError(
            f"{purpose} needs the package {module}. Install mspacbot with its `{extra}` extra: "
            f'pip install ".[{extra}]" in the checkout.'
        )
