"""Live play on X11 or XWayland: frame times, missed frames, CPU time, memory and start-up times.

    python benchmarks/live.py                      # the cabinet, for a minute
    python benchmarks/live.py --window "Ms. Pac-Man" --seconds 3600
    python benchmarks/live.py --slow-grabs 12      # as on Windows without Desktop Duplication
    python benchmarks/live.py --peer PYTHON --rounds 3   # by turns with the version that PYTHON has
    python benchmarks/live.py --scale 3.6          # in a large window
    python benchmarks/live.py --emulator stella

The CPU time is that of `mspacbot play` and of every process that it starts, but for an emulator.
The X server's is given apart, and includes drawing the game. Each round has another seed.

Options that it does not know go to `mspacbot play`. Without a display: `xvfb-run -s "-screen 0
1920x1080x24" python benchmarks/live.py`.
"""

import argparse
import json
import socket
import statistics
import struct
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import psutil
from Xlib.display import Display

MSPACBOT = [sys.executable, "-m", "mspacbot"]
SAMPLE_SECONDS = 1
PARTS = 10
"""The peak memory is given for each of so many parts of the run, so that a leak shows."""
STARTS = 3
"""The time to the first key is measured so many times."""
COUNTS = "score", "ghost_points", "missed_frames"


def cpu_seconds(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def x_server_of(display):
    """A list of the X server's process. It is empty if that is not to be seen from here."""
    credentials = display.display.socket.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
    pid, _, _ = struct.unpack("3i", credentials)
    return [psutil.Process(pid)] if pid > 0 and psutil.pid_exists(pid) else []


def sample(pid, x_server):
    """Return the time, the bot's memory in MB, and the CPU seconds of its family and of the X
    server. It is None if the bot has ended."""
    try:
        bot = psutil.Process(pid)
        pythons = [child for child in bot.children(recursive=True) if child.exe() == bot.exe()]
        memory = bot.memory_info().rss / 2**20
        figures = time.perf_counter(), memory, cpu_seconds([bot, *pythons]), cpu_seconds(x_server)
    except psutil.Error:
        return None
    return figures if memory else None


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
        samples, x_server = [], x_server_of(display)
        try:
            wait_for_key(display, process)
            while process.poll() is None:
                samples.append(sample(process.pid, x_server))
                time.sleep(SAMPLE_SECONDS)
        except KeyboardInterrupt:  # `play` has had it too, and is writing its results.
            process.wait()
        output.seek(0)
        result = json.loads(output.read() or sys.exit("mspacbot play failed"))
    times, memory, cpu, x_cpu = zip(*filter(None, samples[:-1]), strict=True)
    result["cpu_per_second"] = round((cpu[-1] - cpu[0]) / (times[-1] - times[0]), 3)
    result["x_cpu_per_second"] = round((x_cpu[-1] - x_cpu[0]) / (times[-1] - times[0]), 3)
    result["score"] = sum(game["score"] for game in result["games"])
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


@contextmanager
def game_window(options, seed):
    """Open a cabinet unless a game is named. Yields the words with which `play` finds the game,
    and a dictionary that afterwards has a cabinet's true score and ghost points."""
    truth = {}
    if options.window or options.emulator:
        flag = "--window" if options.window else "--emulator"
        yield [flag, options.window or options.emulator], truth
        return
    script = Path(__file__).with_name("refereed_cabinet.py")
    command = [sys.executable, script, str(seed), options.first_level, options.scale]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as cabinet:
        try:
            yield ["--window", "mspacbot cabinet"], truth
        finally:
            cabinet.terminate()
        truth.update(json.loads(cabinet.stdout.read() or "{}"))


def play_command(bot, options, others):
    """`bot` stands for `mspacbot`, and `others` are further words for `play`."""
    limits = ["--wait", "90", "--games", options.games, "--max-seconds", options.seconds]
    return [*bot, "play", "--json", *limits, *others]


def measure(display, play, options, seed):
    """Measure one run of a `play_command`."""
    with game_window(options, seed) as (words, truth):
        result = long_run(display, play + words)
    return result | truth


def headline(result):
    """The figures by which two versions are compared."""
    names = "cpu_per_second", "x_cpu_per_second", "score", "ghost_points", "missed_frames"
    return result["frame_ms"] | {name: result[name] for name in names if name in result}


def summary(results):
    """Each headline figure over some rounds: the sum of a count, and the median of any other."""
    rows = [headline(result) for result in results]
    return {
        name: round((sum if name in COUNTS else statistics.median)(row[name] for row in rows), 3)
        for name in rows[0]
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0], allow_abbrev=False)
    parser.add_argument("--window", help="a game that is already open; else the cabinet is started")
    parser.add_argument("--emulator", help="one for `play` to start, in place of the cabinet")
    parser.add_argument("--scale", default="2", help="of the cabinet's window")
    parser.add_argument("--first-level", default="1", help="of the cabinet's games")
    parser.add_argument("--seconds", default="60", help="0 is no limit")
    parser.add_argument("--games", default="0", help="0 is no limit")
    parser.add_argument("--rounds", type=int, default=1)
    parser.add_argument("--slow-grabs", metavar="MS", help="add this to every grab on X11")
    parser.add_argument("--peer", metavar="PYTHON", help="one that has another version installed")
    options, others = parser.parse_known_args()
    slowed = [sys.executable, str(Path(__file__).with_name("slow_grabs.py")), options.slow_grabs]
    plays = {"ours": play_command(slowed if options.slow_grabs else MSPACBOT, options, others)}
    if options.peer:
        plays["peer"] = play_command([options.peer, "-m", "mspacbot"], options, others)

    display = Display()
    results = {name: [] for name in plays}
    for seed in range(max(options.rounds, 1)):
        for name, play in plays.items():
            results[name].append(measure(display, play, options, seed))
            print(f"{f'{name}, round {seed + 1}':<18}{json.dumps(headline(results[name][-1]))}")

    report = dict(results["ours"][-1])
    if "--record" not in others:  # A recording is never overwritten.
        with game_window(options, seed=0) as (words, _):
            play = plays["ours"] + words
            report["first_key_s"] = [seconds_to_first_key(display, play) for _ in range(STARTS)]
    report["help_s"] = round(statistics.median(seconds_for_help() for _ in range(5)), 3)
    report |= {name: summary(rounds) for name, rounds in results.items()}
    if options.peer:
        ours, peer = report["ours"], report["peer"]
        report["ours_to_peer"] = {
            name: round(ours[name] / peer[name], 2) for name in peer if peer[name]
        }
    for name, value in report.items():
        print(f"{name:<18}{json.dumps(value)}")


if __name__ == "__main__":
    main()
