"""What all games of a tournament share."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any, Self

from mspacbot.editions import DEFAULT, EDITIONS, Edition, edition_named
from mspacbot.errors import UsageError

_UNSET = {
    name: False if isinstance(default, bool) else None
    for edition in EDITIONS.values()
    for name, default in edition.console.settings.items()
    if name != "level"
}
"""Every edition's console settings, each with the value that means it was not asked for.

Files and JSON list them all, so that they have the same keys for every edition."""


@dataclass(frozen=True)
class Conditions:
    """How the games are played, and when they end. A console is what runs an edition's game."""

    latency: int = 3
    """The frames from a picture to the first picture that can show its move."""
    pixels: bool = False
    """Whether the whole Bot plays from pictures. If not, the planner gets the game's state."""
    first_level: int = 1
    max_level: int | None = None
    """A game ends when this level is cleared."""
    max_frames: int | None = None
    """A game ends after so many frames."""
    edition: str = DEFAULT.name
    frameskip: int = 1
    """The frames from one picture to the next, for which each move is held."""
    max_pool: bool = False
    """Whether a picture is the maximum of the last two frames."""
    settings: dict[str, Any] = field(default_factory=dict)
    """What is asked of the edition's console apart from the level, such as `sticky` or `fast`."""

    def __post_init__(self) -> None:
        edition = self.game_edition
        if self.latency < edition.least_latency:
            raise UsageError(
                f"The latency is at least {edition.least_latency} in the {edition.name} edition: "
                "no move can show sooner."
            )
        if self.max_level is not None and self.max_level < self.first_level:
            raise UsageError("--max-level is below the first level. Raise it, or lower --level.")
        if self.max_pool and self.frameskip < 2:
            raise UsageError("--max-pool merges the last two frames of a skip. Give --frameskip.")
        for name in self.keywords:
            if name not in edition.console.settings:
                raise UsageError(f"--{name} is not for the {edition.name} edition. Leave it out.")

    @classmethod
    def from_dict(cls, flat: dict[str, Any]) -> Self:
        """The inverse of `to_dict`. A key that is not a field is one of the console's settings."""
        own = {item.name: flat[item.name] for item in fields(cls) if item.name in flat}
        asked = {
            name: value
            for name, value in flat.items()
            if name not in own and value is not None and value is not False  # 0 is a real setting.
        }
        return cls(**own, settings=asked)

    def to_dict(self) -> dict[str, Any]:
        """The fields and the settings in one flat dict, with the same keys for every edition."""
        flat = asdict(self)
        settings = flat.pop("settings")
        return flat | _UNSET | settings

    @classmethod
    def from_options(cls, edition: str, **options: Any) -> Self:
        """Build conditions from the command line's options.

        Args:
            edition: An edition's name.
            options: Fields and console settings by name. None stands for the edition's default,
                and a `max_frames` of 0 for no limit.
        """
        chosen = edition_named(edition)
        console = chosen.console
        flat = {name: value for name, value in console.settings.items() if name in _UNSET}
        flat |= {"edition": chosen.name, "latency": console.latency}
        flat |= {name: value for name, value in options.items() if value is not None}
        flat["max_frames"] = flat.get("max_frames", console.max_frames) or None
        if flat.get("frameskip", 1) > 1 or not console.runs_model:
            flat["pixels"] = True  # These cannot be played from the state.
        return cls.from_dict(flat)

    def check_console(self) -> None:
        """Raise now, and not in every game, if the console is not installed or is set wrong."""
        if not self.game_edition.console.runs_model:
            self.game_edition.new_console(0, **self.keywords)

    @property
    def game_edition(self) -> Edition:
        """The `Edition` that `edition` names."""
        return edition_named(self.edition)

    @property
    def rules(self) -> int:
        """The version of the console's rules. Scores under different versions may not compare."""
        return self.game_edition.console.version

    @property
    def keywords(self) -> dict[str, Any]:
        """The keyword arguments for `Edition.new_console`."""
        return self.settings | ({"level": self.first_level} if self.first_level > 1 else {})

    def __str__(self) -> str:
        """A phrase that can follow the word "played"."""
        parts = ["from pixels" if self.pixels else "from the game's state"]
        if self.frameskip > 1:
            parts.append(f"with a picture and a move every {self.frameskip} frames")
        if self.max_pool:
            parts.append("max-pooled over the last two")
        unit = "frames" if self.latency > 1 else "frame"
        parts.append(f"with a delay of {self.latency} {unit}")
        phrases = self.game_edition.console.words
        parts += [phrases[name].format(value) for name, value in self.keywords.items()]
        if self.max_level:
            parts.append(f"up to level {self.max_level}")
        if self.max_frames:
            parts.append(f"for at most {self.max_frames:,} frames")
        return ", ".join(part for part in parts if part)
