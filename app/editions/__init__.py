"""The versions of the game. All that differs between them is behind an `Edition`: see `base`."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from mspacbot.errors import UsageError

from .arcade import Arcade
from .atari import Atari
from .base import Edition, Picture

T = TypeVar("T")

DEFAULT = Arcade()
EDITIONS: dict[str, Edition] = {edition.name: edition for edition in (DEFAULT, Atari())}
"""The one object of each edition, by name. A picture is tried with them in this order."""


def edition_named(name: str) -> Edition:
    """Return the edition of a name in any letter case, or raise `UsageError`."""
    try:
        return EDITIONS[name.strip().lower()]
    except (KeyError, AttributeError):  # The second is for a name that is not even text.
        raise UsageError(f"There is no edition {name!r}. Give {' or '.join(EDITIONS)}.") from None


def editions_for(name: str | None, likeliest: str | None = None) -> list[Edition]:
    """Return only the edition that the user named, or else all, with the likeliest first."""
    if name is not None:
        return [edition_named(name)]
    first = [edition for edition in EDITIONS.values() if edition.name == likeliest]
    return first + [edition for edition in EDITIONS.values() if edition not in first]


def for_any_edition(editions: Sequence[Edition], make: Callable[[Edition], T]) -> T:
    """Return `make(edition)` for the first edition with which it raises no `UsageError`.

    This checks options before the edition is known. They are wrong only if they suit none, and the
    first edition's error is then raised.
    """
    errors = []
    for edition in editions:
        try:
            return make(edition)
        except UsageError as error:
            errors.append(error)
    raise errors[0]


def looks_rgb(picture: Picture) -> bool | None:
    """Whether a picture's channels are RGB and not BGR, or None if no edition's colours tell."""
    for edition in EDITIONS.values():
        if (verdict := edition.looks_rgb(picture)) is not None:
            return verdict
    return None
