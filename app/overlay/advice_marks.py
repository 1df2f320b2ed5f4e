"""How the overlay draws the advice for a person. Its lengths were chosen by judgement."""

from bisect import bisect_left

from mspacbot.advice import DANGER_SECONDS, Advice

from .pen import DANGER, DARK, GHOSTS, INK, PAC, Pen, Point

_DANGER_WIDTHS = 7, 6, 5
"""A sooner band is wider as well as brighter, for those who cannot tell the colours apart."""
_WAY_WIDTH = 2
_WAY_END_RADIUS = 2.5
_WAIT_RADIUS = 4
_GHOST_LANES = -5.5, -4, 4, 5.5
"""Each ghost's path is shifted by so much, so that it runs beside the danger and the others."""
_DOT_RADIUS = 0.7
_DIAL_RADIUS = 17
"""The disc under the large arrow. It just fits into the ghosts' pen."""
_ARROW_RADIUS = 15


def draw_danger(pen: Pen, advice: Advice) -> None:
    """Paint the corridors that a ghost could reach, with the soonest band on top."""
    for stretch in sorted(advice.danger, key=lambda stretch: -stretch.seconds):
        band = min(bisect_left(DANGER_SECONDS, stretch.seconds), len(DANGER) - 1)
        pen.line([stretch.start, stretch.end], DANGER[band], _DANGER_WIDTHS[band])


def draw_ways(pen: Pen, advice: Advice) -> None:
    """Draw the ghosts' paths, and over them the way that Ms. Pac-Man is to take."""
    for lane, path, colour in zip(_GHOST_LANES, advice.paths, GHOSTS, strict=False):
        points = [pen.shifted(point, lane, lane) for point in path.points]
        pen.line(points[: path.firm], colour, width=1)
        for point in points[path.firm :]:
            pen.disc(point, _DOT_RADIUS, colour)
    if advice.way:
        colour = PAC if advice.is_safe else INK
        pen.line(advice.way, colour, _WAY_WIDTH)
        pen.disc(advice.way[-1], _WAY_END_RADIUS, colour)


def draw_signs(pen: Pen, advice: Advice, arrow_at: Point) -> None:
    """Draw a sign at each pause on the way, and the large arrow."""
    for point in advice.waits:
        draw_wait(pen, point)
    draw_arrow(pen, advice, arrow_at)


def draw_wait(pen: Pen, centre: Point) -> None:
    """Draw the sign for a pause: two upright bars on a dark disc."""
    pen.disc(centre, _WAIT_RADIUS, DARK)
    for right in -1.5, 1.5:
        pen.bar(pen.shifted(centre, right, -2), pen.shifted(centre, right, 2), 0.4, INK)


def draw_arrow(pen: Pen, advice: Advice, centre: Point) -> None:
    """Draw the large arrow. It is white on red if no way is safe."""
    if advice.arrow is not None:
        pen.disc(centre, _DIAL_RADIUS, DARK if advice.is_safe else DANGER[0])
        pen.arrow(centre, advice.arrow, _ARROW_RADIUS, PAC if advice.is_safe else INK)
