"""Live play on X11 or XWayland: frame times, missed frames, CPU time, memory and start-up times.

    python benchmarks/live.py                      # the cabinet, for a minute
    python benchmarks/live.py --window "Ms. Pac-Man" --seconds 3600
    python benchmarks/live.py --slow-grabs 12      # as on Windows without Desktop Duplication
    python benchmarks/live.py --peer PYTHON        # beside the version that PYTHON has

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

import psutil
from Xlib.display import Display

MSPACBOT = [sys.executable, "-m", "mspacbot"]
SAMPLE_SECONDS = 1
PARTS = 10
"""The peak memory is given for each of so many parts of the run, so that a leak shows."""
STARTS = 3
"""The time to the first key is measured so many times."""


def sample(process):
    """Return the time, a process's memory in MB and its family's CPU seconds, or None if ended."""
    try:
        family = [process, *process.children(recursive=True)]
        times = [member.cpu_times() for member in family]
        cpu = sum(each.user + each.system for each in times)
        memory = process.memory_info().rss / 2**20
    except psutil.Error:
        return None
    return (time.perf_counter(), memory, cpu) if memory else None


def wait_for_key(display, process):
    """Wait until any key is down on the display. Return False if the process ends first."""
    while not any(display.query_keymap()):
        if process.poll() is not None:
            return False
        time.sleep(0.005)
    return True


def long_run(display, play):
    """Run `play`, and return its results with its CPU use and its memory over the run."""
    with tempfile.TemporaryFile() as output:
        process = subprocess.Popen(play, stdout=output)
        samples = []
        try:
            wait_for_key(display, process)
            while process.poll() is None:
                samples.append(sample(psutil.Process(process.pid)))
                time.sleep(SAMPLE_SECONDS)
        except KeyboardInterrupt:  # `play` has had it too, and is writing its results.
            process.wait()
        output.seek(0)
        result = json.loads(output.read() or sys.exit("mspacbot play failed"))
    times, memory, cpu = zip(*filter(None, samples[:-1]), strict=True)
    result["cpu_per_second"] = round((cpu[-1] - cpu[0]) / (times[-1] - times[0]), 3)
    parts = [
        memory[i * len(memory) // PARTS : (i + 1) * len(memory) // PARTS] for i in range(PARTS)
    ]
    result["memory_mb"] = [round(max(part), 1) for part in parts if part]
    result["missed_percent"] = round(
        100 * result["missed_frames"] / (result["frames_played"] or 1), 2
    )
    return result


def seconds_to_first_key(display, play):
    """Time `play` from its start to its first key, which is a move in a game, or else the coin."""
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


def measure(bot, options, others, starts):
    """Measure one version of the bot, in a cabinet of its own unless a window is named.

    Args:
        bot: The command that stands for `mspacbot`.
        options: This script's own options.
        others: Further words for `mspacbot play`.
        starts: How often to measure the time to the first key.
    """
    play = [*bot, "play", "--json", "--wait", "90", "--games", options.games, *others]
    play += ["--window", options.window or "mspacbot cabinet", "--max-seconds", options.seconds]
    display = Display()
    cabinet = None
    if not options.window:
        cabinet = subprocess.Popen([*MSPACBOT, "cabinet"], stdout=subprocess.DEVNULL)
    try:
        result = long_run(display, play)
        result["first_key_s"] = [seconds_to_first_key(display, play) for _ in range(starts)]
    finally:
        if cabinet:
            cabinet.terminate()
            cabinet.wait()
    return result


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("--window", help="a game that is already open; else the cabinet is started")
    parser.add_argument("--seconds", default="60", help="0 is no limit")
    parser.add_argument("--games", default="0", help="0 is no limit")
    parser.add_argument("--slow-grabs", metavar="MS", help="add this to every grab on X11")
    parser.add_argument("--peer", metavar="PYTHON", help="one that has another version installed")
    options, others = parser.parse_known_args()
    slowed = [sys.executable, str(Path(__file__).with_name("slow_grabs.py")), options.slow_grabs]
    starts = 0 if "--record" in others else STARTS  # A recording is never overwritten.
    result = measure(slowed if options.slow_grabs else MSPACBOT, options, others, starts)
    result["help_s"] = round(statistics.median(seconds_for_help() for _ in range(5)), 3)
    if options.peer:
        peer = measure([options.peer, "-m", "mspacbot"], options, others, 0)
        result["peer"] = {name: peer[name] for name in ("frame_ms", "cpu_per_second", "games")}
        ratios = {name: ms / peer["frame_ms"][name] for name, ms in result["frame_ms"].items()}
        ratios["cpu"] = result["cpu_per_second"] / peer["cpu_per_second"]
        result["ours_to_peer"] = {name: round(ratio, 2) for name, ratio in ratios.items()}
    for name, value in result.items():
        print(f"{name:<16}{json.dumps(value)}")


if __name__ == "__main__":
    main()
