"""The errors that a user can mend. Each message names the cause and the cure."""

from collections.abc import Iterator
from contextlib import contextmanager


class Error(Exception):
    """The base class of all such errors. Each is also a `ValueError` or an `OSError`."""


class UsageError(Error, ValueError):
    """An argument, an option or a file's contents cannot be used."""


class PlayError(Error, OSError):
    """Something outside the bot cut a run short."""


MENDABLE = Error, OSError
"""What a user gets a message for. Anything else is a fault in the code, and gets a traceback."""


def last_words(output: str) -> str:
    """Quote the last line of a failed program's output, to add to a message.

    The sentence begins with a space. It is "" if the program printed nothing.
    """
    lines = output.strip().splitlines()
    return f" Its last words: {lines[-1]!r}" if lines else ""


def describe(error: Exception) -> str:
    """Return an error's message for the user. For a fault in the code it begins with the type."""
    if isinstance(error, OSError) and error.strerror:  # `str` would begin with "[Errno N]".
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    if isinstance(error, MENDABLE):
        return str(error) or type(error).__name__
    return f"{type(error).__name__}: {error}"


class Failures:
    """Errors that are held back, so that the rest of a run's results can be delivered first."""

    def __init__(self) -> None:
        self._errors: list[Exception] = []

    def __bool__(self) -> bool:
        return bool(self._errors)

    def __str__(self) -> str:
        return " ".join(map(describe, self._errors))

    def add(self, error: Exception) -> None:
        """Keep an error for later."""
        self._errors.append(error)

    @contextmanager
    def held_back(self) -> Iterator[None]:
        """Keep any error from a block, and go on after the block."""
        try:
            yield
        except Exception as error:
            self.add(error)

    def raise_faults(self) -> None:
        """Raise the first error that is a fault in the code, if any, with the rest as its notes."""
        for error in self._errors:
            if not isinstance(error, MENDABLE):
                for other in self._errors:
                    if other is not error:
                        error.add_note(describe(other))
                raise error

    def raise_all(self) -> None:
        """Raise one error that tells of them all, if there are any."""
        self.raise_faults()
        if len(self._errors) > 1:
            raise PlayError(str(self)) from self._errors[0]
        if self._errors:
            raise self._errors[0]
