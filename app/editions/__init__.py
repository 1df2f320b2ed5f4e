"""The versions of the game. All that differs between them is behind an `Edition`."""

from mspacbot.errors import UsageError

from .arcade import Arcade
from .atari import Atari
from .base import Edition, Picture

DEFAULT = Arcade()
EDITIONS: dict[str, Edition] = {edition.name: edition for edition in (DEFAULT, Atari())}


def edition_named(name: str) -> Edition:
    try:
        return EDITIONS[name.strip().lower()]
    except (KeyError, AttributeError):
        raise UsageError(f"There is no edition {name!r}. Give {' or '.join(EDITIONS)}.") from None


def looks_rgb(picture: Picture) -> bool | None:
    """Whether a picture's channels are RGB, not BGR, by the first edition whose colours tell."""
    verdicts = (edition.looks_rgb(picture) for edition in EDITIONS.values())
    return next((verdict for verdict in verdicts if verdict is not None), None)
