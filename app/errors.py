"""The errors that a user can mend. Each message names the cause and the cure."""


class Error(Exception):
    """The root of them all. Each is also a `ValueError` or an `OSError`."""


class UsageError(Error, ValueError):
    """An argument, an option or a file's contents cannot be used."""


class PlayError(Error, OSError):
    """Something outside the bot cut a run short."""


def last_words(output: str) -> str:
    """A sentence, with a space before it, that quotes a failed program's last line; or nothing."""
    lines = output.strip().splitlines()
    return f" Its last words: {lines[-1]!r}" if lines else ""
