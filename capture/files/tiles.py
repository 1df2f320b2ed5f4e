"""Converting and sending only the parts of a video's picture that differ from the last picture.

Between two pictures of a game, all but a few percent of the pixels stay exactly as they were. So
the decoder cuts each frame into *tiles*, and converts to BGR only those that have changed. The
reader pastes them over the last picture, and so always has the whole of it, wherever the game goes.

FFmpeg converts whole frames only. So the tiles are set side by side in a frame of their own, which
is a *batch*. That gives the same colours only if a pixel's colour does not depend on its neighbours
or its place. FFmpeg does not promise so, and each kind of frame is therefore tested first.

Tiles are numbered row by row. A *run* is one row of one tile in one plane, and is moved as a single
value. The frames here are PyAV's, but this module must not import that: see `decoder.py`.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mspacbot.capture.source import Picture

_WIDTH, _HEIGHT = 16, 8
"""Of a tile, in pixels. They divide the usual sizes of video, and a run is a whole 64-bit word or
two."""
_BATCH = 256
"""Tiles in a batch. All batches have one size, as FFmpeg takes long to get ready for another."""
_MOST_SHARE_CHANGED = 0.4
"""With more of its tiles changed, a frame is converted sooner as a whole."""
_LEAST_PIXELS = 150_000
"""So is a frame that is smaller than this."""
_PAUSE_FRAMES = 15
"""After two frames in a row with too many changes, so many are not even compared. One alone is
most often a key frame."""
_FORMATS = "yuv420p", "yuvj420p", "yuv422p", "yuvj422p", "yuv444p", "yuvj444p", "gbrp"
"""Those with three planes of one byte a sample."""

_NUMBER = np.dtype(np.uint32)
_BGR_RUN = np.dtype((np.void, 3 * _WIDTH))

Numbers = NDArray[np.uint32]
"""Shape (batches, `_BATCH`): the numbers of some tiles. The last batch is filled with repeats."""
ToBgr = Callable[[Any], Picture]
"""Converts a frame."""


class ChangedTiles:
    """Is shown each frame of a video in turn, and converts what has changed."""

    def __init__(self, new_converter: Callable[[], ToBgr]) -> None:
        self._new_converter = new_converter
        self._kind: tuple[Any, ...] | None = None
        self._batcher: _Batcher | None = None
        self._last_planes: list[Picture] | None = None
        self._was_busy = False
        """Whether the last comparison found too many changes."""
        self._pause = 0
        self._keeps_copies = False

    def of(self, frame: Any) -> list[NDArray[Any]] | None:
        """The arrays whose bytes, end to end, `paste` takes. None if the whole frame is needed."""
        if (kind := _kind_of(frame)) != self._kind:
            self._kind, self._last_planes = kind, None
            self._batcher = self._tested_batcher(frame)
        if self._batcher is None:
            return None
        last_planes, planes = self._last_planes, _planes(frame)
        self._last_planes = [plane.copy() for plane in planes] if self._keeps_copies else planes
        self._pause -= 1
        if last_planes is None or self._pause >= 0:
            return None
        changed = self._batcher.compare(last_planes, planes)
        tiles = np.flatnonzero(changed)
        if len(tiles) > _MOST_SHARE_CHANGED * changed.size:
            self._pause = _PAUSE_FRAMES if self._was_busy else 0
            self._was_busy = True
            return None
        self._was_busy = False
        numbers = np.resize(tiles.astype(_NUMBER), (-(-len(tiles) // _BATCH), _BATCH))
        return [numbers, *self._batcher.convert(planes, numbers)]

    def keep_copies(self) -> None:
        """From now on hold no frame, but a copy of it.

        The damaged part of a frame may show what its memory last held. Which memory FFmpeg gives
        it depends on the frames that are held.
        """
        self._keeps_copies = True

    def forget(self) -> None:
        """A frame has gone by unseen, so the next is needed whole."""
        self._last_planes = None

    def _tested_batcher(self, frame: Any) -> "_Batcher | None":
        """A batcher for this kind of frame, if it gives noise the colours that it has whole."""
        if not _can_be_tiled(frame):
            return None
        batcher, noise = _Batcher(frame, self._new_converter()), _blank_like(frame)
        chance = np.random.default_rng(0)
        for plane in noise.planes:
            plane.update(chance.bytes(plane.buffer_size))
        whole = np.ascontiguousarray(self._new_converter()(noise))
        last_tile = frame.width * frame.height // (_WIDTH * _HEIGHT) - 1
        numbers = np.linspace(last_tile, 0, _BATCH, dtype=_NUMBER).reshape(1, _BATCH)
        (batch,) = batcher.convert(_planes(noise), numbers)
        pasted = whole.copy()
        paste(numbers.tobytes() + batch.tobytes(), pasted)
        return batcher if np.array_equal(pasted, whole) else None


def paste(data: bytes | memoryview, picture: Picture) -> None:
    """Put what `ChangedTiles.of` gave into the last picture, which must be contiguous."""
    tiles = len(data) // (_NUMBER.itemsize + _HEIGHT * _BGR_RUN.itemsize)
    numbers = np.frombuffer(data, _NUMBER, tiles).reshape(-1, _BATCH)
    across = picture.shape[1] // _WIDTH
    runs = np.frombuffer(data, _BGR_RUN, offset=numbers.nbytes)
    picture.reshape(-1).view(_BGR_RUN).put(_run_indices(numbers, across, _HEIGHT, across), runs)


class _Batcher:
    """Compares and converts the tiles of one kind of frame."""

    def __init__(self, frame: Any, to_bgr: ToBgr) -> None:
        self._to_bgr = to_bgr
        self._down, self._across = frame.height // _HEIGHT, frame.width // _WIDTH
        self._run_bytes = [plane.width // self._across for plane in frame.planes]
        self._batch = _blank_like(frame, (_BATCH * _WIDTH, _HEIGHT))
        self._batch_runs = [runs[:, :_BATCH] for runs in self._runs(_planes(self._batch))]

    def compare(self, old: list[Picture], new: list[Picture]) -> NDArray[np.bool_]:
        """Shape (down, across): whether each tile differs between the planes of two frames."""
        changed = np.zeros((self._down, self._across), bool)
        for before, after, run_bytes in zip(old, new, self._run_bytes, strict=True):
            words = run_bytes // 8
            columns = np.s_[:, : words * self._across]
            differs = before.view(np.uint64)[columns] != after.view(np.uint64)[columns]
            # A run has one flag for each of its words, and those are taken together as one number.
            flags = differs.view(f"u{words}").reshape(self._down, -1, self._across)
            changed |= np.bitwise_or.reduce(flags, axis=1) != 0
        return changed

    def convert(self, planes: list[Picture], numbers: Numbers) -> list[Picture]:
        """A BGR picture for each batch of these tiles."""
        sources = self._runs(planes)
        layouts = [(len(runs) // self._down, runs.shape[1]) for runs in sources]
        indices = {layout: _run_indices(numbers, self._across, *layout) for layout in set(layouts)}
        pictures = []
        for batch in range(len(numbers)):
            for source, layout, target in zip(sources, layouts, self._batch_runs, strict=True):
                # No index is out of range, but only a mode other than "raise" writes in place.
                source.take(indices[layout][batch], out=target, mode="clip")
            pictures.append(np.ascontiguousarray(self._to_bgr(self._batch)))
        return pictures

    def _runs(self, planes: list[Picture]) -> list[NDArray[np.void]]:
        return [plane.view(f"V{size}") for plane, size in zip(planes, self._run_bytes, strict=True)]


def _run_indices(numbers: Numbers, across: int, rows: int, stride: int) -> NDArray[np.intp]:
    """Shape (batches, rows, `_BATCH`): where in a flat plane the runs of some tiles are.

    The plane has tiles `across` it, each of so many `rows`, and `stride` runs in a padded row.
    """
    down, along = np.divmod(numbers[:, None, :], across)
    first_runs = (down * (rows * stride) + along).astype(np.intp)
    return first_runs + np.arange(0, rows * stride, stride)[:, None]


def _kind_of(frame: Any) -> tuple[Any, ...]:
    """All but its pixels that decides how a frame is converted."""
    colours = frame.format.name, frame.colorspace, frame.color_range
    layout = frame.width, frame.height, [plane.line_size for plane in frame.planes]
    return *colours, *layout, frame.rotation, frame.interlaced_frame


def _can_be_tiled(frame: Any) -> bool:
    return bool(
        frame.format.name in _FORMATS
        and frame.width * frame.height >= _LEAST_PIXELS
        and frame.width % _WIDTH == frame.height % _HEIGHT == 0
        and all(_has_whole_runs(plane, frame.width // _WIDTH) for plane in frame.planes)
        and not frame.rotation
        and not frame.interlaced_frame  # FFmpeg may convert its two fields apart.
    )


def _has_whole_runs(plane: Any, across: int) -> bool:
    """Whether a plane's padded rows lie from top to bottom, and each is a whole number of runs."""
    return bool(plane.line_size > 0 and plane.line_size % (plane.width // across) == 0)


def _planes(frame: Any) -> list[Picture]:
    """Views of a frame's planes, with the padding of their rows. They keep the frame alive."""
    return [np.frombuffer(plane, np.uint8).reshape(plane.height, -1) for plane in frame.planes]


def _blank_like(frame: Any, size: tuple[int, int] | None = None) -> Any:
    """A new frame that is converted as this one is, and has its size unless another is given."""
    blank = type(frame)(*(size or (frame.width, frame.height)), frame.format.name)
    blank.colorspace, blank.color_range = frame.colorspace, frame.color_range
    return blank
