"""The focus guard: keys go to the game or nowhere."""

from collections.abc import Callable, Collection

from mspacbot.control.keyboard import Keyboard


class FocusGuard:
    """A keyboard that asks who has the focus before every press, and lets go when it is lost."""

    def __init__(self, keyboard: Keyboard, has_focus: Callable[[], bool]) -> None:
        self._keyboard = keyboard
        self._has_focus = has_focus
        self._unheard: tuple[str, ...] = ()
        """Released while the focus was elsewhere, so the game may think them still down."""
        self._in_doubt = False

    @property
    def held(self) -> tuple[str, ...]:
        return self._keyboard.held

    def check(self) -> bool:
        """Whether the game has the focus. If not, every key is released."""
        if not self._has_focus():
            self._unheard = self._unheard or self.held
            self._keyboard.hold(())
            return False
        if self._unheard:  # X11 passes on a release only after a press.
            self._keyboard.hold(self._unheard)
            self._keyboard.hold(())
            self._unheard = ()
        return True

    def hold(self, controls: Collection[str]) -> None:
        """Hold these controls and no others, provided that the game has the focus."""
        if (self._in_doubt or set(controls) != set(self.held)) and self.check():
            if self._in_doubt:
                self._keyboard.held = tuple(other for other in self.held if other not in controls)
            self._in_doubt = False
            self._keyboard.hold(controls)

    def take_over(self, controls: Collection[str]) -> None:
        """Another process may have pressed these controls, and let go of ours.

        They count as held, to be released like ours, and the next `hold` presses its own afresh.
        """
        self._keyboard.held = tuple(dict.fromkeys((*self.held, *controls)))
        self._in_doubt = True

    def close(self) -> None:
        self._keyboard.close()
