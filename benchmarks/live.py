"""Live play on X11 or XWayland: frame times, missed frames, memory over time and start-up times.

    python benchmarks/live.py                      # the cabinet, for a minute
    python benchmarks/live.py --window "Ms. Pac-Man" --seconds 3600
    python benchmarks/live.py --slow-grabs 12      # as on Windows without Desktop Duplication

Options that it does not know go to `mspacbot play`. Without a display: `xvfb-run -s "-screen 0
1280x900x24" python benchmarks/live.py`.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from Xlib.display import Display

MSPACBOT = [sys.executable, "-m", "mspacbot"]
SAMPLE_SECONDS = 1
PARTS = 10
STARTS = 3


def resident_mb(pid):
    """The memory of a process, or None once it has ended."""
    for line in Path(f"/proc/{pid}/status").read_text().splitlines():
        if line.startswith("VmRSS:"):
            return int(line.split()[1]) / 1024
    return None


def wait_for_key(display, process):
    while not any(display.query_keymap()):
        if process.poll() is not None:
            return False
        time.sleep(0.005)
    return True


def long_run(display, play):
    """The results of `play`, with its peak memory in each tenth of the run."""
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(play, stdout=output)
        memory = []
        try:
            wait_for_key(display, process)
            while process.poll() is None:
                memory.append(resident_mb(process.pid))
                time.sleep(SAMPLE_SECONDS)
        except KeyboardInterrupt:  # `play` has had it too, and is writing its results.
            process.wait()
        output.seek(0)
        result = json.loads(output.read() or sys.exit("mspacbot play failed"))
    memory = [mb for mb in memory if mb]
    parts = [
        memory[i * len(memory) // PARTS : (i + 1) * len(memory) // PARTS] for i in range(PARTS)
    ]
    result["memory_mb"] = [round(max(part), 1) for part in parts if part]
    result["missed_percent"] = round(
        100 * result["missed_frames"] / (result["frames_played"] or 1), 2
    )
    return result


def seconds_to_first_key(display, play):
    """From starting the process to a key going down: a move in a game, else the coin."""
    began = time.perf_counter()
    with subprocess.Popen(play, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        pressed = wait_for_key(display, process)
        seconds = time.perf_counter() - began
        process.terminate()
    return round(seconds, 2) if pressed else None


def seconds_for_help():
    began = time.perf_counter()
    subprocess.run([*MSPACBOT, "--help"], stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("--window", help="a game that is already open; else the cabinet is started")
    parser.add_argument("--seconds", default="60", help="0 is no limit")
    parser.add_argument("--games", default="0", help="0 is no limit")
    parser.add_argument("--slow-grabs", metavar="MS", help="add this to every grab on X11")
    options, others = parser.parse_known_args()
    slowed = [sys.executable, str(Path(__file__).with_name("slow_grabs.py")), options.slow_grabs]
    bot = slowed if options.slow_grabs else MSPACBOT
    play = [*bot, "play", "--json", "--wait", "90", "--games", options.games, *others]
    play += ["--window", options.window or "mspacbot cabinet", "--max-seconds", options.seconds]
    display = Display()
    cabinet = None
    if not options.window:
        cabinet = subprocess.Popen([*MSPACBOT, "cabinet"], stdout=subprocess.DEVNULL)
    try:
        result = long_run(display, play)
        if "--record" not in others:  # A recording is never overwritten.
            result["first_key_s"] = [seconds_to_first_key(display, play) for _ in range(STARTS)]
    finally:
        if cabinet:
            cabinet.terminate()
            cabinet.wait()
    result["help_s"] = round(statistics.median(seconds_for_help() for _ in range(5)), 3)
    for name, value in result.items():
        print(f"{name:<16}{json.dumps(value)}")


if __name__ == "__main__":
    main()
