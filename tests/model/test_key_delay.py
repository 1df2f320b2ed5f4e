"""The delay of the keys, as measured from her turns."""

import random

from mspacbot.model.codes import LEFT, RIGHT
from mspacbot.model.estimator.keys import Keys


def latencies(delays):
    keys = Keys(3, 2)
    for number, delay in enumerate(delays):
        keys.send(way := (LEFT, RIGHT)[number % 2])
        keys.now += delay
        keys.saw_turn(way, timely=True)
        yield keys.latency


def test_turns_that_are_seen_late_do_not_raise_it():
    delays = random.Random(0).choices([6, 7, 8, 9], [62, 29, 5, 4], k=300)
    assert set(list(latencies(delays))[31:]) == {6}


def test_it_follows_keys_that_have_become_slower():
    found = list(latencies([4] * 40 + [6] * 31))
    assert (found[39], found[-1]) == (4, 6)
