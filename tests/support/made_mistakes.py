"""Mistakes that are made from the arcade model alone, for the tests of `retry`."""

from itertools import count, islice

from model_helpers import playing, wanderer

from mspacbot.model.arcade.timing import FRAMES_PER_SECOND
from mspacbot.model.codes import DYING
from mspacbot.replay.review.findings import BetterLine, Mistake, MistakeKind, Waypoint

LEAD_UP_FRAMES, DECISION_FRAMES = 240, 120
"""So long before the catch are the lead-up, and the start of the better line."""


def film(game, sticks):
    """A copy of the game after each stick, until she is caught."""
    game, games = game.copy(), []
    for stick in sticks:
        game.step(stick)
        games.append(game.copy())
        if game.state.phase == DYING:
            break
    return games


def path_of(games):
    states = [game.state for game in games]
    return [Waypoint(s.frame / FRAMES_PER_SECOND, int(s.pac.x), int(s.pac.y)) for s in states]


def death(better=True, level=1):
    """She runs into a wall and stays there until a ghost comes. An aimless walk does better."""
    games = film(playing(level), [None] * 5000)
    caught, decision = games[-1], games[-1 - DECISION_FRAMES]
    mistake = Mistake(
        kind=MistakeKind.DEATH,
        frame=len(games),
        time=len(games) / FRAMES_PER_SECOND,
        level=level,
        title="Caught standing still",
        advice="She waited at the wall while the ghosts closed in. Moving would have saved her.",
        cost=1200,
        ghost=("blinky", "pinky", "inky", "sue")[caught.state.victim],
        path=path_of(games[-1 - DECISION_FRAMES :]),
        lead_up=games[-1 - LEAD_UP_FRAMES :][0],
    )
    for seed in count() if better else ():
        sticks = list(islice(wanderer(seed), 400))
        walk = film(decision, sticks)
        if walk[-1].state.phase != DYING:
            time = mistake.time - DECISION_FRAMES / FRAMES_PER_SECOND
            mistake.better = BetterLine(time, decision, sticks, [], path_of([decision, *walk]))
            break
    return mistake
