"""A search for a planner's best parameters, with Optuna.

A trial plays one set of parameters on fixed seeds, and its result is the mean score. Optuna's TPE
sampler proposes each set from the trials before it. The trials are kept in a study, which is an
SQLite file beside the parameter file, so the same command resumes an interrupted search. The study
also holds its set-up: the planner, starting values, ranges, seeds and conditions. A command with
another set-up is refused, as its trials would not compare.
"""

import json
import sqlite3
import statistics
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import optuna
from optuna.trial import TrialState

from mspacbot.errors import UsageError
from mspacbot.formats.params import fields, save_params, with_defaults
from mspacbot.lab.tournament.conditions import Conditions
from mspacbot.lab.tournament.match import Match
from mspacbot.lab.tournament.released import upgraded_setup
from mspacbot.lab.tournament.runners import Runner
from mspacbot.outputs import OutputError
from mspacbot.planner import PLANNERS

VERSION = 3
"""The format of a study's set-up."""

FINISHED = (TrialState.COMPLETE, TrialState.PRUNED)
"""The states of the trials that count. A trial is marked as pruned if a game of it crashes."""

_SAMPLER_SEEDS = 2**32  # Optuna's samplers take seeds below this.


class Trial(NamedTuple):
    """One set of parameters, and how it played."""

    number: int
    """From 0, counting only finished trials."""
    params: dict[str, Any]
    """All of the planner's parameters, tuned or not."""
    mean: float | None
    """The mean score, or None if a game crashed."""
    error: str
    """The first crash's message, or nothing."""


def study_path(out: Path) -> Path:
    """Where the study for a parameter file is kept."""
    if out.is_dir():
        raise UsageError(f"{out} is a folder. Give --out a file for the parameters.")
    return out.with_name(f"{out.name}.study")


@contextmanager
def naming_failures(path: Path) -> Iterator[None]:
    """Turn a failure to write the study at `path` into a message. Optuna wraps SQLite's twice."""
    try:
        yield
    except Exception as error:
        cause: BaseException | None = error
        while cause and not isinstance(cause, sqlite3.OperationalError):
            cause = cause.__cause__
        if cause is None:
            raise
        raise OutputError(f"Cannot write {path}: {cause}.") from None


def open_study(path: Path) -> optuna.Study:
    """The study in a file, which is made if need be."""
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        # Trying the file first gives a plain message if it is no database.
        with closing(sqlite3.connect(path)) as database:
            database.execute("pragma schema_version")
    except sqlite3.Error as error:
        raise UsageError(f"Cannot use {path}: {error}. Give another --out.") from None
    # The URL is a dummy, because characters such as ? and % in a real path would be parsed.
    storage = optuna.storages.RDBStorage(
        "sqlite:///study", engine_kwargs={"creator": lambda: sqlite3.connect(path)}
    )
    study = optuna.create_study(
        storage=storage, study_name="mspacbot", direction="maximize", load_if_exists=True
    )
    if study.user_attrs.get("version", VERSION) > VERSION:
        raise UsageError(f"{path} is from a newer mspacbot. Upgrade, or give another --out.")
    return study


def begun_with(study: optuna.Study) -> dict[str, Any]:
    """A study's set-up. It is empty until a trial has finished, so until then it may change."""
    if not study.get_trials(states=FINISHED):
        return {}
    return upgraded_setup(study.user_attrs["version"], study.user_attrs["setup"])


def saved_setup(out: Path) -> dict[str, Any]:
    """The set-up of the study for a parameter file, which is empty if there is none."""
    path = study_path(out)
    return begun_with(open_study(path)) if path.exists() else {}


def ranges(planner: str, edition: str) -> dict[str, tuple[Any, Any]]:
    """The (low, high) of each parameter that has a "range" in its field's metadata."""
    found = {
        field.name: tuple(field.metadata["range"])
        for field in fields(planner, edition)
        if "range" in field.metadata
    }
    if not found:
        raise UsageError(
            f"{planner} has nothing to tune. Mark fields of its Params with "
            '`field(default=..., metadata={"range": (low, high)})`.'
        )
    return found


class Tuner:
    """Maximises a planner's mean score over fixed seeds."""

    def __init__(
        self,
        planner: str,
        start: dict[str, Any],
        seeds: range,
        conditions: Conditions,
        out: Path,
    ) -> None:
        """Begin a study, or resume the one that is beside `out`.

        Args:
            planner: The planner's name.
            start: The parameters that the user gave. With the defaults, they are the first trial.
            seeds: Each trial plays a game for each.
            conditions: What all the games share.
            out: The parameter file. After every trial it holds the best parameters so far.
        """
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
        # A trial that is still marked as running was left by an interrupted run.
        for trial in self._study.get_trials(states=(TrialState.RUNNING,)):
            self._study.tell(trial.number, state=TrialState.FAIL)

    def _setup(self) -> dict[str, Any]:
        """This run's set-up, passed through JSON so that it compares equal to a saved one."""
        setup: dict[str, Any] = {"planner": self._planner, "start": self._start}
        setup |= {"ranges": self._ranges, "seed": self._seeds.start, "games": len(self._seeds)}
        return dict(json.loads(json.dumps(setup | self._conditions.to_dict())))

    def _resume(self, begun: dict[str, Any], given: dict[str, Any]) -> None:
        """Go on with a study that has the set-up `begun`, or refuse if this run's is another.

        A built-in planner's study keeps the defaults and ranges of its time, apart from the
        parameters that the user has `given`.
        """
        if begun["planner"] == self._planner and self._planner in PLANNERS:
            self._start = begun["start"] | given
            self._ranges = {name: tuple(ends) for name, ends in begun["ranges"].items()}
        begun = Conditions().to_dict() | begun  # An older study may lack the newer conditions.
        if changed := [name for name, value in self._setup().items() if begun.get(name) != value]:
            raise UsageError(
                f"{self.study_path} was begun with another {', '.join(changed)}. "
                "Repeat that command to resume it, or give another --out."
            )
        self.rules_changed = begun["rules"] != self._conditions.rules

    def trials(self) -> list[Trial]:
        """The trials finished so far, in this run or before."""
        return [
            Trial(
                number=number,
                params=self._start | trial.params,
                mean=trial.value,
                error=trial.user_attrs.get("error", ""),
            )
            for number, trial in enumerate(self._study.get_trials(states=FINISHED))
        ]

    def best(self) -> Trial:
        """The trial with the highest mean. One that crashed ranks below any score."""
        return max(self.trials(), key=lambda trial: -1 if trial.mean is None else trial.mean)

    def search(self, count: int, run: Runner) -> Iterator[Trial]:
        """Play trials with a runner, and yield each, until the study has `count` of them."""
        for number in range(len(self.trials()), count):
            # Each trial has a sampler of its own, so an interruption does not change what is tried.
            seed = (self._seeds.start + number) % _SAMPLER_SEEDS
            self._study.sampler = optuna.samplers.TPESampler(seed=seed)
            self._play_trial(number, run)
            # The study keeps the trial anyway, and the command's last save reports any failure.
            with suppress(OutputError):
                self.save()
            yield self.trials()[-1]

    def save(self) -> None:
        """Write the best trial's parameters to the parameter file."""
        best, seeds = self.best(), self._seeds
        console = self._conditions.game_edition.console.name
        comment = f"Mean {best.mean:,.0f} on seeds {seeds[0]} to {seeds[-1]} of {console}, "
        save_params(self._out, self._planner, best.params, f"{comment}{self._conditions}.")

    def _play_trial(self, number: int, run: Runner) -> None:
        if number == 0:
            first = {name: self._start[name] for name in self._ranges if name in self._start}
            self._study.enqueue_trial(first)
        trial = self._study.ask()
        params = self._start | {name: self._suggest(trial, name) for name in self._ranges}
        matches = [Match(self._planner, seed, params, self._conditions) for seed in self._seeds]
        results = list(run(matches))
        errors = [result.error for result in results if result.error]
        if errors and number == 0:
            raise UsageError(f"{self._planner} crashes as it stands: {errors[0]}")
        if errors:
            trial.set_user_attr("error", errors[0])
            self._study.tell(trial, state=TrialState.PRUNED)
        else:
            self._study.tell(trial, statistics.fmean(result.score for result in results))

    def _suggest(self, trial: optuna.Trial, name: str) -> Any:
        """A trial's value for a parameter. The range is stretched to take in the starting value."""
        low, high = self._ranges[name]
        start = self._start.get(name, low)
        if isinstance(start, bool):
            return trial.suggest_categorical(name, [False, True])
        if all(isinstance(value, int) for value in (low, high, start)):
            return trial.suggest_int(name, min(low, start), max(high, start))
        return trial.suggest_float(name, min(low, start), max(high, start))
