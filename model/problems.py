"""Why a picture cannot be read as the game, and the message that tells the user so.

`Problem` is one public enum, so it lists the causes that any edition's vision can report. Its
members are only names and messages: the tests that find them are in each edition's vision,
but for `ILLEGIBLE_SCORE`, which is told by whoever needs the score.
"""

from enum import StrEnum


class Problem(StrEnum):
    """What a picture shows in place of the whole game."""

    # Any edition can have these.
    CROPPED = "cropped"
    GREY = "grey"
    SWAPPED = "swapped"
    OTHER_GAME = "other_game"
    ILLEGIBLE_SCORE = "illegible_score"

    # These are found in looking for the arcade game.
    PAC_MAN = "pac_man"
    PAC_MAN_TITLE = "pac_man_title"
    REMAKE = "remake"
    ATARI = "atari"
    TOO_SMALL = "too_small"
    DISTORTED = "distorted"
    PORT = "port"

    # These are found in looking for the Atari 2600 edition.
    ATARI_TITLE = "atari_title"
    ATARI_REMAKE = "atari_remake"
    BLANK_PANEL = "blank_panel"
    ATARI_TOO_SMALL = "atari_too_small"
    ATARI_DISTORTED = "atari_distorted"

    @property
    def message(self) -> str:
        """A sentence for the user, which names the cure where there is one."""
        return _MESSAGES[self]


_NOT_OURS = "not the arcade Ms. Pac-Man"
_MESSAGES = {
    Problem.PAC_MAN: f"This is Pac-Man's maze, {_NOT_OURS}.",
    Problem.PAC_MAN_TITLE: f"This is Pac-Man's title screen, {_NOT_OURS}.",
    Problem.REMAKE: (
        f"This looks like a remake or a port, {_NOT_OURS}: it has her maze but differs in its "
        "score line, its fruit row or its pills. Its score may go unread, and its rules may differ."
    ),
    Problem.ATARI: f"This is the Atari 2600 edition, {_NOT_OURS}.",
    Problem.TOO_SMALL: "The game is too small to read: show it at 224x288 pixels or more.",
    Problem.DISTORTED: (
        "This is the arcade Ms. Pac-Man, but too squashed or blurred to read: "
        "show it in its own shape, 3 wide to 4 high, and unfiltered."
    ),
    Problem.CROPPED: "The game is cropped: show all of its screen, from the score to the lives.",
    Problem.GREY: (
        "The picture is grey, or in false colours: the ghosts can only be told apart in their own."
    ),
    Problem.SWAPPED: "Red and blue are swapped in the picture: it is RGB where BGR is expected.",
    Problem.PORT: (
        f"This looks like a console port whose maze scrolls, {_NOT_OURS}: "
        "it shows a part of her maze, in other colours or at a console's size."
    ),
    Problem.OTHER_GAME: (
        "None of Ms. Pac-Man's screens is in view, of the arcade or of the Atari 2600: "
        "this looks like another game, or another port."
    ),
    Problem.ILLEGIBLE_SCORE: (
        "The score is unreadable, so it is missing or may be too low: uncover it, turn off the "
        "emulator's filters, or make the picture larger. A remake's own digits are not read."
    ),
    Problem.ATARI_TITLE: "This is the Atari 2600 edition's title screen, with no maze in view.",
    Problem.ATARI_REMAKE: (
        "This looks like a remake of the Atari 2600 edition: it has the cartridge's maze but its "
        "own score and lives, which are not read, and its rules may differ."
    ),
    Problem.BLANK_PANEL: (
        "The panel under the maze is blank where the score belongs, so the score, the lives and "
        "the level are not read: if it was painted out, give pictures that still have it."
    ),
    Problem.ATARI_TOO_SMALL: (
        "The Atari 2600 edition is too small to read here: show it at 160x210 pixels or more."
    ),
    Problem.ATARI_DISTORTED: (
        "This is the Atari 2600 edition's maze, but cut, bent, squashed or too blurred to read: "
        "show all of it, flat and unfiltered."
    ),
}
