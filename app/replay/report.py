"""`replay --report`: one page about a dump, for the person who played the game in it."""

import base64
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

import cv2

from mspacbot import overlay
from mspacbot.bot import Thoughts
from mspacbot.capture import Picture
from mspacbot.editions import Edition
from mspacbot.formats.pages import element, page, table
from mspacbot.outputs import Output, check_writable, write_output
from mspacbot.replay.chart import clock, score_chart
from mspacbot.replay.hindsight import OUTLIVE_SECONDS, Death, Hindsight
from mspacbot.replay.story import Game, Level, Story
from mspacbot.replay.way_out import LATENESS, REACTION_SECONDS

MOST_DEATHS = 200
"""No more are explained, as each costs a search and adds three pictures to the page."""
_MOST_TURNS = 4  # The text names so many turns of a way out. The diagram shows the rest.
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
figure:last-of-type:not(:first-of-type) img { image-rendering: auto }"""


class Report:
    """Takes in each death, and writes the page at the end."""

    def __init__(self, path: Path, edition: Edition) -> None:
        self._path, self._edition = path, edition
        self.hindsight = Hindsight(edition)
        """It must be given every picture."""
        self._death_times: list[float] = []
        self._death_sections: list[str] = []
        check_writable(path)

    def add_death(self, story: Story, time: float) -> None:
        """Explain the death at this time, which the story has just been told of."""
        if len(self._death_times) < MOST_DEATHS:
            death = self.hindsight.explain_death(time)
            self._death_times.append(death.time)
            self._death_sections.append("\n".join(self._death_section(story, death)))

    def write(
        self, source: Path, story: Story, warnings: Sequence[str], whole: bool = True
    ) -> Output:
        """Write the page on the dump `source`, with the `warnings` at its top.

        If it is not `whole`, because the replay was cut short, it does not replace an old file.
        """
        # The page may be shared, so it gives the dump's name and not its folder.
        name = source.resolve().name
        warnings = [warning.replace(str(source), name) for warning in warnings]
        parts = [*(element("p", warning) for warning in warnings), *self._parts(story)]
        return write_output(self._path, page(f"Ms. Pac-Man: {name}", parts, STYLE), whole)

    def _parts(self, story: Story) -> Iterator[str]:
        games = list(enumerate(story.games, 1))
        yield element("p", f"{clock(story.seconds)} of the {self._edition.name} edition.")
        if not games:
            yield "<p>It holds no play.</p>"
            return
        for number, game in games:
            yield element("p", f"Game {number}: {_summary(game)}")
        yield "<h2>Score over time</h2>" + score_chart(story, self._death_times)
        rows = (_row(number, game, level) for number, game in games for level in game.levels)
        yield "<h2>Levels</h2>" + table(HEADINGS, rows)
        yield "<h2>Deaths</h2>"
        if not (deaths := sum(game.deaths for game in story.games)):
            yield "<p>She was never caught in these pictures.</p>"
            return
        yield element(
            "p",
            f"A way out leaves {REACTION_SECONDS:g} seconds to react, and as long between moves "
            "of the stick. In the bot's model of the game it keeps her clear of every ghost until "
            f"{OUTLIVE_SECONDS:g} seconds after the real death, even if the moves come "
            f"{max(LATENESS)} frames late.",
        )
        yield from self._death_sections
        if deaths > MOST_DEATHS:
            yield f"<p>Only the first {MOST_DEATHS} of {deaths:,} are shown.</p>"

    def _death_section(self, story: Story, death: Death) -> Iterator[str]:
        number, level = len(self._death_times), story.games[-1].level
        yield f'<section id="death-{number}">'
        where = f"game {len(story.games)}" + (f", level {level}" if level else "")
        yield element("h3", f"Death {number}: {where}, at {clock(death.time, 1)}")
        if way_out := death.way_out:
            moment = way_out.moment
            turns = ", then ".join(way_out.route.turns[:_MOST_TURNS]) or "to wait"
            yield element(
                "p",
                f"The last way out was {death.time - moment.time:.2f} seconds earlier, at "
                f"{clock(moment.time, 1)}: {turns}.",
            )
        elif death.looked_back:
            yield f"<p>No way out was found in the {death.looked_back:.1f} seconds before.</p>"
        else:
            yield "<p>The dump does not show the play before it.</p>"
        if death.picture is not None:
            by = f" by {death.ghost.title()}" if death.ghost else ""
            early = f", last in view {death.early:.2f} seconds before" if death.early else ""
            yield _figure(death.picture, f"Caught{by}{early}")
        if way_out:
            yield _figure(moment.picture, "The last moment with a way out")
            thoughts = Thoughts(route=way_out.route.points)
            diagram = overlay.draw(moment.state, thoughts, edition=self._edition)
            yield _figure(diagram, "The route from there")
        yield "</section>"


def _summary(game: Game) -> str:
    level = f"up to level {game.level}" if game.level else "on an unknown level"
    if game.score is None:
        # The ghosts and the fruit are counted from the score, so they are unknown too.
        return f"its score cannot be read, {level}. Deaths: {game.deaths}."
    fruit = Counter(kind for level in game.levels for kind in level.fruit_eaten)
    kinds = ", ".join(f"{count} {kind}" for kind, count in fruit.items())
    ghosts = sum(level.ghosts for level in game.levels)
    points = sum(level.ghost_points for level in game.levels)
    shown = sum(level.fruit_shown for level in game.levels)
    return (
        f"{game.score:,} points, {level}. Ghosts eaten: {ghosts:,}, for "
        f"{points:,} points. Fruit eaten: {fruit.total():,} of {shown:,}"
        f"{f' ({kinds})' if kinds else ''}. Deaths: {game.deaths}."
    )


def _row(number: int, game: Game, level: Level) -> tuple[object, ...]:
    """A level's cells under `HEADINGS`. `number` is that of its game."""
    kinds = f": {', '.join(level.fruit_eaten)}" if level.fruit_eaten else ""
    fruit = f"{len(level.fruit_eaten)} of {level.fruit_shown}{kinds}"
    scored = f"{level.points:,}", level.ghosts, f"{level.ghost_points:,}", fruit
    return (
        *(number, level.number, clock(level.began), clock(level.ended - level.began)),
        *(None if game.score is None else cell for cell in scored),
        *(level.deaths, "yes" if level.cleared else "no"),
    )


def _figure(picture: Picture, caption: str) -> str:
    data = base64.b64encode(cv2.imencode(".png", picture)[1].tobytes()).decode()
    image = f'<img alt="{caption}" src="data:image/png;base64,{data}">'
    return f"<figure>{image}<figcaption>{caption}</figcaption></figure>"
