"""`replay --report`: one page about a dump, for the person who played the game in it."""

import base64
import os
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import cv2

from mspacbot import overlay
from mspacbot.bot import Thoughts
from mspacbot.capture import CaptureError, Picture
from mspacbot.editions import Edition
from mspacbot.formats.pages import element, page, table
from mspacbot.model.observation import Observation
from mspacbot.planner import make_planner
from mspacbot.precompile import load_compiled
from mspacbot.replay.chart import clock, score_chart
from mspacbot.replay.deaths import FUTURES, OUTLIVE_SECONDS, Death, Hindsight
from mspacbot.replay.story import Level, Story
from mspacbot.video import Box

MOST_DEATHS = 200
HEADINGS = (
    *("game", "level", "starts", "lasts", "points", "ghosts", "ghost points"),
    *("fruit eaten", "deaths", "cleared"),
)
STYLE = """svg { width: 100%; font-size: 12px } svg text { fill: #555 } svg path { fill: none }
.grid { stroke: #ddd } .score { stroke: #1f5fbf; stroke-width: 2 }
.death { stroke: #c00; stroke-width: 2.5 }
figure { display: inline-block; vertical-align: top; margin: 0 1em 1em 0 }
figure { width: 21em; max-width: 100% }
figure img { width: 100%; image-rendering: pixelated }
figure:nth-of-type(3) img { image-rendering: auto }"""


class Report:
    """Takes in each picture, and writes the page at the end."""

    def __init__(
        self, path: Path, edition: Edition, planner: str, params: Mapping[str, Any] | None
    ) -> None:
        self._path, self._edition, self._planner = path, edition, planner
        new_planner = partial(make_planner, planner, params, edition=edition.name)
        self.story, self._hindsight = Story(edition), Hindsight(edition, new_planner)
        self._death_times: list[float] = []
        self._death_sections: list[str] = []
        self._draft = path.with_name(f".{path.name}.{os.getpid()}")
        self._write_draft("")  # so that a bad name is refused before the work
        self._draft.unlink()
        load_compiled(edition, planner, new_planner, ["planner"])

    def update(self, picture: Picture, box: Box | None, state: Observation, time: float) -> None:
        self._hindsight.update(picture, box, state, time)
        if self.story.update(state, time) and len(self._death_times) < MOST_DEATHS:
            death = self._hindsight.explain_death()
            self._death_times.append(death.time)
            self._death_sections.append("\n".join(self._death_section(death)))

    def write(self, source: Path, warnings: Sequence[str]) -> None:
        """Replace the file whole or not at all."""
        name = source.resolve().name
        warnings = [warning.replace(str(source), name) for warning in warnings]  # it may be shared
        parts = [*(element("p", warning) for warning in warnings), *self._parts()]
        self._write_draft(page(f"Ms. Pac-Man: {name}", parts, STYLE))
        self._draft.replace(self._path)

    def _write_draft(self, text: str) -> None:
        if self._path.is_dir():
            raise CaptureError(f"{self._path} is a folder. Name a file for the report.")
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            self._draft.write_text(text, encoding="utf-8", errors="replace")
        except OSError as error:
            if os.path.exists(self._draft):
                self._draft.unlink()
            raise CaptureError(f"Cannot write {self._path}: {error.strerror}.") from None

    def _parts(self) -> Iterator[str]:
        story, levels = self.story, self.story.levels
        yield element("p", f"{clock(story.seconds)} of the {self._edition.name} edition.")
        if not levels:
            yield "<p>It holds no play, or too few pictures of it to follow.</p>"
            return
        for number, scores in enumerate(story.scores, 1):
            own = [level for level in levels if level.game == number]
            yield element("p", f"Game {number}: {_summary(own, scores[-1][1])}")
        yield "<h2>Score over time</h2>" + score_chart(story, self._death_times)
        yield "<h2>Levels</h2>" + table(HEADINGS, map(_row, levels))
        yield "<h2>Deaths</h2>"
        if not (deaths := sum(level.deaths for level in levels)):
            yield "<p>She was never caught.</p>"
            return
        yield element(
            "p",
            f"A way out means that the planner {self._planner}, taking over the stick with no "
            f"delay in the bot's model of the game, was still alive {OUTLIVE_SECONDS:g} seconds "
            f"after the real death, in {FUTURES} tries out of {FUTURES}. It acts to the frame, "
            "and may even slip through a ghost: a person would have to decide sooner.",
        )
        yield from self._death_sections
        if deaths > MOST_DEATHS:
            yield f"<p>Only the first {MOST_DEATHS} of {deaths:,} are shown.</p>"

    def _death_section(self, death: Death) -> Iterator[str]:
        number, level = len(self._death_times), self.story.levels[-1]
        yield f'<section id="death-{number}">'
        where = f"game {level.game}, level {level.number}, at {clock(death.time, 1)}"
        yield element("h3", f"Death {number}: {where}")
        if way := death.way_out:
            moment = way.moment
            yield element(
                "p",
                f"The last way out was {death.time - moment.time:.2f} seconds earlier, at "
                f"{clock(moment.time, 1)}: {', then '.join(way.turns[:4]) or 'to wait'}.",
            )
        elif death.looked_back:
            yield f"<p>No way out was found in the {death.looked_back:.1f} seconds before.</p>"
        else:
            yield "<p>The dump does not show the play before it.</p>"
        yield _figure(death.picture, "Caught")
        if way:
            yield _figure(moment.picture, "The last moment with a way out")
            diagram = overlay.draw(moment.state, Thoughts(route=way.route), edition=self._edition)
            yield _figure(diagram, "The planner's route from there")
        yield "</section>"


def _summary(levels: list[Level], score: int) -> str:
    fruit = Counter(kind for level in levels for kind in level.fruit_eaten)
    kinds = ", ".join(f"{count} {kind}" for kind, count in fruit.items())
    ghosts, points, shown, deaths = (
        sum(getattr(level, name) for level in levels)
        for name in ("ghosts", "ghost_points", "fruit_shown", "deaths")
    )
    return (
        f"{score:,} points, up to level {levels[-1].number}. Ghosts eaten: {ghosts:,}, for "
        f"{points:,} points. Fruit eaten: {fruit.total():,} of {shown:,}"
        f"{f' ({kinds})' if kinds else ''}. Deaths: {deaths}."
    )


def _row(level: Level) -> tuple[object, ...]:
    kinds = f": {', '.join(level.fruit_eaten)}" if level.fruit_eaten else ""
    return (
        *(level.game, level.number, clock(level.began), clock(level.ended - level.began)),
        *(f"{level.points:,}", level.ghosts, f"{level.ghost_points:,}"),
        f"{len(level.fruit_eaten)} of {level.fruit_shown}{kinds}",
        *(level.deaths, "yes" if level.cleared else "no"),
    )


def _figure(picture: Picture, caption: str) -> str:
    data = base64.b64encode(cv2.imencode(".png", picture)[1].tobytes()).decode()
    image = f'<img alt="{caption}" src="data:image/png;base64,{data}">'
    return f"<figure>{image}<figcaption>{caption}</figcaption></figure>"
