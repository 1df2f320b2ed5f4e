"""Temporary."""


class Streak:
    def __init__(self) -> None:
        self._value: object = None
        self._length = 0

    def add(self, value: object, frames: int = 1) -> int:
        same = self._length and value == self._value
        self._length = self._length + frames if same else 1
        self._value = value
        return self._length
