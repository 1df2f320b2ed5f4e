"""Send keys only while the game has the focus, so that they never land in another program."""

from collections.abc import Callable, Collection

from mspacbot.control.keyboard import Keyboard


class FocusGuard:
    """A keyboard that asks who has the focus before every press, and lets go when it is lost."""

    def __init__(self, keyboard: Keyboard, has_focus: Callable[[], bool]) -> None:
        self._keyboard = keyboard
        self._has_focus = has_focus
        self._released_elsewhere: tuple[str, ...] = ()
        """The controls that were released while the focus was elsewhere. The game may think them
        still down."""
        self._held_is_uncertain = False
        """Whether another process has worked the keys since the last `hold`."""

    @property
    def held(self) -> tuple[str, ...]:
        """The controls whose keys are down."""
        return self._keyboard.held

    def check(self) -> bool:
        """Whether the game has the focus. If not, every key is released."""
        if not self._has_focus():
            self._released_elsewhere = self._released_elsewhere or self.held
            self._keyboard.hold(())
            return False
        if self._released_elsewhere:
            # Let the game see the release. X11 passes one on only after a press, so tap the keys.
            self._keyboard.hold(self._released_elsewhere)
            self._keyboard.hold(())
            self._released_elsewhere = ()
        return True

    def hold(self, controls: Collection[str]) -> None:
        """Hold these controls and no others, provided that the game has the focus."""
        if (self._held_is_uncertain or set(controls) != set(self.held)) and self.check():
            if self._held_is_uncertain:
                # Forget that these are held, so that the keyboard presses them again.
                self._keyboard.held = tuple(other for other in self.held if other not in controls)
            self._held_is_uncertain = False
            self._keyboard.hold(controls)

    def take_over(self, controls: Collection[str]) -> None:
        """Learn that another process may have pressed these controls, and released those held here.

        They count as held from now on, so that they get released. The next `hold` presses its own
        controls afresh, even those that seem to be down already.
        """
        self._keyboard.held = tuple(dict.fromkeys((*self.held, *controls)))
        self._held_is_uncertain = True

    def close(self) -> None:
        self._keyboard.close()
