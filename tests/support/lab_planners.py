"""Users' planners, good and bad, for the tournament and tuning tests."""

import itertools
import os
import random
import time
from dataclasses import dataclass, field
from pathlib import Path

print("a module that prints as it is imported")


class Wanderer:
    """Now and then it turns the stick to a random direction."""

    @dataclass(frozen=True)
    class Params:
        restless: float = field(default=0.0, metadata={"range": (0.0, 0.2)})
        ways: int = field(default=4, metadata={"range": (2, 4)})
        talks: bool = False
        name: str = "wanderer"

        def __post_init__(self):
            if self.ways < 1:
                raise ValueError("ways must be at least 1")

    def __init__(self, params, seed):
        self.params, self.random, self.move = params, random.Random(seed), None
        print("a planner that prints")

    def plan(self, game, seconds):
        if self.random.random() < self.params.restless:
            self.move = self.random.choice(["up", "left", "down", "right"][: self.params.ways])
        return self.move


class Unlucky(Wanderer):
    """The second game to start raises, the third kills its process and the fifth may hang."""

    def __init__(self, params, seed):
        super().__init__(params, seed)
        with Path(os.environ["STARTS"]).open("a") as starts:
            starts.write(f"{os.getpid()}\n")
        count = len(Path(os.environ["STARTS"]).read_text().split())
        if count == 2:
            raise RuntimeError("<script>oops</script>")
        if count == 3:
            os._exit(7)
        if count == 5 and "HANG" in os.environ:
            time.sleep(100)


class Fatal:
    """Ends its process on its first move."""

    def plan(self, game, seconds):
        os._exit(7)


class Confused:
    """Answers with something that is no move."""

    def plan(self, game, seconds):
        return "sideways"


class Stuck:
    """On its hundredth move it never returns, and keeps every other thread from running."""

    moves = 0

    def plan(self, game, seconds):
        self.moves += 1
        time.sleep(0.006)
        if self.moves == 100:
            sum(itertools.repeat(0))
