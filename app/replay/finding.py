"""Which game a dump shows, and how many of its frames lie between the pictures."""

import statistics
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import islice, pairwise
from pathlib import Path

from mspacbot.capture import CaptureError, Frame, open_dump
from mspacbot.editions.base import Edition, Vision
from mspacbot.model.observation import Phase, Problem
from mspacbot.precompile import load_vision

SEARCH_MINUTES = 10
"""A dump must show the game within this much of its own time."""
LONGEST_STRIDE = 60
PACE_PICTURES = 100  # of play, by which the pace is judged
PACE_SEARCH = 3000  # pictures among which they are looked for
CLOCK_TOLERANCE = 0.25


def find_edition(source: Path, editions: Sequence[Edition]) -> tuple[Edition, int]:
    """The one that the dump shows, and the picture where. Any other dump is refused with why."""

    @cache
    def vision_of(edition: Edition) -> Vision:
        load_vision(edition)
        return edition.new_vision()

    problems: Counter[Problem] = Counter()
    cartoon, where = None, str(source)
    with open_dump(source) as dump:
        for index, frame, seconds in _samples(dump, editions[0].frames_per_second):
            seen = {}
            for edition in editions:
                seen[edition] = vision_of(edition).read(frame.picture, LONGEST_STRIDE)
                if seen[edition].phase and seen[edition].maze:
                    break
            for edition in sorted(seen, key=lambda edition: seen[edition].maze is None):
                if seen[edition].phase is Phase.INTERMISSION:  # which Pac-Man has too
                    cartoon = cartoon or (edition, index)
                elif seen[edition].phase not in (None, Phase.BOOT):
                    return edition, index
            problems.update(state.problem for state in seen.values() if state.problem)
            if seconds > 60 * SEARCH_MINUTES:
                where = f"the first {SEARCH_MINUTES} minutes of {source}"
                break
    if cartoon and not problems:
        return cartoon
    cause = [problem.message for problem, _ in problems.most_common(1)]
    raise CaptureError(" ".join([f"No game found in {where}.", *cause, *dump.warnings]))


def find_pace(source: Path, edition: Edition, first: int) -> int | None:
    """The frames from picture to picture, where play from picture `first` on belies the clock."""
    if type(edition).frames_apart is Edition.frames_apart:
        return None
    vision, seen, times = edition.new_vision(), [], []
    with open_dump(source) as dump:
        for frame in islice(dump, first, first + PACE_SEARCH):
            if (state := vision.read(frame.picture)).phase is Phase.PLAYING:
                seen.append(state)
                times += [] if frame.time is None else [frame.time]
            if len(seen) == PACE_PICTURES:
                break
    apart = edition.frames_apart(seen) if seen else None
    steps = [(later - time) * edition.frames_per_second for time, later in pairwise(times)]
    by_clock = statistics.median(steps or [1])
    return apart if apart and abs(by_clock / apart - 1) > CLOCK_TOLERANCE else None


def _samples(frames: Iterable[Frame], rate: float) -> Iterator[tuple[int, Frame, float]]:
    """The first frames, then ever fewer down to one a second, and the last; each with its age."""
    due, start, passed = 0, None, None
    for index, frame in enumerate(frames):
        clock = index / rate if frame.time is None else frame.time
        start = clock if start is None else start
        passed = index, frame, clock - start
        if index == due:
            yield passed
            due, passed = due + min(1 + index // 4, LONGEST_STRIDE), None
    if passed:
        yield passed
