"""How long a key takes to reach a window: sent by the bot itself, and sent through the guard.

    python benchmarks/key_delay.py [--busy JOBS]

The two ways take turns, 60 keys a second, on a display of their own. After each key the sender
works for 3 ms, as the bot thinks ahead. Another process owns the window, and notes each arrival.
"""

import argparse
import itertools
import json
import multiprocessing
import time
from contextlib import ExitStack, closing

import numpy as np

from mspacbot.capture.live.box import Box
from mspacbot.capture.live.windows import Window
from mspacbot.control.guard import Guard
from mspacbot.control.keyboard import Keyboard
from mspacbot.emulators.base import ARROWS
from mspacbot.live.private_display import private_display

ROUNDS, KEYS_IN_A_ROUND, WORK_SECONDS = 10, 100, 0.003


def own_a_window(pipe):
    from Xlib import X, display

    server = display.Display()
    window = server.screen().root.create_window(0, 0, 99, 99, 0, 0, event_mask=X.KeyPressMask)
    window.map()
    window.set_input_focus(X.RevertToParent, X.CurrentTime)
    server.sync()
    pipe.send(window.id)
    while True:
        if server.next_event().type == X.KeyPress:
            pipe.send(time.perf_counter())


def spin(seconds=float("inf")):
    end = time.perf_counter() + seconds
    while time.perf_counter() < end:
        pass


def time_keys(hold, pipe):
    """The milliseconds from each call of `hold` to the arrival of its key."""
    delays = []
    for control in itertools.islice(itertools.cycle(ARROWS), KEYS_IN_A_ROUND):
        time.sleep(1 / 60 - WORK_SECONDS)
        began = time.perf_counter()
        hold([control])
        spin(WORK_SECONDS)
        delays.append((pipe.recv() - began) * 1000)
    hold([])
    return delays


def measure(busy_jobs, stack):
    def start(job, *arguments):
        process = multiprocessing.Process(target=job, args=arguments)
        process.start()
        stack.callback(process.kill)

    stack.enter_context(private_display())
    pipe, far_end = multiprocessing.Pipe()
    start(own_a_window, far_end)
    window = Window(id=pipe.recv(), title="", app="", pid=None, box=Box(0, 0, 99, 99))
    for _ in range(busy_jobs):
        start(spin)
    from mspacbot.capture.live.windows import open_desktop

    desktop, keyboard = open_desktop(), stack.enter_context(closing(Keyboard(ARROWS)))

    def directly(controls):
        if desktop.has_focus(window):
            keyboard.hold(controls)

    delays = {"direct": [], "guard": []}
    for _ in range(ROUNDS):
        delays["direct"] += time_keys(directly, pipe)
        # The guard would take the direct keys for a person's, so each round has a new one.
        with closing(Guard(ARROWS, "end", print, print)) as guard:
            guard.wait_until_ready()
            guard.beat(window)
            delays["guard"] += time_keys(guard.hold, pipe)
    return {
        way: {f"p{rank}_ms": round(float(np.percentile(each, rank)), 2) for rank in (50, 99)}
        for way, each in delays.items()
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--busy", type=int, default=0, help="jobs that keep a core busy")
    with ExitStack() as stack:
        print(json.dumps(measure(parser.parse_args().busy, stack)))
