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
"""Every console's settings, as files and JSON give those that were not asked for."""


@dataclass(frozen=True)
class Conditions:
    latency: int = 3
    pixels: bool = False
    first_level: int = 1
    max_level: int | None = None
    max_frames: int | None = None
    edition: str = DEFAULT.name
    frameskip: int = 1
    """The frames from one picture to the next, for which each move is held."""
    max_pool: bool = False
    """Whether a picture is the maximum of the last two frames."""
    settings: dict[str, Any] = field(default_factory=dict)
    """What is asked of the edition's console, but for the level."""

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
        for name in self.keywords.keys() - edition.console.settings.keys():
            raise UsageError(f"--{name} is not for the {edition.name} edition. Leave it out.")

    @classmethod
    def from_dict(cls, flat: dict[str, Any]) -> Self:
        own = {item.name: flat[item.name] for item in fields(cls) if item.name in flat}
        asked = {k: v for k, v in flat.items() if k not in own and v is not None and v is not False}
        return cls(**own, settings=asked)

    def to_dict(self) -> dict[str, Any]:
        """With the settings among the rest, and the same keys for every edition."""
        flat = asdict(self)
        settings = flat.pop("settings")
        return flat | _UNSET | settings

    @classmethod
    def from_options(cls, edition: str, **options: Any) -> Self:
        """None stands for the edition's default, and `max_frames` 0 for no limit."""
        chosen = edition_named(edition)
        console = chosen.console
        flat = {name: value for name, value in console.settings.items() if name in _UNSET}
        flat |= {"edition": chosen.name, "latency": console.latency}
        flat |= {name: value for name, value in options.items() if value is not None}
        flat["max_frames"] = flat.get("max_frames", console.max_frames) or None
        if flat.get("frameskip", 1) > 1 or not console.runs_model:
            flat["pixels"] = True
        return cls.from_dict(flat)

    def check_console(self) -> None:
        """Refuse once, and not in every game, a console that is not installed or is set wrong."""
        if not self.game_edition.console.runs_model:
            self.game_edition.new_console(0, **self.keywords)

    @property
    def game_edition(self) -> Edition:
        return edition_named(self.edition)

    @property
    def rules(self) -> int:
        """The version of the console's rules."""
        return self.game_edition.console.version

    @property
    def keywords(self) -> dict[str, Any]:
        """Those of `Edition.new_console`."""
        return self.settings | ({"level": self.first_level} if self.first_level > 1 else {})

    def __str__(self) -> str:
        words = self.game_edition.console.words
        parts = [
            "from pixels" if self.pixels else "from the game's state",
            self.frameskip > 1 and f"with a picture and a move every {self.frameskip} frames",
            self.max_pool and "max-pooled over the last two",
            f"with a delay of {self.latency} frame{'s' * (self.latency > 1)}",
            *(words[name].format(value) for name, value in self.keywords.items()),
            self.max_level and f"up to level {self.max_level}",
            self.max_frames and f"for at most {self.max_frames:,} frames",
        ]
        return ", ".join(str(part) for part in parts if part)
