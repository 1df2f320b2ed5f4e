"""The program that each process of a `WorkerPool` runs."""

import os
import queue
import signal
import sys
import threading
from typing import TextIO


def _listen(requests: TextIO, waiting: queue.SimpleQueue[str]) -> None:
    for line in requests:
        waiting.put(line)
    os._exit(0)  # the parent is gone, so nobody wants the game in hand


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    requests, answers = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # what a planner prints must not pass for an answer
    sys.stdout = sys.stderr

    from mspacbot.lab.tournament.game_loop import play_safely
    from mspacbot.lab.tournament.heartbeat import heartbeat
    from mspacbot.lab.tournament.match import Match
    from mspacbot.lab.tournament.tally import new_tally

    waiting: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, waiting), daemon=True).start()
    while True:
        match = Match.from_json(waiting.get())
        with heartbeat(tallies := new_tally(match), answers):
            result = play_safely(match, tallies)
        print(result.to_json(), file=answers, flush=True)


if __name__ == "__main__":
    main()
