"""Reading one dump several times, without decoding the start of a video for each time."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Self

from mspacbot.capture.files.decoding import Decoding
from mspacbot.capture.files.dump import Dump
from mspacbot.capture.files.video import start_decoding


class Passes:
    """Opens a dump for one *pass* after another, each from its first picture.

    A video's decoder lives on between them, and works ahead. A pass that has read so little that
    the decoder's ring still holds it all costs the next pass nothing. After a longer one, another
    decoder starts.

    A picture may be overwritten by the next, so whoever keeps one must copy it.
    """

    def __init__(self) -> None:
        self._decoding: Decoding | None = None

    def open(self, path: Path) -> Dump:
        """As `open_dump`. The path must be the same each time, and the last pass be closed."""
        return Dump(path, partial(self._decode, is_last=False))

    def open_last(self, path: Path) -> Dump:
        """The same if no other pass will follow, so that nothing is kept for one."""
        return Dump(path, partial(self._decode, is_last=True))

    def close(self) -> None:
        if self._decoding:
            self._decoding.close()
        self._decoding = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def _decode(self, path: Path, is_last: bool) -> Iterator[Decoding]:
        if self._decoding is None or not self._decoding.rewind():
            self.close()
            self._decoding = start_decoding(path, lends=True)
        self._decoding.keep_start(not is_last)
        try:
            yield self._decoding
        finally:
            if is_last:
                self.close()
