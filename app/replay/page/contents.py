"""What every section of the page must agree on: the names of the games, and the mistakes' ranks."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from mspacbot.formats.pages import Html, element
from mspacbot.model.events import game_titles
from mspacbot.replay.review.findings import Mistake, MistakeKind, Review
from mspacbot.replay.story import Game, Story

MOST_MISTAKES = 1000
"""The page shows no more than so many of the worst. More would leave each too few bytes for a clip.

An hour of bad play has 300 to 600.
"""
MOST_OPEN_GAMES = 3
"""With more games than this, what belongs to each is folded away under its name."""


class KindLabel(NamedTuple):
    """How a kind of mistake is shown. Its colour is in the style sheet, under the kind's value."""

    sign: str
    name: str


KINDS = {
    MistakeKind.DEATH: KindLabel(sign="\N{MULTIPLICATION SIGN}", name="Death"),
    MistakeKind.CLOSE_CALL: KindLabel(sign="!", name="Close call"),
    MistakeKind.GHOSTS: KindLabel(sign="\N{BLACK CIRCLE}", name="Ghosts left"),
    MistakeKind.FRUIT: KindLabel(sign="\N{BLACK DIAMOND}", name="Fruit missed"),
}


class ReviewedGame(NamedTuple):
    """One game of the dump, and what was found in it."""

    number: int
    """Counted from 1, as the command's own summary counts."""
    name: str
    game: Game
    review: Review


class Ranked(NamedTuple):
    """A mistake that the page shows."""

    rank: int
    """From 1, the worst of all the dump's games. It is the number that `retry` takes."""
    mistake: Mistake
    played: ReviewedGame

    def link(self, text: str, **attributes: str) -> Html:
        return element("a", text, href=f"#mistake-{self.rank}", **attributes)


class Contents:
    """The games and the mistakes of one page."""

    def __init__(self, story: Story, reviews: Sequence[Review]) -> None:
        names = game_titles([game.player for game in story.games])
        self.games = [
            ReviewedGame(index + 1, names[index], game, review)
            for index, (game, review) in enumerate(zip(story.games, reviews, strict=True))
        ]
        found = [(mistake, played) for played in self.games for mistake in played.review.mistakes]
        found.sort(key=lambda pair: -pair[0].cost)
        self.mistakes_found = len(found)
        self.mistakes = [Ranked(rank, *pair) for rank, pair in enumerate(found[:MOST_MISTAKES], 1)]
        """The worst first."""
        self._ranked = {ranked.mistake: ranked for ranked in self.mistakes}

    @property
    def has_several_games(self) -> bool:
        return len(self.games) > 1

    def shown(self, mistakes: Iterable[Mistake]) -> list[Ranked]:
        """Those of these mistakes that are on the page, the worst first."""
        ranked = (self._ranked[mistake] for mistake in mistakes if mistake in self._ranked)
        return sorted(ranked, key=lambda each: each.rank)

    def for_each_game(self, parts_of: Callable[[ReviewedGame], Iterable[str]]) -> Iterator[str]:
        """Each game's parts of a section, under the game's name if there are several."""
        for played in self.games:
            if len(self.games) > MOST_OPEN_GAMES:
                score = played.game.score
                points = "" if score is None else f": {score:,} points"
                yield '<details class="game">' + element("summary", played.name + points)
                yield from parts_of(played)
                yield "</details>"
            else:
                yield element("h3", played.name) if self.has_several_games else ""
                yield from parts_of(played)


def sign(kind: MistakeKind) -> Html:
    """The badge of a kind of mistake. A screen reader passes over it."""
    return element("span", KINDS[kind].sign, class_=f"sign {kind}", aria_hidden="true")


def cost_label(points: int) -> Html:
    return element("b", f"Cost: {counted(points, 'point')}", class_="cost")


def counted(number: int, noun: str) -> str:
    """Such as "1 death" or "1,200 points"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def clock(seconds: float, decimals: int = 0) -> str:
    """A time as a video player shows it, such as 1:02:05."""
    minutes, rest = divmod(round(seconds, decimals), 60)
    hours, minutes = divmod(int(minutes), 60)
    front = f"{hours}:{minutes:02}" if hours else str(minutes)
    width = len("00.") + decimals if decimals else len("00")
    return f"{front}:{rest:0{width}.{decimals}f}"
