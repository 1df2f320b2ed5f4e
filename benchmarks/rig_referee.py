"""The true result of a game in the rig for MAME or for RetroArch, from the cabinet's own state."""

import json

import numpy as np

from mspacbot.cabinet import Cabinet
from mspacbot.lab.tournament.tally import NO_LIMIT, Tally, keep_score
from mspacbot.model.observation import Phase
from mspacbot.model.records import dtype_of


class Referee:
    """Keeps the first game's true result in a file. Ghost points are those of cleared levels."""

    def __init__(self, path):
        self._path, self._tallies = path, np.zeros(1, dtype_of(Tally))
        self._tallies["max_level"] = self._tallies["max_frames"] = NO_LIMIT
        self._cleared = {"levels_cleared": 0, "ghost_points": 0, "ghost_points_possible": 0}

    def watch(self, cabinet):
        phase, tally = cabinet.truth().phase, self._tallies[0]
        if tally["end"] or phase in (Phase.ATTRACT, Phase.MENU):
            return
        before = int(tally["phase"])
        keep_score(self._tallies, cabinet.readout())
        if phase is Phase.LEVEL_CLEAR:
            self._cleared = {"levels_cleared": int(tally["level"])}
            self._cleared |= {n: int(tally[n]) for n in ("ghost_points", "ghost_points_possible")}
        if tally["phase"] != before or tally["frames"] % 60 == 0:
            result = {"score": int(tally["score"]), "lives_lost": int(tally["deaths"])}
            (draft := self._path.with_suffix(".new")).write_text(json.dumps(result | self._cleared))
            draft.replace(self._path)


def rehearse():
    """Load the compiled code of the cabinet and the referee, which would otherwise stall a game."""
    cabinet = Cabinet(started=True)
    cabinet.step()
    keep_score(np.zeros(1, dtype_of(Tally)), cabinet.readout())
