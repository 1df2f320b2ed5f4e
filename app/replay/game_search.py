"""Which game a dump shows, where in its pictures and in which colours; or why it shows none.

A sample of the pictures is read by every edition's vision, and with red and blue swapped too where
the colours suggest that. The first picture with a maze settles it. If there is none, a title screen
will do, and as a last resort an intermission. The search gives up after `SEARCH_MINUTES` of the
dump, or after an amount of work that depends on the file's size, and then says what it saw instead.
"""

import math
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mspacbot.capture import CaptureError, Frame, Picture, open_dump
from mspacbot.capture.files.dump import Opener
from mspacbot.capture.live.box import Box
from mspacbot.editions import looks_rgb
from mspacbot.editions.base import Edition, Vision
from mspacbot.editions.causes import find_games, find_title_beside_pac_man, why_unread
from mspacbot.model.observation import Observation, Phase, Problem
from mspacbot.progress import share_bar_if_slow
from mspacbot.rehearsal import load_vision

SEARCH_MINUTES = 10
"""A dump must show the game within this much of its own time."""
LONGEST_STRIDE = 60
"""The most pictures from one that is searched to the next. No life is over in so short a time."""
_STRIDE_GROWTH = 4  # The stride grows by one for so many pictures, so a short dump is well sampled.
_SLOW_SECONDS = 4  # The search shows its progress after this long, which a quick find stays under.

# The search's work is counted in decoded pixels, of which a core manages some 200 million a second.
_WORK_OF_A_SEARCH = 8  # Searching a picture takes about so many times as long as decoding it.
_LEAST_WORK = 2e9  # This is some ten seconds, which even the smallest file is allowed.
_WORK_PER_BYTE = 10_000
"""What each byte of a file adds to `_LEAST_WORK`. Video of a screen has some 1,000 pixels a byte,
so it meets `SEARCH_MINUTES` first. A vast canvas on which nothing is drawn has a million."""
_MOST_REGIONS_LISTED = 3  # A message names so many other games of a picture that has several.
_PICTURES_DIAGNOSED = 3  # So many of the last pictures are examined for why there is no game.
_PAC_MAN = Problem.PAC_MAN, Problem.PAC_MAN_TITLE


@dataclass(frozen=True)
class View:
    """What is done to each picture of a dump before it is read."""

    region: Box | None = None
    """The part to cut out, if not all of it."""
    swapped: bool = False
    """Whether red and blue must change places."""

    def apply(self, picture: Picture) -> Picture:
        """Cut the region out of a picture, and exchange its red and blue if they are swapped."""
        if self.region:
            x, y, width, height = self.region.overlap(Box(0, 0, *picture.shape[1::-1]))
            inside = picture[y : y + height, x : x + width]
            # A dump's pictures may change size, and leave the region outside. Those read as black.
            picture = inside if inside.size else np.zeros_like(picture)
        return np.ascontiguousarray(picture[..., 2::-1] if self.swapped else picture)

    @property
    def corner(self) -> tuple[int, int]:
        """Where the picture that `apply` gives begins in the whole picture, as x and y."""
        return (max(self.region.x, 0), max(self.region.y, 0)) if self.region else (0, 0)

    def narrowed(self, box: Box) -> "View":
        """The view of only a box of the picture that `apply` gives."""
        return replace(self, region=box.moved(*self.corner))

    def frames(self, frames: Iterable[Frame]) -> Iterator[Frame]:
        """The same frames, with `apply` done to each picture."""
        return (replace(frame, picture=self.apply(frame.picture)) for frame in frames)


@dataclass(frozen=True)
class Found:
    """The game in a dump."""

    source: Path
    edition: Edition
    first: int
    """The number of the picture in which it was found."""
    view: View = View()
    other_games: tuple[Box, ...] = ()
    """Where that picture has other mazes of Ms. Pac-Man, which are not read."""
    is_beside_pac_man: bool = False
    """Whether that picture has Pac-Man too, which the view leaves out."""

    @property
    def warnings(self) -> list[str]:
        """What the user should know of the view."""
        source, region, others = self.source, self.view.region, self.other_games
        warnings = []
        if self.view.swapped:
            warnings.append(
                f"{source} has red and blue swapped: read it as RGB, going by its colours."
            )
        if region and others:
            choices = " or ".join(map(_as_option, others[:_MOST_REGIONS_LISTED]))
            and_more = " ..." if len(others) > _MOST_REGIONS_LISTED else ""
            warnings.append(
                f"{source} shows {1 + len(others)} games: read the one at {_as_option(region)}. "
                f"Choose another with --region {choices}{and_more}"
            )
        if region and self.is_beside_pac_man:
            warnings.append(
                f"{source} shows Pac-Man, which is another game, beside Ms. Pac-Man's title "
                f"screen: read only hers, at {_as_option(region)}."
            )
        return warnings


def find_edition(source: Path, editions: Sequence[Edition]) -> tuple[Edition, int]:
    """The edition that a dump shows, and the number of the picture where. See `find_game`."""
    found = find_game(source, editions)
    return found.edition, found.first


def find_game(
    source: Path, editions: Sequence[Edition], region: Box | None = None, opener: Opener = open_dump
) -> Found:
    """Find the game in a dump, or raise a `CaptureError` that says why there is none.

    Args:
        source: The dump's file or folder.
        editions: The editions that it may show, likeliest first.
        region: The part of each picture to search, if not all of it.
        opener: What opens the dump.
    """
    search, where = _Search(source, editions, region), str(source)
    limits, notes = _Limits(source, editions[0].frames_per_second), []
    bar = share_bar_if_slow("Looking for the game in the dump", _SLOW_SECONDS)
    with opener(source) as dump, bar as show:
        try:
            for index, frame in _samples(dump):
                if index == 0 and region:
                    _check_region(source, region, frame.picture)
                if found := search.try_picture(index, frame.picture):
                    return found
                limits.note_search(index, frame)
                show(min(max(limits.share_of_time, limits.share_of_work), 1))
                if limits.share_of_time > 1:
                    where = f"the first {SEARCH_MINUTES} minutes of {source}"
                    break
                if limits.share_of_work > 1:
                    where = f"the first {index + 1:,} pictures of {source}"
                    notes.append(_too_large(frame.picture))
                    break
        except CaptureError:
            # If the dump is worth replaying, the replay will meet the damage with its rows written.
            if not search.second_best():
                raise
    if found := search.second_best():
        return found
    where = f"that --region of {where}" if region else where
    sentences = [f"No game found in {where}.", *notes, *search.cause(), *dump.warnings]
    raise CaptureError(" ".join(sentences))


def find_in_picture(
    source: Path, picture: Picture, editions: Sequence[Edition]
) -> Found | Problem | None:
    """The game in one picture, which is from the file `source`; or else why there is none.

    It is None for a blank picture.
    """
    search = _Search(source, editions, region=None)
    return search.try_picture(0, picture) or search.second_best() or search.problem()


class _Limits:
    """How much the search has used of the dump's own time and of the work that it is allowed."""

    def __init__(self, source: Path, frames_per_second: float) -> None:
        self._rate = frames_per_second
        # In a folder each picture is a file, so no picture comes for nothing.
        size = source.stat().st_size if source.is_file() else math.inf
        self._most_work = _LEAST_WORK + _WORK_PER_BYTE * size
        self._pictures_decoded = 0
        self._start: float | None = None
        self.share_of_time = self.share_of_work = 0.0

    def note_search(self, index: int, frame: Frame) -> None:
        """This picture has been searched, and all before it decoded."""
        clock = index / self._rate if frame.time is None else frame.time
        self._start = clock if self._start is None else self._start
        self.share_of_time = (clock - self._start) / (60 * SEARCH_MINUTES)
        pictures, self._pictures_decoded = index + 1 - self._pictures_decoded, index + 1
        work = (pictures + _WORK_OF_A_SEARCH) * math.prod(frame.picture.shape[:2])
        self.share_of_work += work / self._most_work


def _too_large(picture: Picture) -> str:
    height, width = picture.shape[:2]
    return (
        f"At {width}x{height}, they are too large to search further: if the game comes later, "
        "cut off the start or crop them."
    )


class _Search:
    """Tries one picture after another, and remembers what it saw in those that had no maze."""

    def __init__(self, source: Path, editions: Sequence[Edition], region: Box | None) -> None:
        self._source, self._editions, self._region = source, editions, region
        self._visions: dict[tuple[Edition, View], Vision] = {}
        self._first_title: Found | None = None
        self._first_intermission: Found | None = None
        self._title_beside_pac_man: Found | None = None
        self._problems: Counter[Problem] = Counter()
        self._last_not_black: deque[Picture] = deque(maxlen=_PICTURES_DIAGNOSED)

    def try_picture(self, index: int, whole: Picture) -> Found | None:
        """The game, if the picture with this number has its maze."""
        unswapped = View(self._region).apply(whole)
        if unswapped.any():
            self._last_not_black.append(unswapped.copy())
        views = self._views_to_try(unswapped)
        for view in views:
            picture = view.apply(whole)
            for edition in self._editions:
                seen = self._read(edition, view, picture)
                found = Found(self._source, edition, index, view)
                if seen.phase and seen.maze:
                    return _first_game(found, picture)
                # Only a maze is evidence enough for the less likely order of the colours.
                if view is views[0]:
                    self._remember(seen, found, picture)
        return None

    def second_best(self) -> Found | None:
        """The game, if some screen other than its maze was seen."""
        # Pac-Man has intermissions too, so one counts only if nothing speaks against it.
        intermission = None if self._problems else self._first_intermission
        return self._first_title or self._title_beside_pac_man or intermission

    def problem(self) -> Problem | None:
        """Why there is no game, if that can be told."""
        diagnoses = Counter(filter(None, map(why_unread, self._last_not_black)))
        # Nearly anything can pass for another game, so that is the last resort.
        last_resort = Problem.OTHER_GAME if diagnoses.pop(Problem.OTHER_GAME, 0) else None
        counts = diagnoses or self._problems
        return counts.most_common(1)[0][0] if counts else last_resort

    def cause(self) -> list[str]:
        """Sentences on why there is no game, if that can be told."""
        sentences = [problem.message] if (problem := self.problem()) else []
        if self._last_not_black and (games := len(find_games(self._last_not_black[-1]))) > 1:
            sentences.append(f"It shows {games} games, of which --region chooses one.")
        return sentences

    def _views_to_try(self, picture: Picture) -> list[View]:
        """A view for each order that a picture's colours may be in, the likelier first."""
        as_it_is, swapped = View(self._region), View(self._region, swapped=True)
        is_rgb = looks_rgb(picture)
        if is_rgb is None:
            return [as_it_is, swapped]
        return [swapped, as_it_is] if is_rgb else [as_it_is]

    def _remember(self, seen: Observation, found: Found, picture: Picture) -> None:
        if seen.phase is Phase.INTERMISSION:
            self._first_intermission = self._first_intermission or found
        elif seen.phase not in (None, Phase.BOOT):
            self._first_title = self._first_title or found
        if seen.problem:
            self._problems[seen.problem] += 1
        if seen.problem in _PAC_MAN and not self._title_beside_pac_man:
            if box := find_title_beside_pac_man(picture):
                view = found.view.narrowed(Box(*map(round, box)))
                self._title_beside_pac_man = replace(found, view=view, is_beside_pac_man=True)

    def _read(self, edition: Edition, view: View, picture: Picture) -> Observation:
        if (edition, view) not in self._visions:
            load_vision(edition)
            self._visions[edition, view] = edition.new_vision()
        return self._visions[edition, view].read(picture, LONGEST_STRIDE)


def _first_game(found: Found, picture: Picture) -> Found:
    """Narrow the view to the first game that can be read, if the picture has several."""
    if len(games := find_games(picture)) < 2:
        return found

    def can_be_read(box: Box) -> bool:
        return found.edition.new_vision().read(View(box).apply(picture)).maze is not None

    boxes = [Box(*map(round, box)) for box in games]
    first = next(filter(can_be_read, boxes), None)
    if first is None:
        return found
    others = tuple(box.moved(*found.view.corner) for box in boxes if box != first)
    return replace(found, view=found.view.narrowed(first), other_games=others)


def _as_option(box: Box) -> str:
    """A box as `--region` takes it."""
    x, y, width, height = box
    return f"{max(x, 0)},{max(y, 0)},{width},{height}"


def _check_region(source: Path, region: Box, picture: Picture) -> None:
    height, width = picture.shape[:2]
    if not region.overlap(Box(0, 0, width, height)).area:
        raise CaptureError(f"--region is outside the pictures of {source}, {width}x{height}.")


def _samples(frames: Iterable[Frame]) -> Iterator[tuple[int, Frame]]:
    """The first frames, then ever fewer down to one a second, and the last; each with its index."""
    due = 0
    last_skipped = None
    for index, frame in enumerate(frames):
        if index == due:
            yield index, frame
            due += min(1 + index // _STRIDE_GROWTH, LONGEST_STRIDE)
            last_skipped = None
        else:
            last_skipped = index, frame
    if last_skipped:
        yield last_skipped
