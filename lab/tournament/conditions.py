"""What all games of a tournament share."""

from dataclasses import dataclass
from typing import Any, Self

from mspacbot.editions import DEFAULT, Edition, edition_named
from mspacbot.errors import UsageError

_SWITCHES = {"fast": "the speed-up chip", "hard": "the hard switch"}


@dataclass(frozen=True)
class Conditions:
    latency: int = 3
    pixels: bool = False
    first_level: int = 1
    max_level: int | None = None
    max_frames: int | None = None
    edition: str = DEFAULT.name
    fast: bool = False
    hard: bool = False
    sticky: float | None = None

    def __post_init__(self) -> None:
        edition = self.game_edition
        if self.latency < edition.least_latency:
            raise UsageError(
                f"The latency is at least {edition.least_latency} in the {edition.name} edition: "
                "no move can show sooner."
            )
        if self.max_level is not None and self.max_level < self.first_level:
            raise UsageError("--max-level is below the first level. Raise it, or lower --level.")
        if self.sticky is not None and not 0 <= self.sticky < 1:
            raise UsageError(f"--sticky is a probability from 0 to below 1, not {self.sticky}.")
        for name in self.settings.keys() - edition.console.settings.keys():
            raise UsageError(f"--{name} is not for the {edition.name} edition. Leave it out.")

    @classmethod
    def from_options(
        cls,
        edition: str,
        latency: int | None,
        pixels: bool,
        max_frames: int | None,
        sticky: float | None,
        **more: Any,
    ) -> Self:
        """None stands for the edition's default, and `max_frames` 0 for no limit."""
        chosen = edition_named(edition)
        console = chosen.console
        return cls(
            latency=console.latency if latency is None else latency,
            pixels=pixels or not console.runs_model,
            max_frames=console.max_frames if max_frames is None else max_frames or None,
            edition=chosen.name,
            sticky=console.settings.get("sticky") if sticky is None else sticky,
            **more,
        )

    def check_console(self) -> None:
        """Refuse once, and not in every game, a console that is not installed."""
        if not self.game_edition.console.runs_model:
            self.game_edition.new_console(0, **self.settings)

    @property
    def game_edition(self) -> Edition:
        return edition_named(self.edition)

    @property
    def rules(self) -> int:
        """The version of the console's rules."""
        return self.game_edition.console.version

    @property
    def settings(self) -> dict[str, Any]:
        """What is asked of the console, as its keywords."""
        asked: dict[str, Any] = {name: True for name in _SWITCHES if getattr(self, name)}
        asked |= {"level": self.first_level} if self.first_level > 1 else {}
        return asked | ({} if self.sticky is None else {"sticky": self.sticky})

    def __str__(self) -> str:
        parts = [
            "from pixels" if self.pixels else "from the game's state",
            f"with a delay of {self.latency} frame{'s' * (self.latency > 1)}",
            *(f"with {words}" for name, words in _SWITCHES.items() if getattr(self, name)),
            self.sticky is not None and f"with sticky actions at {self.sticky:g}",
            self.first_level > 1 and f"from level {self.first_level}",
            self.max_level and f"up to level {self.max_level}",
            self.max_frames and f"for at most {self.max_frames:,} frames",
        ]
        return ", ".join(str(part) for part in parts if part)
