"""Telling from one picture of a window which edition it shows, if any."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from mspacbot.capture import Picture
from mspacbot.editions import EDITIONS, Edition, edition_named
from mspacbot.emulators import editions_titled
from mspacbot.errors import UsageError
from mspacbot.model.observation import Observation, Problem

T = TypeVar("T")

OTHER_GAMES = (Problem.PAC_MAN, Problem.PAC_MAN_TITLE)


class Reading(NamedTuple):
    with_maze: Edition | None
    """The edition whose maze is in view."""
    possible: list[Edition]
    """Without a maze, those that the picture does not rule out."""
    problem: Problem | None


def editions_for(name: str | None, likeliest: str | None = None) -> list[Edition]:
    """The edition that the user named, or else all, with the likeliest first."""
    if name is not None:
        return [edition_named(name)]
    return sorted(EDITIONS.values(), key=lambda edition: edition.name != likeliest)


def for_any_edition(editions: Sequence[Edition], make: Callable[[Edition], T]) -> T:
    """Try options before the edition is known: they are wrong if they suit none."""
    errors = []
    for edition in editions:
        try:
            return make(edition)
        except UsageError as error:
            errors.append(error)
    raise errors[0]


def suggested_by(title: str, editions: Sequence[Edition]) -> list[Edition]:
    """Those whose emulators have windows of this title."""
    titled = editions_titled(title)
    return [edition for edition in editions if edition.name in titled]


def refusal(seen: Observation) -> Problem | None:
    """Why no key may answer a picture, if so."""
    return seen.problem if seen.phase is None else None


def read_window(picture: Picture, title: str, editions: Sequence[Edition]) -> Reading:
    from mspacbot.precompile import load_vision

    possible, problems = suggested_by(title, editions) or list(editions), []
    if not picture[..., :3].any():  # A window that is opening is not worth loading a vision for.
        return Reading(None, possible, None)
    for edition in dict.fromkeys([*possible, *editions]):
        load_vision(edition)
        seen = edition.new_vision().read(picture)
        if (problem := refusal(seen)) in OTHER_GAMES:
            return Reading(None, [], problem)
        if problem:
            problems.append(problem)
            possible = [other for other in possible if other is not edition]
        elif seen.maze is not None:
            return Reading(edition, [], None)
    return Reading(None, possible, problems[0] if problems else None)
