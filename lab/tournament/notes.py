"""What goes with the standings: the ghosts and fruit taken, and games of an older cabinet."""

from dataclasses import fields

from mspacbot.lab.tournament.match import Counts
from mspacbot.lab.tournament.standings import Standing


def count_lists(standing: Standing) -> dict[str, list[int | None]]:
    """Each of the `Counts`, with an item for each game."""
    names = (field.name for field in fields(Counts))
    return {name: [getattr(game.counts, name) for game in standing.games] for name in names}


def shares_taken(standings: list[Standing]) -> list[str]:
    """A line for each entrant whose games were counted."""
    lines = []
    for standing in standings:
        if any(game.counts != Counts() for game in standing.games):
            points, possible, eaten, shown = (
                sum(filter(None, counts)) for counts in count_lists(standing).values()
            )
            lines.append(
                f"{standing.name} took {points:,} ghost points (its cleared levels offered "
                f"{possible:,}) and {eaten:,} of {shown:,} fruit."
            )
    return lines


def changes(standings: list[Standing]) -> list[str]:
    """A line, if any game was saved under other rules than today's."""
    games = [game for standing in standings for game in standing.games]
    if old := sum(game.rules != game.match.conditions.rules for game in games):
        return [
            f"The cabinet has changed since {old} of these games were played, and the planners may "
            "have too. Give another --out to play them all afresh."
        ]
    return []
