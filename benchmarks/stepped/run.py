"""Play a whole game on a stepped emulator, or replay its controls without the bot.

python benchmarks/stepped/run.py play "EMULATOR COMMAND" GAME.xz [--start-frame N]
python benchmarks/stepped/run.py replay "EMULATOR COMMAND" GAME.xz

Each prints its result as JSON. Scores are read from the pictures. protocol.py has the protocol.
"""

import argparse
import json
import sys
from collections import deque
from dataclasses import asdict, dataclass
from pathlib import Path

from protocol import COIN, CONTROLS, START, Emulator, emulator, read_controls, write_controls

from mspacbot import Bot, Error
from mspacbot.errors import PlayError, UsageError
from mspacbot.model.arcade.levels import LAST_SOUND_LEVEL
from mspacbot.model.observation import Observation, Phase
from mspacbot.vision import Vision

_STARTING = COIN * 5 + CONTROLS[None] * 25 + START * 5
_MUST_BEGIN_IN = 1200  # frames
_MILLION = 1_000_000  # at which the score on the screen starts again
_READ_EVERY, _READ_LAST = 500, 300  # frames of a replay


@dataclass
class Result:
    frames: int = 0
    score: int = 0
    level: int | None = None
    score_at_133: int | None = None
    end: str = "unfinished"

    def read_score(self, seen: Observation) -> None:
        if seen.score is not None and seen.phase not in (Phase.BOOT, Phase.ATTRACT):
            self.score += (seen.score - self.score + _MILLION // 2) % _MILLION - _MILLION // 2


def play(machine: Emulator, bot: Bot, options: argparse.Namespace, controls: bytearray) -> Result:
    """The answer to picture t is held during frame t + latency - 1."""
    for control in CONTROLS[None] * options.start_frame + _STARTING:
        controls.append(control)
        machine.step(bytes([control]))
    result, sent = Result(), deque([CONTROLS[None]] * (options.latency - 1))
    while result.end == "unfinished":
        controls += sent[0]
        step = bot.step(machine.step(sent.popleft()))
        sent.append(CONTROLS[step.move])
        seen, result.frames = step.state, len(controls)
        if seen.phase == Phase.PLAYING and seen.level != result.level:
            result.level = seen.level
            print(f"level {seen.level}: {result.score:,}", file=sys.stderr)
        if result.level is None:
            if result.frames > options.start_frame + _MUST_BEGIN_IN:
                raise PlayError("No game began. If the machine boots slowly, raise --start-frame.")
            continue
        result.read_score(seen)
        if seen.phase == Phase.LEVEL_CLEAR and result.level == LAST_SOUND_LEVEL:
            result.score_at_133 = result.score
        if bot.broken_level:
            result.end = "broken_level"
        elif seen.phase == Phase.GAME_OVER:
            result.end = "game_over"
        elif seen.phase == Phase.LEVEL_CLEAR and result.level == options.max_level:
            result.end = "max_level"
        elif options.max_frames and result.frames >= options.max_frames:
            result.end = "max_frames"
    return result


def replay(machine: Emulator, controls: bytes) -> Result:
    vision, result = Vision(), Result(len(controls), end="replayed")
    began = controls.rfind(START) + _READ_LAST
    for frame in range(len(controls)):
        picture = machine.step(controls[frame : frame + 1])
        if frame > began and (frame % _READ_EVERY == 0 or frame >= len(controls) - _READ_LAST):
            result.read_score(vision.read(picture))
    return result


def run(options: argparse.Namespace) -> Result:
    if options.action == "replay":
        saved = read_controls(options.controls)
        with emulator(options.emulator) as machine:
            return replay(machine, saved)
    if options.controls.exists() or not options.controls.parent.is_dir():
        raise UsageError(f"{options.controls} must be a new file, in a folder that exists.")
    bot, controls = Bot(options.planner, options.latency), bytearray()
    bot.warm_up()
    with emulator(options.emulator) as machine:
        try:
            return play(machine, bot, options, controls)
        finally:
            write_controls(options.controls, bytes(controls))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("action", choices=("play", "replay"))
    parser.add_argument("emulator", help="the command that starts it")
    parser.add_argument("controls", type=Path, help="the file that play writes and replay reads")
    parser.add_argument("--start-frame", type=int, default=600, help="when the coin goes in")
    parser.add_argument("--planner", default="search")
    parser.add_argument("--latency", type=int, default=3)
    parser.add_argument("--max-level", type=int)
    parser.add_argument("--max-frames", type=int)
    try:
        print(json.dumps(asdict(run(parser.parse_args()))))
    except Error as error:
        raise SystemExit(str(error)) from None
    except KeyboardInterrupt:
        raise SystemExit("Stopped.") from None


if __name__ == "__main__":
    main()
