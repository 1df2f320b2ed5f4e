"""Which game a dump shows, where in its pictures and in which colours; or why it shows none."""

import math
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from mspacbot.capture import CaptureError, Frame, Picture, open_dump
from mspacbot.capture.live.box import Box
from mspacbot.editions import looks_rgb
from mspacbot.editions.base import Edition, Vision
from mspacbot.editions.causes import find_games, why_unread
from mspacbot.model.observation import Observation, Phase, Problem
from mspacbot.precompile import load_vision
from mspacbot.progress import share_bar_if_slow

SEARCH_MINUTES = 10
"""A dump must show the game within this much of its own time."""
LONGEST_STRIDE = 60
_SLOW_SECONDS = 4  # The search shows its progress after this long, which a quick find stays under.

# The search's work is counted in decoded pixels, of which a core manages some 200 million a second.
_WORK_OF_A_LOOK = 8  # Searching a picture takes about so many times as long as decoding it.
_LEAST_WORK = 2e9
_WORK_PER_BYTE = 10_000
"""What each byte of a file adds to `_LEAST_WORK`. Video of a screen has some 1,000 pixels a byte,
so it meets `SEARCH_MINUTES` first. A vast canvas on which nothing is drawn has a million."""
_LISTED = 3
_WITNESSES = 3  # pictures that are asked why there is no game


@dataclass(frozen=True)
class View:
    """What is done to each picture of a dump before it is read."""

    region: Box | None = None
    swapped: bool = False
    """Whether red and blue must change places."""

    def apply(self, picture: Picture) -> Picture:
        if self.region:
            x, y, width, height = self.region.overlap(Box(0, 0, *picture.shape[1::-1]))
            inside = picture[y : y + height, x : x + width]
            picture = inside if inside.size else np.zeros_like(picture)
        return np.ascontiguousarray(picture[..., 2::-1] if self.swapped else picture)

    def frames(self, frames: Iterable[Frame]) -> Iterator[Frame]:
        return (replace(frame, picture=self.apply(frame.picture)) for frame in frames)


@dataclass(frozen=True)
class Found:
    """The game in a dump."""

    source: Path
    edition: Edition
    first: int
    """The picture in which it was found."""
    view: View = View()
    warnings: list[str] = field(default_factory=list)


def find_edition(source: Path, editions: Sequence[Edition]) -> tuple[Edition, int]:
    """The one that the dump shows, and the picture where. Any other dump is refused with why."""
    found = find_game(source, editions)
    return found.edition, found.first


def find_game(source: Path, editions: Sequence[Edition], region: Box | None = None) -> Found:
    """Look in a sample of the pictures, until one has a maze. Other screens are second best."""
    search, where = _Search(source, editions, region), str(source)
    limits, notes = _Limits(source, editions[0].frames_per_second), []
    bar = share_bar_if_slow("Looking for the game in the dump", _SLOW_SECONDS)
    with open_dump(source) as dump, bar as show:
        try:
            for index, frame in _samples(dump):
                if index == 0 and region:
                    _check_region(source, region, frame.picture)
                if found := search.look(index, frame.picture):
                    return found
                limits.note_look(index, frame)
                show(min(max(limits.share_of_time, limits.share_of_work), 1))
                if limits.share_of_time > 1:
                    where = f"the first {SEARCH_MINUTES} minutes of {source}"
                    break
                if limits.share_of_work > 1:
                    where = f"the first {index + 1:,} pictures of {source}"
                    notes.append(_too_large(frame.picture))
                    break
        except CaptureError:
            if not search.second_best():  # else the replay will meet it, with its rows written
                raise
    if found := search.second_best():
        return found
    where = f"that --region of {where}" if region else where
    sentences = [f"No game found in {where}.", *notes, *search.cause(), *dump.warnings]
    raise CaptureError(" ".join(sentences))


class _Limits:
    """How much the search has used of the dump's own time and of the work that it is allowed."""

    def __init__(self, source: Path, frames_per_second: float) -> None:
        self._rate = frames_per_second
        # In a folder each picture is a file, so no picture comes for nothing.
        size = source.stat().st_size if source.is_file() else math.inf
        self._most_work = _LEAST_WORK + _WORK_PER_BYTE * size
        self._decoded = 0  # pictures
        self._start: float | None = None
        self.share_of_time = self.share_of_work = 0.0

    def note_look(self, index: int, frame: Frame) -> None:
        """This picture has been searched, and all before it decoded."""
        clock = index / self._rate if frame.time is None else frame.time
        self._start = clock if self._start is None else self._start
        self.share_of_time = (clock - self._start) / (60 * SEARCH_MINUTES)
        pictures, self._decoded = index + 1 - self._decoded, index + 1
        work = (pictures + _WORK_OF_A_LOOK) * math.prod(frame.picture.shape[:2])
        self.share_of_work += work / self._most_work


def _too_large(picture: Picture) -> str:
    height, width = picture.shape[:2]
    return (
        f"At {width}x{height}, they are too large to search further: if the game comes later, "
        "cut off the start or crop them."
    )


class _Search:
    def __init__(self, source: Path, editions: Sequence[Edition], region: Box | None) -> None:
        self._source, self._editions, self._region = source, editions, region
        self._visions: dict[tuple[Edition, View], Vision] = {}
        self._title: Found | None = None
        self._cartoon: Found | None = None
        self._problems: Counter[Problem] = Counter()
        self._lit: deque[Picture] = deque(maxlen=_WITNESSES)

    def second_best(self) -> Found | None:
        """Pac-Man has intermissions too, so they count only if nothing speaks against them."""
        return self._title or (None if self._problems else self._cartoon)

    def cause(self) -> list[str]:
        """Why there is no game, if that can be told. "Another game" is the last resort."""
        told = Counter(filter(None, map(why_unread, self._lit)))
        other = [Problem.OTHER_GAME] * bool(told.pop(Problem.OTHER_GAME, 0))
        causes = [problem for problem, _ in (told or self._problems).most_common(1)] or other
        games = len(find_games(self._lit[-1])) if self._lit else 0
        tiled = f"It shows {games} games, of which --region chooses one."
        return [problem.message for problem in causes] + [tiled] * (games > 1)

    def look(self, index: int, whole: Picture) -> Found | None:
        """The game, if this picture has its maze."""
        rgb = looks_rgb(plain := View(self._region).apply(whole))
        if plain.any():
            self._lit.append(plain)
        orders = (False, True) if rgb is None else (True, False) if rgb else (False,)
        for swapped in orders:
            view = View(self._region, swapped)
            picture = view.apply(whole)
            for edition in self._editions:
                seen = self._read(edition, view, picture)
                if seen.phase and seen.maze:
                    return _first_game(self._found(edition, index, view), picture)
                if swapped == orders[0] and seen.phase is Phase.INTERMISSION:
                    self._cartoon = self._cartoon or self._found(edition, index, view)
                elif swapped == orders[0] and seen.phase not in (None, Phase.BOOT):
                    self._title = self._title or self._found(edition, index, view)
                if swapped == orders[0] and seen.problem:
                    self._problems[seen.problem] += 1
        return None

    def _read(self, edition: Edition, view: View, picture: Picture) -> Observation:
        if (edition, view) not in self._visions:
            load_vision(edition)
            self._visions[edition, view] = edition.new_vision()
        return self._visions[edition, view].read(picture, LONGEST_STRIDE)

    def _found(self, edition: Edition, index: int, view: View) -> Found:
        swapped = f"{self._source} has red and blue swapped: read it as RGB, going by its colours."
        return Found(self._source, edition, index, view, [swapped] * view.swapped)


def _first_game(found: Found, picture: Picture) -> Found:
    """Narrow the view to one game, if the picture has several."""
    if len(games := find_games(picture)) < 2:
        return found
    x, y = found.view.region[:2] if found.view.region else (0, 0)
    first, *others = (Box(*map(round, box)).moved(max(x, 0), max(y, 0)) for box in games)
    regions = [f"{max(x, 0)},{max(y, 0)},{w},{h}" for x, y, w, h in (first, *others[:_LISTED])]
    warning = (
        f"{found.source} shows {len(games)} games: read the one at {regions[0]}. "
        f"Choose another with --region {' or '.join(regions[1:])}{' ...' * (len(others) > _LISTED)}"
    )
    view = replace(found.view, region=first)
    return replace(found, view=view, warnings=[*found.warnings, warning])


def _check_region(source: Path, region: Box, picture: Picture) -> None:
    height, width = picture.shape[:2]
    if not region.overlap(Box(0, 0, width, height)).area:
        raise CaptureError(f"--region is outside the pictures of {source}, {width}x{height}.")


def _samples(frames: Iterable[Frame]) -> Iterator[tuple[int, Frame]]:
    """The first frames, then ever fewer down to one a second, and the last; each with its index."""
    due, passed = 0, None
    for index, frame in enumerate(frames):
        passed = index, frame
        if index == due:
            yield passed
            due, passed = due + min(1 + index // 4, LONGEST_STRIDE), None
    if passed:
        yield passed
