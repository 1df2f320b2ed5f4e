"""A search for a planner's best parameters, with Optuna."""

import json
import statistics
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import optuna
from optuna.trial import TrialState

from mspacbot.errors import UsageError
from mspacbot.formats.params import fields, save_params, with_defaults
from mspacbot.lab.tournament.conditions import Conditions
from mspacbot.lab.tournament.match import Match
from mspacbot.lab.tournament.runners import Runner
from mspacbot.lab.tuning.study import FINISHED, VERSION, begun_with, open_study, study_path
from mspacbot.outputs import OutputError
from mspacbot.planner import PLANNERS


class Trial(NamedTuple):
    number: int
    params: dict[str, Any]
    mean: float | None
    error: str


def ranges(planner: str, edition: str) -> dict[str, tuple[Any, Any]]:
    """The parameters marked `field(default=..., metadata={"range": (low, high)})`."""
    found = {
        f.name: tuple(f.metadata["range"])
        for f in fields(planner, edition)
        if "range" in f.metadata
    }
    if not found:
        raise UsageError(
            f"{planner} has nothing to tune. Mark fields of its Params with "
            '`field(default=..., metadata={"range": (low, high)})`.'
        )
    return found


class Tuner:
    """Maximises the mean score over fixed seeds. The first trial is the starting point.

    The study is kept beside `out`, which holds the best parameters so far after every trial.
    """

    def __init__(
        self,
        planner: str,
        start: dict[str, Any],
        seeds: range,
        conditions: Conditions,
        out: Path,
    ) -> None:
        self._planner, self._seeds, self._conditions, self._out = planner, seeds, conditions, out
        self._ranges = ranges(planner, conditions.edition)
        self._start = with_defaults(planner, start, conditions.edition)
        self.study_path = study_path(out)
        if out.exists() and not self.study_path.exists():
            raise FileExistsError(f"{out} would be replaced. Give another --out.")
        self._study = open_study(self.study_path)
        self.rules_changed = False
        """Whether its first trials were played under other rules than today's."""
        if begun := begun_with(self._study):
            self._resume(begun, start)
        else:
            self._study.set_user_attr("version", VERSION)
            self._study.set_user_attr("setup", self._setup() | {"rules": conditions.rules})
        for trial in self._study.get_trials(states=(TrialState.RUNNING,)):  # by an interrupted run
            self._study.tell(trial.number, state=TrialState.FAIL)

    def _setup(self) -> dict[str, Any]:
        setup: dict[str, Any] = {"planner": self._planner, "start": self._start}
        setup |= {"ranges": self._ranges, "seed": self._seeds.start, "games": len(self._seeds)}
        return dict(json.loads(json.dumps(setup | self._conditions.to_dict())))

    def _resume(self, begun: dict[str, Any], given: dict[str, Any]) -> None:
        """A built-in planner's study goes on with the defaults and ranges of its time."""
        if begun["planner"] == self._planner and self._planner in PLANNERS:
            self._start = begun["start"] | given
            self._ranges = {name: tuple(ends) for name, ends in begun["ranges"].items()}
        begun = Conditions().to_dict() | begun
        if changed := [name for name, value in self._setup().items() if begun.get(name) != value]:
            raise UsageError(
                f"{self.study_path} was begun with another {', '.join(changed)}. "
                "Repeat that command to resume it, or give another --out."
            )
        self.rules_changed = begun["rules"] != self._conditions.rules

    def trials(self) -> list[Trial]:
        """Those finished so far, in this run or before."""
        return [
            Trial(
                number, self._start | trial.params, trial.value, trial.user_attrs.get("error", "")
            )
            for number, trial in enumerate(self._study.get_trials(states=FINISHED))
        ]

    def best(self) -> Trial:
        return max(self.trials(), key=lambda trial: -1 if trial.mean is None else trial.mean)

    def search(self, count: int, run: Runner) -> Iterator[Trial]:
        """Go on until there are `count` trials. An interruption does not change what is tried."""
        for number in range(len(self.trials()), count):
            self._study.sampler = optuna.samplers.TPESampler(
                seed=(self._seeds.start + number) % 2**32
            )
            self._try(number, run)
            with suppress(OutputError):  # The study has it all, and the last save will tell.
                self.save()
            yield self.trials()[-1]

    def save(self) -> None:
        best, seeds = self.best(), self._seeds
        console = self._conditions.game_edition.console.name
        comment = f"Mean {best.mean:,.0f} on seeds {seeds[0]} to {seeds[-1]} of {console}, "
        save_params(self._out, self._planner, best.params, f"{comment}{self._conditions}.")

    def _try(self, number: int, run: Runner) -> None:
        if number == 0:
            first = {name: self._start[name] for name in self._ranges if name in self._start}
            self._study.enqueue_trial(first)
        trial = self._study.ask()
        params = self._start | {name: self._suggest(trial, name) for name in self._ranges}
        results = list(
            run([Match(self._planner, s, params, self._conditions) for s in self._seeds])
        )
        errors: Sequence[str] = [result.error for result in results if result.error]
        if errors and number == 0:
            raise UsageError(f"{self._planner} crashes as it stands: {errors[0]}")
        if errors:
            trial.set_user_attr("error", errors[0])
            self._study.tell(trial, state=TrialState.PRUNED)
        else:
            self._study.tell(trial, statistics.fmean(result.score for result in results))

    def _suggest(self, trial: optuna.Trial, name: str) -> Any:
        """The range is stretched to take in the starting value."""
        low, high = self._ranges[name]
        start = self._start.get(name, low)
        if isinstance(start, bool):
            return trial.suggest_categorical(name, [False, True])
        if all(isinstance(value, int) for value in (low, high, start)):
            return trial.suggest_int(name, min(low, start), max(high, start))
        return trial.suggest_float(name, min(low, start), max(high, start))
