"""The cabinet, live on a display of its own, while the bot's process is stopped now and then.

python benchmarks/stalls.py --ms 200 --every 3 --level 21 --levels 10 --seed 1

Deaths and levels are the cabinet's own count. A lost game is followed by another.
"""

import argparse
import json
import random
import signal
import subprocess
import sys
import threading
import time
from contextlib import closing

import pygame

from mspacbot import Bot
from mspacbot.cabinet import Cabinet, window
from mspacbot.live.launch import Program
from mspacbot.live.private_display import private_display


def counting_cabinet(tally, levels):
    """Make a class of cabinet that counts into `tally`, and quits after so many levels."""

    class Counting(Cabinet):
        def step(self, *arguments, **keywords):
            before = self.truth().phase
            super().step(*arguments, **keywords)
            if (phase := self.truth().phase) != before:
                if phase == "dying":
                    tally["deaths"] += 1
                elif phase == "level_clear":
                    tally["levels"] += 1
                if tally["levels"] == levels:
                    pygame.event.post(pygame.event.Event(pygame.QUIT))

    return Counting


def stall(bot, options, tally):
    """Stop the bot's process at random times until it ends, and then close the cabinet."""
    chance = random.Random(options.seed)
    while bot.poll() is None:
        time.sleep(options.every * chance.uniform(0.5, 1.5))
        bot.send_signal(signal.SIGSTOP)
        time.sleep(options.ms / 1000)
        bot.send_signal(signal.SIGCONT)
        tally["stalls"] += 1
    pygame.event.post(pygame.event.Event(pygame.QUIT))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--ms", type=float, default=200, help="the length of a stall")
    parser.add_argument("--every", type=float, default=3, help="seconds between them, on average")
    parser.add_argument("--level", type=int, default=21)
    parser.add_argument("--levels", type=int, default=10)
    parser.add_argument("--seed", type=int, default=0)
    options, tally = parser.parse_args(), {"levels": 0, "deaths": 0, "stalls": 0}
    Bot().warm_up()
    window.Cabinet = counting_cabinet(tally, options.levels)
    play = [sys.executable, "-m", "mspacbot", "play", "--json", "--wait", "60", "--games", "0"]
    with private_display(), closing(Program(["openbox", "--sm-disable"])):
        with subprocess.Popen(play, stdout=subprocess.PIPE) as bot:
            threading.Thread(target=stall, args=(bot, options, tally), daemon=True).start()
            try:
                window.run(options.seed, options.level)
            finally:
                bot.terminate()
            print(json.dumps({**tally, "play": json.load(bot.stdout)}))


if __name__ == "__main__":
    main()
