"""Making text safe to print. A terminal would obey a control character even in a file's name."""

import re

_CONTROLS = re.compile(
    "["
    "\x00-\x1f\x7f-\x9f"  # Escape, the bell, line ends and the other control characters.
    "\udc80-\udc9f"  # Some of the same, as bytes of a file name that is not UTF-8.
    "\u2028-\u202e\u2066-\u2069"  # Unicode's line ends, and marks that reverse what follows.
    "]"
)


def printable(line: str) -> str:
    """Return a line with each control character spelt out as Python would, such as `\\x1b`."""
    return _CONTROLS.sub(lambda found: ascii(found[0]).strip("'"), line)


def printable_lines(text: str) -> str:
    """As `printable`, for a text whose line ends are meant and so are kept."""
    return "\n".join(map(printable, text.split("\n")))
