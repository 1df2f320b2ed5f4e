"""What a run is asked to do."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mspacbot.control.presets import STOP_KEY
from mspacbot.errors import UsageError


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """What `mspacbot play` takes. 0 is no limit."""

    planner: str = "search"
    params: dict[str, Any] | None = None
    seed: int = 0
    edition: str | None = None
    """None finds it from the pictures."""
    window: str | None = None
    region: str | None = None
    launch: list[str] | None = None
    emulator: str | None = None
    rom: Path | None = None
    core: Path | None = None
    level: int | None = None
    private: bool = False
    wait: float | None = None
    keys: str | None = None
    stop_key: str = STOP_KEY
    think_ms: float = 8
    games: int = 1
    max_seconds: float = 0
    max_frames: int = 0
    record: Path | None = None
    video: Path | None = None
    overlay: bool = False

    def __post_init__(self) -> None:
        if self.launch and self.emulator is not None:
            raise UsageError("Give --emulator or --launch, not both: each starts the game.")
        if (self.rom or self.core) and self.emulator is None:
            raise UsageError("--rom and --core need --emulator: mame, stella or retroarch.")
        if self.private and not self.launch and self.emulator is None:
            raise UsageError("--private needs --launch or --emulator: its display starts empty.")
        desktop = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        if self.private and self.overlay and sys.platform == "linux" and not desktop:
            raise UsageError("--overlay needs a desktop to show the game on. Try --video OUT.")
