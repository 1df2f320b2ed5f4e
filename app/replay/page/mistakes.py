"""The page's section on the mistakes: a list to find one in, and a card for each with its clip."""

import base64
import html
import shlex
from collections import Counter
from collections.abc import Iterator, Mapping

from mspacbot.editions import Edition
from mspacbot.formats.pages import Html, element, table
from mspacbot.replay.page import paths
from mspacbot.replay.page.contents import KINDS, Contents, Ranked, clock, cost_label, sign
from mspacbot.replay.page.footage import Footage
from mspacbot.replay.review.findings import Mistake

_LONGEST_WITHOUT_LIST = 4
"""More mistakes than this are also listed in a table, and can be filtered."""


def mistakes_section(
    contents: Contents, footage: Mapping[Mistake, Footage], edition: Edition, dump_name: str
) -> Iterator[str]:
    if not contents.mistakes:
        yield "<p>No mistake was found.</p>"
    if len(contents.mistakes) > _LONGEST_WITHOUT_LIST:
        yield _list(contents)
        yield _filters(contents)
    for ranked in contents.mistakes:
        mistake = ranked.mistake
        yield (
            f'<article id="mistake-{ranked.rank}" class="mistake" tabindex="-1" '
            f'data-kind="{mistake.kind}" data-game="{ranked.played.number}">'
        )
        yield _heading(ranked, contents)
        yield _figure(ranked, footage.get(mistake), edition)
        yield '<div class="words">' + element("p", mistake.advice)
        # Only a console that is the bot's own model can be started from the model's state.
        if edition.console.runs_model and mistake.lead_up is not None:
            yield _retry(dump_name, ranked.rank)
        yield "</div></article>"


def _list(contents: Contents) -> str:
    def row(ranked: Ranked) -> list[object]:
        mistake = ranked.mistake
        game = [ranked.played.number] if contents.has_several_games else []
        what = Html(f"{sign(mistake.kind)} {ranked.link(mistake.title)}")
        return [ranked.rank, what, *game, clock(mistake.time), f"{mistake.cost:,}"]

    headings = "no.", "mistake", *(["game"] if contents.has_several_games else []), "at", "cost"
    summary = element("summary", f"A list of the {len(contents.mistakes):,} mistakes")
    return (
        f'<details class="list">{summary}{table(headings, map(row, contents.mistakes))}</details>'
    )


def _filters(contents: Contents) -> str:
    """The menus by which the script hides some of the cards."""

    def menu(name: str, choices: Mapping[object, str]) -> str:
        options = (element("option", text, value=value) for value, text in choices.items())
        everything = '<option value="">All</option>'
        select = f'<select name="{name}" autocomplete="off">{everything}{"".join(options)}</select>'
        return f"<label>{name.title()} {select}</label>"

    kinds = Counter(ranked.mistake.kind for ranked in contents.mistakes)
    menus = menu("kind", {k: f"{KINDS[k].name} ({kinds[k]})" for k in KINDS if kinds[k]})
    if contents.has_several_games:
        menus += menu("game", {played.number: played.name for played in contents.games})
    return f'<div class="filters">{menus}<span role="status"></span></div>'


def _heading(ranked: Ranked, contents: Contents) -> str:
    mistake = ranked.mistake
    where = [KINDS[mistake.kind].name]
    if contents.has_several_games:
        where.append(ranked.played.name)
    if mistake.level:
        where.append(f"Level {mistake.level}")
    when = element("a", clock(mistake.time, 1), href=f"#mark-{ranked.rank}", title="On the curve")
    return "".join(
        [
            "<header>",
            element("h3", f"{ranked.rank}. {mistake.title}"),
            cost_label(mistake.cost),
            f"<p>{sign(mistake.kind)} {' · '.join([*where, when])}</p></header>",
        ]
    )


def _figure(ranked: Ranked, footage: Footage | None, edition: Edition) -> str:
    """The still, with the clip's canvas and then the drawing over it, and what belongs below."""
    if footage is None:
        return '<p class="missing">There is no picture of this.</p>'
    mistake, (width, height) = ranked.mistake, edition.true_size
    shows = html.escape(f"The game at {clock(footage.still_time, 1)}: {mistake.title}")
    still = f'<img alt="{shows}" src="data:image/webp;base64,{_base64(footage.clip.still)}">'
    canvas = controls = ""
    if footage.clip.changes:
        canvas = (
            f'<canvas data-mistake="{mistake.time - footage.began:.3f}" '
            f'data-changes="{_base64(footage.clip.changes)}"></canvas>'
        )
        controls = _controls(ranked.rank, footage)
    return (
        f'<figure><div class="screen" style="aspect-ratio:{width}/{height}">'
        f"{still}{canvas}{paths.drawing(mistake, footage, edition)}</div>"
        f"{controls}<figcaption>{paths.legend(mistake, footage)}</figcaption></figure>"
    )


def _controls(rank: int, footage: Footage) -> str:
    """The slider has a step for each picture, and begins at the one nearest to the still."""
    times = footage.clip.times
    step = min(range(len(times)), key=lambda n: abs(footage.began + times[n] - footage.still_time))
    return (
        f'<div class="controls" role="group" aria-label="Clip {rank}">'
        '<button name="play">Play</button>'
        f'<input type="range" max="{len(times) - 1}" value="{step}" aria-label="Time" '
        'autocomplete="off"><span class="time"></span>'
        '<button name="slow" aria-pressed="false">Slow</button>'
        '<button name="paths" aria-pressed="true">Paths</button></div>'
    )


def _retry(dump_name: str, rank: int) -> str:
    name = f"./{dump_name}" if dump_name.startswith("-") else dump_name  # It is not an option.
    command = element("code", f"mspacbot retry {shlex.quote(name)} {rank}")
    return f'<p class="retry">Play it again, from the dump\'s folder: {command}</p>'


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
