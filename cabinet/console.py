"""The cabinet as the arcade edition's console, with what a tournament needs to keep the score."""

from mspacbot.cabinet.machine import Cabinet
from mspacbot.model.arcade.progress import progress_of
from mspacbot.model.progress import Progress


class CabinetConsole(Cabinet):
    def progress(self) -> Progress:
        return progress_of(self.game.state)
