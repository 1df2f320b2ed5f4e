"""The overlay's diagram of one frame: the maze, the actors, and the bot's plans or its advice.

It is a diagram on purpose: pale paths on slate, with rings for actors and no walls. It is shown on
the same screen as the game, and vision must never take it for the game. For a video,
`draw_over` puts the same plans on the game's own picture.

Places and lengths are as `pen.py` describes, and were chosen by judgement.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Protocol

import cv2
import numpy as np
from numpy.typing import NDArray

from mspacbot.advice import Advice
from mspacbot.capture.source import Picture
from mspacbot.editions import DEFAULT, Edition
from mspacbot.model.observation import Direction, Ghost, Mode, Observation, Phase

from . import advice_marks, legend
from .legend import Legend
from .pen import (
    BLUE,
    BRANCH,
    CELL,
    FRUIT,
    GHOSTS,
    IN_TIME,
    INK,
    LATE,
    PAC,
    PATH,
    PILL,
    RING_THICKNESS,
    SLATE,
    UNIT_VECTORS,
    Colour,
    Pen,
    Point,
)

_CORRIDOR_HALF_WIDTH = 2
_PILL_RADIUS = 0.7
_POWER_PILL_RADIUS = 3
_FRUIT_HALF_SIDE = 3
_ACTOR_RADIUS = 6
_EYES_RADIUS = 3
"""The ring of a ghost that has been eaten."""
_HEADING_LENGTH = 8
_GHOST_LANES = -3, -2, 2, 3
"""Each ghost's path is shifted by so much, so that several in one corridor all show."""
_TARGET_ARMS = 3, 4, 5, 6
"""The crosses at the ghosts' targets differ in size, so that several at one place all show."""
_OPACITY = 0.8
"""Of what is drawn over the game's own picture. The pills under a route then still show."""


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
    thoughts: Thoughts | Advice | None = None,
    frame_ms: float | None = None,
    scale: float = 2,
    edition: Edition = DEFAULT,
) -> Picture:
    """Draw the diagram for one frame.

    Args:
        state: What the bot sees: the maze, the pills and the actors.
        thoughts: What it expects while it plays, or what it advises while a person does.
        frame_ms: The time that this frame took, which is shown as a bar.
        scale: The diagram's pixels for the height of each of the game's.
        edition: The edition that `state` is of.

    Returns:
        A new BGR picture, `scale` times the edition's `true_size`.
    """
    pills = np.zeros((0, 1), np.int8) if state.pills is None else state.pills.astype(np.int8)
    background = _maze_with_pills(
        edition, state.maze, _legend_for(thoughts), pills.tobytes(), pills.shape[1], scale
    )
    pen = Pen(background.copy(), scale, edition.pixel_aspect)
    if isinstance(thoughts, Advice):
        advice_marks.draw_danger(pen, thoughts)
        _draw_pills(pen, edition, pills)  # The pills show through the danger.
        advice_marks.draw_ways(pen, thoughts)
    elif thoughts is not None:
        _draw_thoughts(pen, thoughts, edition)
    _draw_actors(pen, state)
    if isinstance(thoughts, Advice):
        advice_marks.draw_signs(pen, thoughts, edition.pen_centre)
    pen.square().text(_caption(state, thoughts), edition.caption_at)
    if frame_ms is not None:
        _draw_time_bar(pen.square(), frame_ms, whole_frame_ms=1000 / edition.frames_per_second)
    return pen.picture


def draw_over(
    picture: Picture,
    state: Observation,
    thoughts: Thoughts | Advice | None,
    scale: float,
    edition: Edition,
) -> None:
    """Draw the plans or the advice on the game's own screen, leaving the actors uncovered.

    `picture` is BGR, is `scale` times the edition's `true_size`, and is changed in place. The other
    arguments are those of `draw`.
    """
    if thoughts is None or state.phase is not Phase.PLAYING:
        return
    pen = Pen(picture.copy(), scale, edition.pixel_aspect)
    if isinstance(thoughts, Advice):
        advice_marks.draw_danger(pen, thoughts)
        advice_marks.draw_ways(pen, thoughts)
        advice_marks.draw_signs(pen, thoughts, edition.pen_centre)
    else:
        _draw_thoughts(pen, thoughts, edition, ghost_width=1)  # A finer line is lost among walls.
    actors = Pen(np.zeros(picture.shape[:2], np.uint8), scale, edition.pixel_aspect)
    for actor in filter(None, (state.pac, *state.ghosts)):
        actors.disc((actor.x, actor.y), _ACTOR_RADIUS, INK)
    cv2.copyTo(picture, actors.picture, pen.picture)
    cv2.addWeighted(pen.picture, _OPACITY, picture, 1 - _OPACITY, 0, dst=picture)


def _legend_for(thoughts: Thoughts | Advice | None) -> Legend:
    if isinstance(thoughts, Advice):
        return legend.OF_ADVICE
    return legend.OF_BOT_WITH_BRANCHES if thoughts and len(thoughts.branches) else legend.OF_BOT


@lru_cache(maxsize=2)
def _empty_maze(edition: Edition, maze: int | None, entries: Legend, scale: float) -> Picture:
    """Draw the legend, and the maze's corridors if it is known. Copy the result to draw on."""
    width, height = (round(side * scale) for side in edition.true_size)
    pen = Pen(np.full((height, width, 3), SLATE, np.uint8), scale, edition.pixel_aspect)
    legend.draw_legend(pen.square(), entries, edition.caption_at)
    if maze:
        for start, end in edition.corridors(maze):
            pen.bar(start, end, _CORRIDOR_HALF_WIDTH, PATH)
    return pen.picture


@lru_cache(maxsize=1)
def _maze_with_pills(
    edition: Edition,
    maze: int | None,
    entries: Legend,
    pill_bytes: bytes,
    columns: int,
    scale: float,
) -> Picture:
    """Draw the background, which changes only when a pill is eaten. Copy the result to draw on.

    `Observation.pills` comes as its bytes and its width, because an array cannot be a cache's key.
    """
    pen = Pen(_empty_maze(edition, maze, entries, scale).copy(), scale, edition.pixel_aspect)
    _draw_pills(pen, edition, np.frombuffer(pill_bytes, np.int8).reshape(-1, columns))
    return pen.picture


def _draw_pills(pen: Pen, edition: Edition, pills: NDArray[np.int8]) -> None:
    for row, column in np.argwhere(pills).tolist():
        radius = _PILL_RADIUS if pills[row, column] > 0 else _POWER_PILL_RADIUS
        pen.disc(edition.pill_centre(row, column), radius, PILL)


def _draw_actors(pen: Pen, state: Observation) -> None:
    if fruit := state.fruit:
        pen.bar((fruit.x, fruit.y), (fruit.x, fruit.y), _FRUIT_HALF_SIDE, FRUIT)
    for ghost, colour in zip(state.ghosts, GHOSTS, strict=True):
        if ghost:
            _draw_ghost(pen, ghost, colour)
    if pac := state.pac:
        pen.ring((pac.x, pac.y), _ACTOR_RADIUS, PAC)
        _draw_heading(pen, (pac.x, pac.y), pac.direction, PAC)


def _draw_thoughts(
    pen: Pen, thoughts: Thoughts, edition: Edition, ghost_width: float = 0.5
) -> None:
    for top_left, bottom_right in thoughts.cells:
        pen.outline(top_left, bottom_right, CELL)
    for branch in thoughts.branches:
        pen.line(branch, BRANCH)
        if len(branch) > 0:
            pen.disc(branch[-1], radius=2, colour=BRANCH)
    pen.line(thoughts.route, PAC, width=1.5)
    for lane, path, colour in zip(_GHOST_LANES, thoughts.paths, GHOSTS, strict=False):
        pen.line([pen.shifted(point, lane, lane) for point in path], colour, ghost_width)
    for arm, target, colour in zip(_TARGET_ARMS, thoughts.targets, GHOSTS, strict=False):
        if target is not None:
            pen.cross(_within_maze(target, edition), arm, colour)


def _within_maze(target: Point, edition: Edition) -> Point:
    """Bring a target that is off the maze to its edge, clear of the text and the bar."""
    width, height = edition.size
    left, right = 3, width - 4
    top, bottom = 0.0, height - 18
    if (caption_y := edition.caption_at[1]) < height / 2:
        top = caption_y + 3 * legend.ROW_HEIGHT
    return min(max(target[0], left), right), min(max(target[1], top), bottom)


def _draw_ghost(pen: Pen, ghost: Ghost, colour: Colour) -> None:
    centre = ghost.x, ghost.y
    pen.ring(centre, _EYES_RADIUS if ghost.mode is Mode.EYES else _ACTOR_RADIUS, colour)
    if ghost.mode is Mode.FRIGHTENED:
        pen.disc(centre, _ACTOR_RADIUS - RING_THICKNESS, INK if ghost.flashing else BLUE)
    _draw_heading(pen, centre, ghost.eyes or ghost.direction, colour)


def _draw_heading(pen: Pen, centre: Point, direction: Direction | None, colour: Colour) -> None:
    if direction is None:
        return
    dx, dy = UNIT_VECTORS[direction]
    tip = pen.shifted(centre, _HEADING_LENGTH * dx, _HEADING_LENGTH * dy)
    pen.line([centre, tip], colour, width=1)


def _caption(state: Observation, thoughts: Thoughts | Advice | None) -> str:
    if state.phase is None:
        return "no game in view"
    if isinstance(thoughts, Advice) and not thoughts.is_safe:
        return "NO SAFE WAY: the arrow is the best chance"
    facts = {"level": state.level, "score": state.score, "lives": state.spare_lives}
    known = [f"{name} {value:,}" for name, value in facts.items() if value is not None]
    return "   ".join([state.phase.replace("_", " "), *known])


def _draw_time_bar(pen: Pen, frame_ms: float, whole_frame_ms: float) -> None:
    """Draw, along the bottom, how much of one of the game's frames the bot has used."""
    margin, height, room_for_text = 6, 3, 88
    left = margin
    top = pen.height - height - 3
    length = pen.width - margin - room_for_text
    used_length = length * min(frame_ms / whole_frame_ms, 1)
    colour = IN_TIME if frame_ms <= whole_frame_ms else LATE
    pen.box((left, top), (left + length, top + height), PATH)
    pen.box((left, top), (left + used_length, top + height), colour)
    text_at = left + length + margin, top + height + 1
    pen.text(f"{frame_ms:.1f} of {whole_frame_ms:.1f} ms", text_at)
