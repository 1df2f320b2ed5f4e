"""Naming the cause of a death.

Small things go wrong all the time, and the planner makes up for nearly all of them. So a mishap is
blamed only if it came at the point of no return: before it the Bot's model had an escape, and after
it there was none. If nothing went wrong there, the death is the planner's own, and is a trap.

The numbers in this file were chosen by judgement.
"""

from dataclasses import dataclass
from typing import Any

from mspacbot.editions import Edition
from mspacbot.model.observation import GHOST_NAMES, Mode, Phase

from . import mishaps
from .escape import foresees_catch, last_chance
from .mishaps import PAC, Cause, Mishap
from .witness import Case, Moment

_LOOK_BACK_FRAMES = 240
"""How long before the catch an escape is looked for. The planner sees about as far ahead."""
_GRACE_FRAMES = 20
"""A mishap is still blamed if an escape was left for so long after it. The last escapes need such
fine timing that no planner can be held to them."""
_LEAD_UP_FRAMES = 60
"""So much earlier play is read too, as a ghost may have been lost or drifting since then."""
_CATCHING_PIXELS = 16
"""A ghost that is believed to be further from her than this, across plus down, has not caught
her."""
_THREAT_PIXELS = 48
"""A ghost that is further than this from her at the catch had no part in it."""

_HEADINGS = {
    Cause.NOT_STEERING: "The bot was not steering",
    Cause.STALL: "A stall",
    Cause.MISREAD: "A misread",
    Cause.SURPRISE: "A surprise of the model's",
    Cause.LATE_KEY: "A late key",
    Cause.TRAP: "A trap",
}


@dataclass(frozen=True, slots=True)
class Death:
    """The verdict on one death."""

    cause: Cause
    evidence: str
    """A clause that says what was seen."""
    ghost: str | None
    """The ghost that caught her, as in `GHOST_NAMES`, if the Bot saw which."""
    level: int | None
    frame: int
    """When she was caught, as `Bot.frames` counts."""
    recording: str | None = None
    """The folder in which its pictures were saved, if they were."""
    player: int | None = None
    """Who was caught, in a game for two."""

    @property
    def line(self) -> str:
        """The sentence for the user."""
        catcher = f" by {self.ghost.capitalize()}" if self.ghost else ""
        level = f" on level {self.level}" if self.level else ""
        saved = f" Saved in {self.recording}" if self.recording else ""
        caught = f"Player {self.player} was caught" if self.player else "Caught"
        return f"{caught}{catcher}{level}. {_HEADINGS[self.cause]}: {self.evidence}.{saved}"

    def as_json(self) -> dict[str, Any]:
        """Return its entry in the results."""
        return {
            "cause": str(self.cause),
            "evidence": self.evidence,
            "ghost": self.ghost,
            "level": self.level,
            "frame": self.frame,
            "recording": self.recording,
            "player": self.player or 1,
        }


def judge(case: Case) -> Death:
    """Find the cause of a death. This can take some hundredths of a second."""
    moments = _up_to_catch(case.moments)
    catch = moments[-1]
    gaps = _ghost_gaps(moments, case.edition)
    nearest = min(gaps, key=gaps.__getitem__, default=None)
    catcher = nearest if nearest is not None and gaps[nearest] <= _CATCHING_PIXELS else None
    threats = [who for who, pixels in gaps.items() if pixels <= _THREAT_PIXELS]
    cause, evidence = _find_cause(moments, threats, catcher is not None, case.edition)
    ghost = None if catcher is None else GHOST_NAMES[catcher]
    return Death(cause, evidence, ghost, case.level, catch.frame, player=case.player)


def _up_to_catch(moments: list[Moment]) -> list[Moment]:
    """The last seconds of the life that ended, up to the first picture that is of the catch.

    The game stands still for a moment before she is seen to die, and those pictures are dropped.
    """
    end = len(moments)
    while end > 1 and _is_caught(moments[end - 2]):
        end -= 1
    first = end - 1
    oldest = moments[first].frame - _LOOK_BACK_FRAMES
    while first > 0 and moments[first].frame > oldest:
        first -= 1
    return moments[first:end]


def _is_caught(moment: Moment) -> bool:
    return not moment.game.in_play if moment.game else moment.seen.phase is Phase.DYING


def _ghost_gaps(moments: list[Moment], edition: Edition) -> dict[int, int]:
    """For each ghost that could catch her, by number, its pixels from her in the last belief."""
    game = next((moment.game for moment in reversed(moments) if moment.game), None)
    if game is None:
        return {}
    belief = game.observe()
    return {
        who: mishaps.distance(belief.pac, ghost, edition)
        for who, ghost in enumerate(belief.ghosts)
        if belief.pac and ghost and ghost.mode is Mode.NORMAL
    }


def _find_cause(
    moments: list[Moment], threats: list[int], has_catcher: bool, edition: Edition
) -> tuple[Cause, str]:
    """The cause and the evidence for it.

    Args:
        moments: The last seconds, up to the catch.
        threats: The numbers of the ghosts that were near her at the catch.
        has_catcher: Whether one of them was near enough to have caught her.
        edition: The game's edition.
    """
    catch = moments[-1]

    def before_catch(frame: int) -> str:
        seconds = round((catch.frame - frame) / edition.frames_per_second, 1)
        return f"{seconds} s before the catch" if seconds else "just before the catch"

    if not catch.steering:
        return Cause.NOT_STEERING, "a person had the stick, or the bot was waiting"
    played = [moment for moment in moments if moment.game]
    index = last_chance(played, catch.frame)
    chance_frame = moments[0].frame if index is None else played[index].frame
    # Her fate was sealed by the next picture that the Bot could follow.
    sealed_frame = next((m.frame for m in played if m.frame > chance_frame), catch.frame)
    earliest = chance_frame - _GRACE_FRAMES

    if idle := [m.frame for m in moments if not m.steering and m.frame >= earliest]:
        return Cause.NOT_STEERING, f"it was without the stick as late as {before_catch(idle[-1])}"
    stretch = [m for m in moments if earliest - _LEAD_UP_FRAMES <= m.frame <= sealed_frame]
    found = [
        *mishaps.stalls(moments, edition),
        *mishaps.rushes(stretch, edition),
        *mishaps.unread_pictures(moments),
        *_mishaps_of_actors(stretch, threats, edition),
    ]
    suspects = [mishap for mishap in found if earliest <= mishap.frame <= sealed_frame]
    if suspects:
        ranks = list(Cause)
        worst = min(suspects, key=lambda mishap: (ranks.index(mishap.cause), -mishap.frame))
        return worst.cause, f"{worst.what}, {before_catch(worst.frame)}"
    if not has_catcher:
        return Cause.MISREAD, "no ghost that could catch her was seen near her"
    if not foresees_catch(played[-1], catch.frame):
        return Cause.SURPRISE, "to the last, the model had her getting away"
    if index is None:
        return Cause.TRAP, f"no way out was found even {before_catch(chance_frame)}"
    evidence = f"the planner passed up the last way out {before_catch(chance_frame)}"
    if earlier := [mishap for mishap in found if mishap.frame < earliest]:
        evidence += f"; before that, {max(earlier, key=lambda mishap: mishap.frame).what}"
    return Cause.TRAP, evidence


def _mishaps_of_actors(stretch: list[Moment], threats: list[int], edition: Edition) -> list[Mishap]:
    """What went wrong with Ms. Pac-Man, and with the ghosts that had a part in the catch."""
    forecasts = mishaps.forecasts(stretch)
    found = [*mishaps.leaps(stretch, PAC, edition), *mishaps.disobedience(forecasts, edition)]
    for who in threats:
        found += mishaps.leaps(stretch, who, edition)
        found += mishaps.ghost_surprises(forecasts, who, edition)
    return found
