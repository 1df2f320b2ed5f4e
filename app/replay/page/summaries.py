"""The page's sections that add things up: the verdict, the habits and the table of levels."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import astuple
from typing import NamedTuple

from mspacbot.formats.pages import Html, element, table
from mspacbot.replay.page.contents import (
    MOST_OPEN_GAMES,
    Contents,
    Ranked,
    ReviewedGame,
    clock,
    cost_label,
    counted,
    sign,
)
from mspacbot.replay.review.findings import Habit, MistakeKind, Verdict
from mspacbot.replay.story import Game, Level

_MOST_LINKS = 8
"""A habit links to so many of its worst mistakes. The others are folded away."""
_LEVEL_HEADINGS = "level", "time", "points", "ghosts", "fruit", "deaths", "cleared"


class _Share(NamedTuple):
    """One part of what perfect play takes."""

    style: str
    """Its class in the style sheet."""
    name: str
    points: int


def verdict_section(contents: Contents) -> Iterator[str]:
    """Each game's verdict, or if there are many, their sum and a row for each."""
    if len(contents.games) <= MOST_OPEN_GAMES:
        yield from contents.for_each_game(_game_verdict)
        return
    verdicts = [played.review.verdict for played in contents.games if played.review.verdict]
    if verdicts:
        total = Verdict(*map(sum, zip(*map(astuple, verdicts), strict=True)))
        yield from _verdict(total, f"In {counted(len(verdicts), 'game')} she")
    rows = table(("game", "score", "perfect", "share", "level"), map(_game_row, contents.games))
    summary = element("summary", f"Each of the {len(contents.games):,} games")
    yield f"<details>{summary}{rows}</details>"


def _game_verdict(played: ReviewedGame) -> Iterator[str]:
    if played.review.verdict:
        yield from _verdict(played.review.verdict, "She")
    else:
        is_read = played.game.score is not None
        why = "The dump has too little play" if is_read else "The score cannot be read"
        yield element("p", f"{why}, so there is no verdict in points.")
    game = played.game
    level = f"She reached level {game.level}. " if game.level else ""
    deaths = f"She lost {game.deaths} {'life' if game.deaths == 1 else 'lives'}."
    costs = (each.cost for each in played.review.mistakes if each.kind is MistakeKind.DEATH)
    if cost := next(costs, 0):
        deaths += (
            f" Below, a death counts as {cost:,} points. That is what a life was worth in this"
            " game, since one more would have led on to further play."
        )
    yield element("p", level + (deaths if game.deaths else "She was never caught."), class_="aside")


def _verdict(verdict: Verdict, who: str) -> Iterator[str]:
    losses = [
        _Share("death", "Deaths: left in the maze with her last life", verdict.deaths),
        _Share("ghosts", "Ghosts left uneaten", verdict.ghosts),
        _Share("fruit", "Fruit missed", verdict.fruit),
    ]
    shares = [_Share("scored", "Scored", verdict.score), *losses]
    if verdict.unplayed:
        shares.append(_Share("unplayed", "Still to play when the dump ends", verdict.unplayed))
    yield (
        f'<p class="verdict">{who} scored <b>{verdict.score:,}</b> of the '
        f"<b>{verdict.perfect:,}</b> points that perfect play takes from the same levels. "
        f"{_where_the_rest_went(verdict)}</p>"
    )
    bars = (
        element("span", "", class_=share.style, style=f"flex:{share.points}", title=share.name)
        for share in shares
        if share.points > 0
    )
    yield f'<div class="bar" aria-hidden="true">{"".join(bars)}</div>'
    rows = [
        (
            Html(f'<span class="swatch {share.style}"></span>{share.name}'),
            f"{share.points:,}",
            _percent(share.points, verdict.perfect),
        )
        for share in shares
    ]
    rows.append((Html("Perfect play"), f"{verdict.perfect:,}", _percent(1, 1)))
    yield f'<div class="shares">{table(("where the points went", "points", "share"), rows)}</div>'


def _where_the_rest_went(verdict: Verdict) -> str:
    causes = {
        "deaths": verdict.deaths,
        "ghosts left uneaten": verdict.ghosts,
        "missed fruit": verdict.fruit,
    }
    largest_first = sorted(causes.items(), key=lambda cause: -cause[1])
    losses = [f"{points:,} to {cause}" for cause, points in largest_first if points > 0]
    if not losses:
        return "She lost none."
    *most, last = losses
    return f"She lost {', '.join(most)}{' and ' if most else ''}{last}."


def _game_row(played: ReviewedGame) -> tuple[object, ...]:
    name = element("a", played.name, href=f"#game-{played.number}")
    if (verdict := played.review.verdict) is None:
        return name, "unknown", None, None, played.game.level
    share = _percent(verdict.score, verdict.perfect)
    return name, f"{verdict.score:,}", f"{verdict.perfect:,}", share, played.game.level


def _percent(part: int, whole: int) -> str:
    return f"{part / whole:.0%}" if whole else ""


def habits_section(contents: Contents) -> Iterator[str]:
    """The habits, the costliest first. One that several of a player's games show is told once."""
    groups: dict[tuple[str, int], list[tuple[ReviewedGame, Habit]]] = defaultdict(list)
    for played in contents.games:
        for habit in played.review.habits:
            groups[habit.title, played.game.player].append((played, habit))
    if not groups:
        yield "<p>No habit stands out.</p>"
        return
    yield '<ol class="habits">'
    for group in sorted(groups.values(), key=lambda group: -sum(each.cost for _, each in group)):
        yield f"<li>{''.join(_habit(group, contents))}</li>"
    yield "</ol>"


def _habit(group: Sequence[tuple[ReviewedGame, Habit]], contents: Contents) -> Iterator[str]:
    group = sorted(group, key=lambda pair: -pair[1].cost)
    _, worst = group[0]
    cost = cost_label(sum(habit.cost for _, habit in group))
    yield f"<header>{element('h3', worst.title)}{cost}</header>"
    evidence, *further = (
        element(
            "p",
            f"{played.name}: {habit.evidence}" if contents.has_several_games else habit.evidence,
        )
        for played, habit in group
    )
    yield evidence
    if further:
        summary = element("summary", f"The same in {counted(len(further), 'other game')}")
        yield f"<details>{summary}{''.join(further)}</details>"
    yield element("p", worst.advice, class_="advice")
    ranked = contents.shown(mistake for _, habit in group for mistake in habit.mistakes)
    yield _links(ranked[:_MOST_LINKS])
    if others := ranked[_MOST_LINKS:]:
        yield f"<details>{element('summary', f'{len(others):,} more')}{_links(others)}</details>"


def _links(mistakes: Sequence[Ranked]) -> str:
    links = (
        ranked.link(Html(f"{sign(ranked.mistake.kind)} Mistake {ranked.rank}"))
        for ranked in mistakes
    )
    return f'<p class="links">{" ".join(links)}</p>'


def levels_section(contents: Contents) -> Iterator[str]:
    def levels_of(played: ReviewedGame) -> Iterator[str]:
        yield table(_LEVEL_HEADINGS, (_level_row(played.game, each) for each in played.game.levels))

    return contents.for_each_game(levels_of)


def _level_row(game: Game, level: Level) -> tuple[object, ...]:
    ghosts = f"{level.ghosts} for {level.ghost_points:,}" if level.ghosts else "0"
    kinds = f": {', '.join(level.fruit_eaten)}" if level.fruit_eaten else ""
    scored = f"{level.points:,}", ghosts, f"{len(level.fruit_eaten)} of {level.fruit_shown}{kinds}"
    return (
        level.number or "?",
        f"{clock(level.began)} to {clock(level.ended)}",
        # The ghosts and the fruit are counted from the score, so without it they are unknown too.
        *("?" if game.score is None else cell for cell in scored),
        level.deaths,
        "yes" if level.cleared else "no",
    )
