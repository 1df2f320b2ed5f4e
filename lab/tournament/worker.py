"""The program that each process of a `WorkerPool` runs.

It reads a `Match` from each line of its standard input, and plays it. On its standard output it
answers with lines of JSON: the game's `Position` now and then, and at last the `Result`.
"""

import os
import queue
import signal
import sys
import threading
from typing import TextIO

_STDIN, _STDOUT, _STDERR = 0, 1, 2


def _listen(requests: TextIO, waiting: queue.SimpleQueue[str]) -> None:
    """Queue the requests, and end the process when they end, even in the middle of a game."""
    for line in requests:
        waiting.put(line)
    os._exit(0)  # The parent is gone, so nobody wants the game in hand.


def main() -> None:
    """Play each match that the parent process asks for, and answer with its result."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle.
    # The pipes move to private descriptors. A planner then cannot read a request by accident, and
    # what it prints goes to standard error and cannot pass for an answer.
    requests, answers = os.fdopen(os.dup(_STDIN)), os.fdopen(os.dup(_STDOUT), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), _STDIN)
    os.dup2(_STDERR, _STDOUT)
    sys.stdout = sys.stderr

    # These imports are slow and may print, so they come after the set-up above.
    from mspacbot.lab.tournament.game_loop import play_safely
    from mspacbot.lab.tournament.heartbeat import heartbeat
    from mspacbot.lab.tournament.match import Match
    from mspacbot.lab.tournament.tally import new_tally

    waiting: queue.SimpleQueue[str] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests, waiting), daemon=True).start()
    while True:
        match = Match.from_json(waiting.get())
        tallies = new_tally(match)
        with heartbeat(tallies, answers):
            result = play_safely(match, tallies)
        print(result.to_json(), file=answers, flush=True)


if __name__ == "__main__":
    main()
