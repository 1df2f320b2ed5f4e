"""Each mistake's still and clip: choosing them, storing them, and fitting them all into the page.

They are encoded as soon as a mistake is found, when neither its rank nor the number of mistakes is
known. If they turn out too large together, those of the lesser mistakes are encoded again.
"""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from PIL import Image

from mspacbot.editions import Edition
from mspacbot.model.observation import GHOST_NAMES, Point
from mspacbot.replay.page.clips import ClipBatch
from mspacbot.replay.page.flicker import without_flicker
from mspacbot.replay.review.findings import Mistake, MistakeKind, Shot

WORST_KEPT_WHOLE = 20
"""The footage of so many of the worst mistakes is never made smaller."""

_CLIP_BYTES, _STILL_BYTES = 70_000, 16_000
"""The most for one mistake. Clean pictures take less, and a noisy video's would take far more."""
_STILL_SHARE = 0.33
"""Of the bytes of a mistake whose footage is made smaller, the most that goes to its still."""
_STILL_QUALITIES = 80, 50, 25, 10, 0
"""WebP's, from 100 down. They are tried in turn for a still that is too large without loss."""
_MOST_PICTURES = 160
"""A longer clip keeps only every second or third picture, as its time to encode goes by them."""
_LEAST_GAP_SECONDS = 0.002
"""A picture that follows sooner, as where a dump's clock stands still, is left out of a clip."""


class Subject(NamedTuple):
    """The ghost or the fruit that a mistake is about, as it is in the still."""

    name: str
    place: Point


@dataclass
class Footage:
    """What there is to see of one mistake. Times are seconds from the dump's start."""

    still: bytes | None
    """A WebP picture of the moment of the mistake. It is None if the page had no room for it."""
    still_time: float
    subject: Subject | None
    began: float
    ended: float
    steps: int
    """From the clip's first picture to its last."""
    clip: bytes | None = None
    """An mp4. It is None if there was only one picture, or no room, or the encoder failed."""

    @property
    def size(self) -> int:
        return len(self.still or b"") + len(self.clip or b"")


@dataclass
class Fitted:
    """The footage of the mistakes that a page shows, and what was given up to make it fit."""

    footage: dict[Mistake, Footage] = field(default_factory=dict)
    made_smaller: int = 0
    clips_left_out: int = 0
    failure: str | None = None
    """Why clips could not be made, if some could not."""


class FootageStore:
    """Takes in the pictures of each mistake, and keeps them only encoded."""

    def __init__(self, edition: Edition) -> None:
        self._edition = edition
        self._footage: dict[Mistake, Footage] = {}
        self._clips: ClipBatch[Mistake] = ClipBatch()

    def add(self, mistake: Mistake, shots: Sequence[Shot]) -> None:
        if not shots:
            return
        if self._edition.flickers:
            shots = without_flicker(shots, self._edition)
        still, moving = _still_of(mistake, shots), _for_clip(shots)
        self._footage[mistake] = Footage(
            still=_webp(Image.fromarray(still.picture[..., ::-1]), _STILL_BYTES),
            still_time=still.time,
            subject=_subject_of(mistake, still),
            began=moving[0].time,
            ended=moving[-1].time,
            steps=len(moving) - 1,
        )
        if len(moving) > 1:
            times = [shot.time - moving[0].time for shot in moving]
            self._clips.add_pictures(mistake, [shot.picture for shot in moving], times, _CLIP_BYTES)

    def collect(self, mistakes: Sequence[Mistake]) -> Fitted:
        """Wait for the clips, and return the footage of these mistakes, in their order."""
        for mistake, clip in self._clips.finish().items():
            self._footage[mistake].clip = clip
        footage = {each: self._footage[each] for each in mistakes if each in self._footage}
        return Fitted(footage, failure=self._clips.failure)


def make_fit(fitted: Fitted, most_bytes: int) -> None:
    """Bring footage, which is in the order of rank, down to so many bytes in all."""
    worst_first = list(fitted.footage.values())
    whole, lesser = worst_first[:WORST_KEPT_WHOLE], worst_first[WORST_KEPT_WHOLE:]
    room = most_bytes - sum(footage.size for footage in whole)
    share = _fair_share([footage.size for footage in lesser], room)
    too_large = [footage for footage in lesser if footage.size > share]
    fitted.made_smaller = len(too_large)

    clips: ClipBatch[int] = ClipBatch()
    for number, footage in enumerate(too_large):
        if footage.still and len(footage.still) > (still_bytes := int(share * _STILL_SHARE)):
            footage.still = _webp(Image.open(io.BytesIO(footage.still)), still_bytes)
        if footage.clip and footage.size > share:
            clips.add_smaller(number, footage.clip, share - len(footage.still or b""))
    for number, clip in clips.finish().items():
        too_large[number].clip = clip
    fitted.failure = fitted.failure or clips.failure

    # An encoder may miss its aim. The least mistakes then lose their clips, and last their stills.
    excess = sum(footage.size for footage in worst_first) - most_bytes
    for footage in reversed(worst_first):
        if excess > 0 and footage.clip:
            excess, footage.clip = excess - len(footage.clip), None
            fitted.clips_left_out += 1
    for footage in reversed(worst_first):
        if excess > 0 and footage.still:
            excess, footage.still = excess - len(footage.still), None


def _fair_share(sizes: Sequence[int], room: int) -> int:
    """The highest limit on each size with which they add up to no more than `room`."""
    for number, size in enumerate(sorted(sizes)):
        if size > (share := room // (len(sizes) - number)):
            return max(share, 0)
        room -= size
    return max(sizes, default=0)


def _still_of(mistake: Mistake, shots: Sequence[Shot]) -> Shot:
    """The shot nearest to the mistake that has its ghost or fruit in it, or else the nearest."""
    nearest_first = sorted(shots, key=lambda shot: abs(shot.time - mistake.time))
    return next((shot for shot in nearest_first if _subject_of(mistake, shot)), nearest_first[0])


def _subject_of(mistake: Mistake, shot: Shot) -> Subject | None:
    if mistake.ghost and (ghost := shot.state.ghosts[GHOST_NAMES.index(mistake.ghost)]):
        return Subject(mistake.ghost.title(), (ghost.x, ghost.y))
    if mistake.kind is MistakeKind.FRUIT and (fruit := shot.state.fruit):
        return Subject(fruit.kind.title(), (fruit.x, fruit.y))
    return None


def _for_clip(shots: Sequence[Shot]) -> list[Shot]:
    stride = math.ceil(len(shots) / _MOST_PICTURES)
    kept = [shots[0]]
    for shot in [*shots[stride::stride], shots[-1]]:
        if shot.time - kept[-1].time >= _LEAST_GAP_SECONDS:
            kept.append(shot)
    return kept


def _webp(image: Image.Image, most_bytes: int) -> bytes:
    """The picture at the best quality that fits, or at the worst if none does."""

    def saved(**options: int) -> bytes:
        file = io.BytesIO()
        image.save(file, "WEBP", **options)
        return file.getvalue()

    # Only a picture with the few colours of the game itself is small without loss.
    if image.getcolors() and len(data := saved(lossless=True, method=1, quality=30)) <= most_bytes:
        return data
    for quality in _STILL_QUALITIES:
        if len(data := saved(method=2, quality=quality)) <= most_bytes:
            break
    return data
