"""The built-in game: the model drawn with our own art."""

from mspacbot.cabinet.machine import Cabinet

__all__ = ["Cabinet"]
