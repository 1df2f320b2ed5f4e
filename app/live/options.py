"""What a run of `play`, `demo` or `doctor` is asked to do."""

import os
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from mspacbot.control.presets import STOP_KEY
from mspacbot.errors import UsageError

if TYPE_CHECKING:
    from mspacbot.overlay import VideoStyle

# The help and the messages name the emulators in these words. They are written out because
# `mspacbot.emulators` loads OpenCV, which `--help` must not wait for. A test keeps them complete.
LAUNCHABLE_EMULATORS = "mame, stella or retroarch"
KEY_PRESETS = "mame, james, cabinet, retroarch or stella"


@dataclass(frozen=True, slots=True, kw_only=True)
class Options:
    """The options of a run, named after their flags. Any that clash raise `UsageError`."""

    planner: str = "search"
    params: dict[str, Any] | None = None
    """The planner's parameters, already read from their file."""
    seed: int = 0
    """It seeds the planner, and also a game that is played in memory."""
    edition: str | None = None
    """None finds it from the pictures."""

    window: str | None = None
    """A part of the title of the game's window."""
    region: str | None = None
    """The part of the screen that has the game in it, as "X,Y,W,H" in pixels."""
    launch: list[str] | None = None
    """The words of a command that starts the emulator."""
    emulator: str | None = None
    """The name of an emulator that the bot is to find and start by itself."""
    rom: Path | None = None
    core: Path | None = None
    """The library that RetroArch is to run the ROM with."""
    level: int | None = None
    """The level of a game that is taken over, which the screen does not always tell."""
    private: bool = False
    """Whether to start the emulator on a display of its own."""
    wait: float | None = None
    """The seconds for which to look for the game. None leaves that to the session."""

    keys: str | None = None
    """A preset and any changes, as in "mame,coin=c". None takes those of the window's emulator."""
    stop_key: str = STOP_KEY
    resume_key: str | None = None
    """The key that gives the game back to the bot. None is Home, unless that has another use."""
    coach: bool = False
    """Whether to send no key at all, and show the overlay to a person who plays."""
    think_ms: float = 8
    """The most time for one frame. The default is about half of the frame."""

    # For each of these three limits, 0 means that there is none.
    games: int = 1
    max_seconds: float = 0
    max_frames: int = 0

    record: Path | None = None
    """A folder in which to keep every frame and its keys."""
    keep_deaths: Path | None = None
    """A folder in which to keep the last seconds before each death."""
    video: Path | None = None
    video_style: "VideoStyle | None" = None
    """The video's layout and size. None is the default."""
    overlay: bool = False

    def __post_init__(self) -> None:
        if self.launch and self.emulator is not None:
            raise UsageError("Give --emulator or --launch, not both: each starts the game.")
        if (self.rom or self.core) and self.emulator is None:
            raise UsageError(f"--rom and --core need --emulator: {LAUNCHABLE_EMULATORS}.")
        if self.private and not self.launch and self.emulator is None:
            raise UsageError("--private needs --launch or --emulator: its display starts empty.")
        if self.private and self.coach:
            raise UsageError("--coach cannot be --private: your keys do not reach that display.")
        desktop = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")
        if self.private and self.overlay and sys.platform == "linux" and not desktop:
            raise UsageError("--overlay needs a desktop to show the game on. Try --video OUT.")
