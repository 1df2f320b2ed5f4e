"""`reactive`: Rodgers and Levine's baseline, four rules in order and no look-ahead."""

from .arcade import Reactive

__all__ = ["Reactive"]
