"""The Optuna study that `tune` keeps beside its parameter file."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import optuna
from optuna.trial import TrialState

from mspacbot.errors import UsageError
from mspacbot.lab.tournament.released import upgraded_setup
from mspacbot.outputs import OutputError

VERSION = 3
FINISHED = (TrialState.COMPLETE, TrialState.PRUNED)  # a trial is pruned when a game crashes


def study_path(out: Path) -> Path:
    if out.is_dir():
        raise UsageError(f"{out} is a folder. Give --out a file for the parameters.")
    return out.with_name(f"{out.name}.study")


@contextmanager
def naming_failures(path: Path) -> Iterator[None]:
    """Turn SQLite's complaint of the study's disk, which Optuna wraps twice, into a message."""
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
        with closing(sqlite3.connect(path)) as database:
            database.execute("pragma schema_version")
    except sqlite3.Error as error:
        raise UsageError(f"Cannot use {path}: {error}. Give another --out.") from None
    storage = optuna.storages.RDBStorage(
        "sqlite:///study", engine_kwargs={"creator": lambda: sqlite3.connect(path)}
    )  # a path in the URL would be parsed
    study = optuna.create_study(
        storage=storage, study_name="mspacbot", direction="maximize", load_if_exists=True
    )
    if study.user_attrs.get("version", VERSION) > VERSION:
        raise UsageError(f"{path} is from a newer mspacbot. Upgrade, or give another --out.")
    return study


def begun_with(study: optuna.Study) -> dict[str, Any]:
    """The set-up of a study that has finished a trial; else {}."""
    if not study.get_trials(states=FINISHED):
        return {}
    return upgraded_setup(study.user_attrs["version"], study.user_attrs["setup"])


def saved_setup(out: Path) -> dict[str, Any]:
    """`begun_with` for the study of a parameter file, which need not exist."""
    path = study_path(out)
    return begun_with(open_study(path)) if path.exists() else {}
