"""What a picture can show in place of the game, and how the user is told."""

from enum import StrEnum


class Problem(StrEnum):
    """What a picture shows in place of the whole game. `message` says it to the user."""

    PAC_MAN = "pac_man"
    PAC_MAN_TITLE = "pac_man_title"
    REMAKE = "remake"
    ATARI = "atari"
    TOO_SMALL = "too_small"
    CROPPED = "cropped"
    GREY = "grey"

    @property
    def message(self) -> str:
        return _MESSAGES[self]


_NOT_OURS = "not the arcade Ms. Pac-Man"
_MESSAGES = {
    Problem.PAC_MAN: f"This is Pac-Man's maze, {_NOT_OURS}.",
    Problem.PAC_MAN_TITLE: f"This is Pac-Man's title screen, {_NOT_OURS}.",
    Problem.REMAKE: (
        f"This looks like a remake, {_NOT_OURS}: it has her maze but its own score line, "
        "and its rules may differ."
    ),
    Problem.ATARI: f"This is the Atari 2600 edition, {_NOT_OURS}.",
    Problem.TOO_SMALL: "The game is too small to read: show it at 224x288 pixels or more.",
    Problem.CROPPED: "The game is cropped: show all of its screen, from the score to the lives.",
    Problem.GREY: "The picture is grey: the ghosts can only be told apart in colour.",
}
