"""The one writer of the files that a user asks for.

A file is written beside its target as a draft, `NAME.unfinished.EXT`, and renamed once it is whole.
So an old file is never lost to a failure, and what a killed run had written lies in plain view.
"""

import errno
import os
import shutil
from collections.abc import Iterable
from contextlib import suppress
from itertools import combinations, count
from pathlib import Path
from typing import BinaryIO

from mspacbot.capture import CaptureError
from mspacbot.errors import UsageError

_LONGEST_STEM_BYTES = 200
"""This leaves room for a draft's ending, as most disks allow a name of at most 255 bytes."""
_DESCRIPTOR_NAMES = "/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/"


class OutputError(CaptureError):
    """A file cannot be written. The message names it."""


class Output:
    """A file that is being written. A name that cannot be used is refused at once.

    Any later failure ends this file and not the caller's work: it is kept in `error`, and `finish`
    raises it. The draft is then removed, which frees its room for other outputs, unless it is
    `irreplaceable` or complete.
    """

    def __init__(self, path: Path, irreplaceable: bool = False) -> None:
        self.path = path
        self.error: OutputError | None = None
        self._is_worth_keeping = irreplaceable
        self._target = Path(os.path.realpath(path))  # A link stays, and its file is replaced.
        self.draft: Path | None = None
        """The path of the unfinished file.

        It is None once that is renamed or removed, and for a device or a pipe, which is written to
        directly.
        """
        try:
            self.file = self._open()
        except OSError as error:
            raise OutputError(f"Cannot write {path}: {error.strerror}. Name another.") from None

    def _open(self) -> BinaryIO:
        if self.path.is_dir():
            raise IsADirectoryError(errno.EISDIR, "it is a folder")
        if is_stream(self.path):
            return self.path.open("wb")
        if self._target.exists() and not os.access(self._target, os.W_OK):
            raise PermissionError(errno.EACCES, "it is read-only")
        return self._open_draft()

    def _open_draft(self) -> BinaryIO:
        self._target.parent.mkdir(parents=True, exist_ok=True)
        stem = os.fsencode(self._target.stem)[:_LONGEST_STEM_BYTES].decode(errors="ignore")
        for number in count(1):  # The draft of another run, be it alive or killed, is left alone.
            mark = "unfinished" if number == 1 else f"unfinished-{number}"
            draft = self._target.with_name(f"{stem}.{mark}{self.path.suffix}")
            with suppress(FileExistsError):
                file = draft.open("xb")
                break
        self.draft = draft
        with suppress(OSError):  # There may be no old file, or no permissions on this disk.
            shutil.copymode(self._target, draft)
        return file

    def write(self, data: bytes) -> None:
        """Add to the file. This raises nothing: a failure is kept in `error`."""
        if self.error is None:
            try:
                self.file.write(data)
            except OSError as error:
                self.fail(error.strerror)

    def fail(self, cause: str | None) -> None:
        """Give the file up. `cause` is a phrase for the user."""
        message = f"Cannot write {self.path}: {cause}."
        with suppress(OSError):
            self.file.close()
        if self._is_worth_keeping and self.draft and _holds_anything(self.draft):
            message += f" What was written is in {self.draft}."
        else:
            self.discard()
        self.error = OutputError(message)

    def discard(self) -> None:
        """Close and remove the draft, which leaves any old file as it was."""
        with suppress(OSError):
            self.file.close()
        if self.draft:
            with suppress(OSError):
                self.draft.unlink()
            self.draft = None

    def finish(self, whole: bool = True) -> None:
        """Put the file in place, or raise `error`.

        Args:
            whole: False if the work was cut short. The file then takes its name only if that
                replaces nothing, and otherwise stays a draft.
        """
        if self.error is None and not self.file.closed:
            try:
                self._close_and_rename(whole)
            except OSError as error:
                self.fail(error.strerror)
        if self.error:
            raise self.error

    def _close_and_rename(self, whole: bool) -> None:
        self.file.flush()
        if self.draft:
            os.fsync(self.file.fileno())  # Otherwise a loss of power could leave neither file.
        self.file.close()
        self._is_worth_keeping = True  # Renaming can fail, as while Excel has the old file open.
        if self.draft and (whole or not _holds_anything(self._target)):
            self.draft.replace(self._target)
            self.draft = None


def _holds_anything(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def is_stream(path: Path) -> bool:
    """Whether a path is a device or a pipe, which cannot be replaced by renaming.

    Standard output counts even where it leads to a file, which others may be writing to.
    """
    return str(path).startswith(_DESCRIPTOR_NAMES) or (path.exists() and not path.is_file())


def write_output(path: Path, data: bytes | str, whole: bool = True) -> Output:
    """Write a file and call `Output.finish` with `whole`. Text is stored as UTF-8."""
    output = Output(path)
    output.write(data.encode(errors="replace") if isinstance(data, str) else data)
    output.finish(whole)
    return output


def check_writable(path: Path) -> None:
    """Raise `OutputError` for a name that cannot be written, now and not after the work."""
    if path.is_dir() or not is_stream(path):  # A pipe's reader would take a trial for the end.
        Output(path).discard()


def check_apart(outputs: Iterable[Path | None], inputs: Iterable[str | Path | None]) -> None:
    """Raise `UsageError` if an output is an input or another output, under any name.

    None stands for an option that was not given, and is passed over.
    """
    written = [path for path in outputs if path]
    read = [path for path in inputs if path]
    for one, other in combinations(written, 2):
        if os.path.realpath(one) == os.path.realpath(other) or _is_same_file(one, other):
            raise UsageError(f"Two outputs would go to {other}. Give each a file of its own.")
    for output in filter(os.path.exists, written):
        if any(_is_same_file(output, each) for each in read):
            raise UsageError(f"{output} is an input, which is never overwritten. Name another.")


def _is_same_file(one: str | Path, other: str | Path) -> bool:
    try:
        return os.path.samefile(one, other)
    except OSError:
        return False
