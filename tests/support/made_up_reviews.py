"""Reviews for the report's page, made up round the real pictures of a death in each edition."""

import math
from dataclasses import replace
from functools import cache

from mspacbot.editions import EDITIONS
from mspacbot.model.observation import GHOST_NAMES, Direction, Phase
from mspacbot.replay.page.report import Report
from mspacbot.replay.review.findings import (
    BetterLine,
    Habit,
    Mistake,
    MistakeKind,
    Review,
    Shot,
    Verdict,
    Waypoint,
)
from mspacbot.replay.story import Game, Level, Story

SECONDS = 4
"""From the decision to the catch."""
GAME_SECONDS = 100
VERDICT = Verdict(score=4000, perfect=16000, deaths=3000, ghosts=8700, fruit=300, unplayed=0)


def _life(edition, turn_at=math.inf):
    """The shots of a life in which the stick goes round, and from `turn_at` on the other way."""
    console = edition.new_console(0)
    truth = console.truth if edition.console.runs_model else console.label
    for frame in range(5000):
        time, state = frame / edition.frames_per_second, truth()
        console.step(list(Direction)[frame // 47 * (1 if time < turn_at else -1) % 4])
        if frame % 2 == 0:
            yield Shot(time, console.picture(), state)
        if state.phase is Phase.DYING:
            return


@cache
def death(edition_name="arcade"):
    """A real death as a mistake, and its shots. The better path is only another one."""
    edition = EDITIONS[edition_name]
    life = [shot for shot in _life(edition) if shot.state.phase is Phase.PLAYING]
    catch, decided = life[-1], life[-1].time - SECONDS
    other = [shot for shot in _life(edition, decided) if shot.time < catch.time + 2]

    def path(shots):
        later = [s for s in shots if s.time >= decided and s.state.pac]
        return [Waypoint(s.time, s.state.pac.x, s.state.pac.y) for s in later]

    def distance(name):
        ghost, pac = catch.state.ghosts[GHOST_NAMES.index(name)], catch.state.pac
        return abs(ghost.x - pac.x) + abs(ghost.y - pac.y) if ghost else math.inf

    ghost, game = min(GHOST_NAMES, key=distance), edition.new_game()
    mistake = Mistake(
        kind=MistakeKind.DEATH,
        frame=round(catch.time * edition.frames_per_second),
        time=catch.time,
        level=1,
        title=f"Caught by {ghost.title()}",
        advice="She went on into the ghost. Turning back earlier would have saved her.",
        cost=3000,
        ghost=ghost,
        path=path(life),
        better=BetterLine(decided, game, sticks=[], moves=[], path=path(other)),
        lead_up=game,
    )
    return mistake, [shot for shot in life if shot.time >= decided - 0.5]


def moved(mistake, shots, time, **changes):
    """A copy of a mistake and its shots at another time."""

    def later(records):
        return [each._replace(time=each.time + time - mistake.time) for each in records]

    better = replace(mistake.better, path=later(mistake.better.path))
    copy = replace(mistake, time=time, path=later(mistake.path), better=better)
    return replace(copy, **changes), later(shots)


def write_page(path, source, costs, edition_name="arcade", shots=None, notes=(), seconds=None):
    """Write a page with a game for each list in `costs`, which has a mistake for each cost."""
    edition, seconds = EDITIONS[edition_name], seconds or GAME_SECONDS
    report, story, reviews = Report(path, edition), Story(edition.frames_per_second), []
    model, own_shots = death(edition_name)
    for costs_of_game in costs:
        began, story.seconds = story.seconds, story.seconds + seconds
        middle = began + seconds * 0.6
        levels = [
            Level(began, middle, 1, 3000, 2, 600, 2, ["cherry"], deaths=1, cleared=True),
            Level(middle, story.seconds, 2, 1000, deaths=2),
        ]
        scores = [(began + seconds * n / 100, 40 * n) for n in range(101)]
        story.games.append(Game(levels, VERDICT.score, scores))
        mistakes = []
        for number, cost in enumerate(costs_of_game):
            time = began + seconds * (number + 1) / (len(costs_of_game) + 1)
            kind = list(MistakeKind)[number % len(MistakeKind)]
            mistake, its_shots = moved(model, shots or own_shots, time, cost=cost, kind=kind)
            report.add_clip(mistake, its_shots)
            mistakes.append(mistake)
        mistakes.sort(key=lambda mistake: -mistake.cost)
        danger = [(began + n / 4, max(math.sin(n / 9), 0) ** 8) for n in range(4 * seconds)]
        habit = Habit("Turning too late", "It happened often.", "Look ahead.", mistakes[::2])
        reviews.append(Review(VERDICT, [habit] if mistakes else [], danger, mistakes))
    report.write(source, story, reviews, notes)
    return path
