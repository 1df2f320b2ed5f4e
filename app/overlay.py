"""The overlay, a diagram of what the bot sees and thinks, and the video that shows it.

`draw` makes the diagram for one frame, and `side_by_side` puts the game's picture on its left.
`VideoWriter` writes such pairs into the file of `--video`. The window of `--overlay` is in
`live/overlay_window/`.

It is a diagram on purpose: pale paths on slate, with rings for actors and no walls. It is shown on
the same screen as the game, and vision must never take it for the game.

Colours are BGR. Places and lengths are in the game's pixels, and were chosen by judgement.
"""

import errno
import os
import shutil
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import Protocol, Self, cast

import cv2
import numpy as np

from mspacbot.capture import files
from mspacbot.capture.files.av_process import AvProcess
from mspacbot.capture.source import Picture
from mspacbot.editions import DEFAULT, Edition
from mspacbot.model.observation import Direction, Ghost, Mode, Observation
from mspacbot.outputs import Output, OutputError

Point = tuple[float, float]
Colour = tuple[int, int, int]
Box = tuple[float, float, float, float]
"""A rectangle in a picture: x, y, width and height, in that picture's pixels."""

LIVE_DRAWING_SECONDS = 0.028
"""The least time between two diagrams in live play.

It lies between one frame and two, so that every other frame is drawn even if their times jitter.
"""

SLATE = 100, 78, 66
"""The background. It is too light for vision to take for the game's black."""
PATH = 130, 108, 96
PILL = 205, 195, 190
INK = 235, 230, 228
PAC = 90, 225, 250
FRUIT = 130, 220, 130
BLUE = 250, 150, 110
GHOSTS = (100, 100, 245), (225, 160, 240), (215, 215, 100), (85, 165, 245)
"""The colours of Blinky, Pinky, Inky and Sue. The other tuples of four are in that order too."""
CELL = 175, 150, 135
BRANCH = 150, 235, 170
IN_TIME = FRUIT
LATE = GHOSTS[0]

_CORRIDOR_HALF_WIDTH = 2
_PILL_RADIUS = 0.7
_POWER_PILL_RADIUS = 3
_FRUIT_HALF_SIDE = 3
_ACTOR_RADIUS = 6
_EYES_RADIUS = 3
"""The ring of a ghost that has been eaten."""
_RING_THICKNESS = 1.5
_HEADING_LENGTH = 8
_GHOST_LANES = -3, -2, 2, 3
"""Each ghost's path is shifted by so much, so that several in one corridor all show."""
_TARGET_ARMS = 3, 4, 5, 6
"""The crosses at the ghosts' targets differ in size, so that several at one place all show."""
_FONT_SCALE = 0.26
"""The scale of OpenCV's font for a diagram that is the game's own size."""

_UNIT_VECTORS = {
    Direction.UP: (0, -1),
    Direction.LEFT: (-1, 0),
    Direction.DOWN: (0, 1),
    Direction.RIGHT: (1, 0),
}

VIDEO_ENDINGS = ".mp4", ".mkv", ".avi"
LONGEST_HOLD_FRAMES = 60
"""A longer gap between two pictures, such as a pause, is cut to this second of video."""
SPARE_BYTES = 512 * 1024
"""A video stops when the disk has only this left: room to close it, and for the other outputs."""

_ENCODER = Path(files.__file__).with_name("encoder.py")
# The encoder reads one of these marks for each frame. A new picture's bytes follow its mark.
_NEW_PICTURE = b"N"
_REPEAT_PICTURE = b"R"


class Thoughts(Protocol):
    """What `draw` needs of the result of `Bot.thoughts`."""

    @property
    def targets(self) -> Sequence[Point | None]:
        """Each ghost's target, or None if it has none."""

    @property
    def paths(self) -> Sequence[Sequence[Point]]:
        """Where each ghost is expected to go."""

    @property
    def route(self) -> Sequence[Point]:
        """Where the plan takes Ms. Pac-Man."""

    @property
    def cells(self) -> Sequence[tuple[Point, Point]]:
        """The rectangles that the planner cuts the maze into, each by two opposite corners."""

    @property
    def branches(self) -> Sequence[Sequence[Point]]:
        """The routes that the planner weighed."""


def draw(
    state: Observation,
    thoughts: Thoughts | None = None,
    frame_ms: float | None = None,
    scale: float = 2,
    edition: Edition = DEFAULT,
) -> Picture:
    """Draw the diagram for one frame.

    Args:
        state: What the bot sees: the maze, the pills and the actors.
        thoughts: What it expects, which is drawn as lines under the actors.
        frame_ms: The time that this frame took, which is shown as a bar.
        scale: The diagram's pixels for each of the game's.
        edition: The edition that `state` is of.

    Returns:
        A new BGR picture, `scale` times the size of the edition's screen.
    """
    pills = np.zeros((0, 1), np.int8) if state.pills is None else state.pills.astype(np.int8)
    background = _maze_with_pills(edition, state.maze, pills.tobytes(), pills.shape[1], scale)
    pen = _Pen(background.copy(), scale)
    if thoughts is not None:
        _draw_thoughts(pen, thoughts)
    if fruit := state.fruit:
        half = _FRUIT_HALF_SIDE
        pen.box((fruit.x - half, fruit.y - half), (fruit.x + half, fruit.y + half), FRUIT)
    for ghost, colour in zip(state.ghosts, GHOSTS, strict=True):
        if ghost:
            _draw_ghost(pen, ghost, colour)
    if pac := state.pac:
        pen.ring((pac.x, pac.y), _ACTOR_RADIUS, PAC)
        _draw_heading(pen, (pac.x, pac.y), pac.direction, PAC)
    pen.text(_caption(state), edition.caption_at)
    if frame_ms is not None:
        _draw_time_bar(pen, frame_ms, whole_frame_ms=1000 / edition.frames_per_second)
    return pen.picture


class _Pen:
    """Draws on a picture that is `scale` times the game's size, given the game's own pixels."""

    def __init__(self, picture: Picture, scale: float) -> None:
        self.picture = picture
        self._scale = scale
        self.height, self.width = (round(side / scale) for side in picture.shape[:2])

    def _scaled_point(self, point: Point) -> tuple[int, int]:
        """Return where the middle of one of the game's pixels is in the picture."""
        x, y = point
        return round((x + 0.5) * self._scale), round((y + 0.5) * self._scale)

    def _scaled_length(self, length: float) -> int:
        return max(round(length * self._scale), 1)

    def line(self, points: Sequence[Point], colour: Colour, width: float = 0.5) -> None:
        """Draw a line through the points, broken where it wraps round through a tunnel."""
        if len(points) < 2:
            return
        path = np.array(points, float)
        after_wraps = np.flatnonzero(abs(np.diff(path[:, 0])) > self.width / 2) + 1
        pieces = np.split(np.rint((path + 0.5) * self._scale).astype(np.int32), after_wraps)
        cv2.polylines(
            self.picture, pieces, isClosed=False, color=colour, thickness=self._scaled_length(width)
        )

    def disc(self, centre: Point, radius: float, colour: Colour) -> None:
        middle = self._scaled_point(centre)
        cv2.circle(self.picture, middle, self._scaled_length(radius), colour, cv2.FILLED)

    def ring(self, centre: Point, radius: float, colour: Colour) -> None:
        self.disc(centre, radius, colour)
        self.disc(centre, radius - _RING_THICKNESS, SLATE)

    def box(self, corner: Point, opposite: Point, colour: Colour) -> None:
        """Fill a rectangle."""
        corners = self._scaled_point(corner), self._scaled_point(opposite)
        cv2.rectangle(self.picture, *corners, colour, cv2.FILLED)

    def outline(self, top_left: Point, bottom_right: Point, colour: Colour) -> None:
        """Draw a thin line round a rectangle of pixels. Rectangles that adjoin share the line."""
        (left, top), (right, bottom) = top_left, bottom_right
        corner = self._scaled_point((left - 0.5, top - 0.5))
        opposite = self._scaled_point((right + 0.5, bottom + 0.5))
        cv2.rectangle(self.picture, corner, opposite, colour)

    def text(self, words: str, bottom_left: Point) -> None:
        cv2.putText(
            self.picture,
            words,
            self._scaled_point(bottom_left),
            fontFace=cv2.FONT_HERSHEY_SIMPLEX,
            fontScale=_FONT_SCALE * self._scale,
            color=INK,
            thickness=1,
            lineType=cv2.LINE_AA,
        )


@lru_cache(maxsize=2)
def _empty_maze(edition: Edition, maze: int | None, scale: float) -> Picture:
    """Draw a maze's corridors, or only the slate if it is unknown. Copy the result to draw on."""
    width, height = (round(side * scale) for side in edition.size)
    pen = _Pen(np.full((height, width, 3), SLATE, np.uint8), scale)
    if maze:
        half = _CORRIDOR_HALF_WIDTH
        for (left, top), (right, bottom) in edition.corridors(maze):
            pen.box((left - half, top - half), (right + half, bottom + half), PATH)
    return pen.picture


@lru_cache(maxsize=1)
def _maze_with_pills(
    edition: Edition, maze: int | None, pill_bytes: bytes, columns: int, scale: float
) -> Picture:
    """Draw the background, which changes only when a pill is eaten. Copy the result to draw on.

    `Observation.pills` comes as its bytes and its width, because an array cannot be a cache's key.
    """
    pen = _Pen(_empty_maze(edition, maze, scale).copy(), scale)
    pills = np.frombuffer(pill_bytes, np.int8)
    for index in cast(list[int], np.flatnonzero(pills).tolist()):
        row, column = divmod(index, columns)
        radius = _PILL_RADIUS if pills[index] > 0 else _POWER_PILL_RADIUS
        pen.disc(edition.pill_centre(row, column), radius, PILL)
    return pen.picture


def _draw_thoughts(pen: _Pen, thoughts: Thoughts) -> None:
    for top_left, bottom_right in thoughts.cells:
        pen.outline(top_left, bottom_right, CELL)
    for branch in thoughts.branches:
        pen.line(branch, BRANCH)
        if len(branch) > 0:
            pen.disc(branch[-1], radius=2, colour=BRANCH)
    pen.line(thoughts.route, PAC, width=1.5)
    for lane, path, colour in zip(_GHOST_LANES, thoughts.paths, GHOSTS, strict=False):
        pen.line([(x + lane, y + lane) for x, y in path], colour)
    for arm, target, colour in zip(_TARGET_ARMS, thoughts.targets, GHOSTS, strict=False):
        if target is not None:
            _draw_target(pen, target, arm, colour)


def _draw_target(pen: _Pen, target: Point, arm: int, colour: Colour) -> None:
    """Draw a cross. One that is off the screen goes to the edge, clear of the text and the bar."""
    left, right = 3, pen.width - 4
    top, bottom = 22, pen.height - 18
    x = min(max(target[0], left), right)
    y = min(max(target[1], top), bottom)
    pen.line([(x - arm, y - arm), (x + arm, y + arm)], colour)
    pen.line([(x - arm, y + arm), (x + arm, y - arm)], colour)


def _draw_ghost(pen: _Pen, ghost: Ghost, colour: Colour) -> None:
    centre = ghost.x, ghost.y
    pen.ring(centre, _EYES_RADIUS if ghost.mode is Mode.EYES else _ACTOR_RADIUS, colour)
    if ghost.mode is Mode.FRIGHTENED:
        pen.disc(centre, _ACTOR_RADIUS - _RING_THICKNESS, INK if ghost.flashing else BLUE)
    _draw_heading(pen, centre, ghost.eyes or ghost.direction, colour)


def _draw_heading(pen: _Pen, centre: Point, direction: Direction | None, colour: Colour) -> None:
    if direction is None:
        return
    x, y = centre
    dx, dy = _UNIT_VECTORS[direction]
    pen.line([centre, (x + _HEADING_LENGTH * dx, y + _HEADING_LENGTH * dy)], colour, width=1)


def _caption(state: Observation) -> str:
    if state.phase is None:
        return "no game in view"
    facts = {"level": state.level, "score": state.score, "lives": state.spare_lives}
    known = [f"{name} {value:,}" for name, value in facts.items() if value is not None]
    return "   ".join([state.phase.replace("_", " "), *known])


def _draw_time_bar(pen: _Pen, frame_ms: float, whole_frame_ms: float) -> None:
    """Draw, along the bottom, how much of one of the game's frames the bot has used."""
    margin, height, room_for_text = 6, 5, 88
    left = margin
    top = pen.height - margin - height
    length = pen.width - margin - room_for_text
    used_length = length * min(frame_ms / whole_frame_ms, 1)
    colour = IN_TIME if frame_ms <= whole_frame_ms else LATE
    pen.box((left, top), (left + length, top + height), PATH)
    pen.box((left, top), (left + used_length, top + height), colour)
    text_at = left + length + margin, top + height + 1
    pen.text(f"{frame_ms:.1f} of {whole_frame_ms:.1f} ms", text_at)


def cropped(picture: Picture, box: Box | None) -> Picture:
    """Return the part of a picture in a box, or all of it if there is no box or no such part."""
    if box is None:
        return picture
    x, y, width, height = box
    left, top, right, bottom = (max(round(edge), 0) for edge in (x, y, x + width, y + height))
    inside = picture[top:bottom, left:right]
    return inside if inside.size else picture


def side_by_side(picture: Picture, overlay: Picture, box: Box | None = None) -> Picture:
    """Put the game on the left of its diagram, at the same size.

    Args:
        picture: A BGR or BGRA picture that has the game in it.
        overlay: The diagram from `draw`.
        box: Where the game is in `picture`. None takes all of it.

    Returns:
        A BGR picture that is as high as the diagram and twice as wide.
    """
    game = cropped(picture, box)
    height, width = overlay.shape[:2]
    is_shrunk = game.shape[0] > height
    interpolation = cv2.INTER_AREA if is_shrunk else cv2.INTER_NEAREST_EXACT
    resized = cv2.resize(game, (width, height), interpolation=interpolation)
    return cast(Picture, np.hstack([resized[..., :3], overlay]))


def check_video_ending(path: Path) -> None:
    """Raise `OutputError` unless a video can be written under such a name."""
    if path.suffix.lower() not in VIDEO_ENDINGS:
        raise OutputError(f"Cannot write {path}. Name a file ending in {', '.join(VIDEO_ENDINGS)}.")


class VideoWriter:
    """Writes a video of the game beside its diagram, at the game's speed.

    The frames are piped to an encoder in another process. A name that cannot be used is refused at
    once. After any later failure `write` does nothing, and `close` raises the error.

    Args:
        path: The file to write, whose ending chooses the format.
        edition: The edition, for its frame rate.
        irreplaceable: Whether to keep what was written even if the video cannot be finished, as
            for footage of live play.
    """

    def __init__(
        self, path: str | os.PathLike[str], edition: Edition = DEFAULT, irreplaceable: bool = False
    ) -> None:
        check_video_ending(Path(path))
        self.output = Output(Path(path), irreplaceable)
        self.frames = 0
        """How many frames the video has so far."""
        self._frame_rate = edition.frames_per_second
        self._encoder: AvProcess | None = None
        """It is started for the first frame, whose size it must be told."""
        self._last_frame: Picture | None = None
        self._start_time: float | None = None
        """The time, by the pictures' clock, to which the start of the video corresponds."""

    def write(
        self, picture: Picture, overlay: Picture, box: Box | None = None, time: float | None = None
    ) -> None:
        """Add a picture and its diagram. The first three arguments are those of `side_by_side`.

        Without a `time`, each call adds one frame. With the picture's time in seconds, the last
        frame is repeated until this one is due, and a picture whose frame has passed is left out.
        """
        frame = side_by_side(picture, overlay, box)
        if time is not None:
            if self._start_time is None:
                self._start_time = time
            frames_until_due = round((time - self._start_time) * self._frame_rate) - self.frames
            # Being one frame over is only jitter. More means that pictures come too fast.
            if frames_until_due < -1:
                return
            frames_cut = max(frames_until_due - LONGEST_HOLD_FRAMES, 0)
            self._start_time += frames_cut / self._frame_rate
            for _ in range(frames_until_due - frames_cut):
                self._add_frame(frame if self._last_frame is None else self._last_frame)
        self._add_frame(frame)

    def give_up(self, cause: str | None) -> None:
        """Make the video fail for this cause, or for the encoder's own if that has failed."""
        self.output.fail(self._end_encoder() or cause)

    def close(self, whole: bool = True) -> None:
        """Put the file in place, or raise `OutputError`. Without a frame, nothing is written.

        A video that is not `whole` replaces no old file, and then keeps the name of its draft.
        """
        if cause := self._end_encoder():
            self.output.fail(cause)
        if not self.frames:
            self.output.discard()
        self.output.finish(whole)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error_type: object, *_: object) -> None:
        self.close(whole=error_type is None)

    def _add_frame(self, frame: Picture) -> None:
        if self.output.error:
            return
        try:
            self._check_room_on_disk()
            if self._encoder is None:
                self._encoder = self._start_encoder(frame)
            if frame is self._last_frame:
                self._encoder.pipe.write(_REPEAT_PICTURE)
            else:
                self._encoder.pipe.writelines([_NEW_PICTURE, frame.data])
        except OSError as error:
            self.give_up(error.strerror)
            return
        self._last_frame = frame
        self.frames += 1

    def _check_room_on_disk(self) -> None:
        if self.output.draft is None:  # The output is a device or a pipe.
            return
        disk = shutil.disk_usage(self.output.draft.parent)
        if disk.total and disk.free < SPARE_BYTES:  # Some network disks give 0 for every size.
            raise OutputError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    def _start_encoder(self, first_frame: Picture) -> AvProcess:
        height, width = first_frame.shape[:2]
        ending = self.output.path.suffix.lower()
        arguments = [ending, str(width), str(height), str(self._frame_rate)]
        return AvProcess(_ENCODER, arguments, writes=self.output.file)

    def _end_encoder(self) -> str | None:
        """Let the encoder finish the file. Return why it could not, or None if it did."""
        encoder, self._encoder = self._encoder, None
        if encoder is None or encoder.wait() == 0:
            return None
        return f"the encoder failed ({encoder.cause_of_death}).{encoder.last_words}".rstrip(".")
