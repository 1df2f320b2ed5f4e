"""Getting all compiled code ready before play, so that no frame has to wait for numba.

numba compiles a function, or loads it from the cache, when it is first called. So the way to get
the code ready is to call it, and `rehearse` does that for one part of the bot. It must reach every
compiled function that play calls.

`load_compiled` rehearses each part, but breaks off as soon as numba would compile something. Each
part for which that happens is handed to a child process, which runs this module:

    python -m mspacbot.rehearsal PART EDITION [PLANNER]

The child rehearses the part, which fills the cache, and prints how far it has got, from 0 to 1,
line by line. The parent then rehearses the part again, and finds it cached. Children are used
because they compile side by side, and because compiling leaves some 300 MB behind in the process
that did it.
"""

import gc
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache

from numba.core import event

from mspacbot.editions import Edition, edition_named
from mspacbot.model.jit import function_count
from mspacbot.model.protocol import Game
from mspacbot.planner.protocol import Planner, as_planner

VISION = "vision"
PLANNER = "planner"
ESTIMATOR = "estimator"
CONSOLE = "console"
"""The edition's own game, which only those need who play it in memory."""
COACH = "coach"
"""The advice for a person who plays, which only the overlay and the video of live play need."""
REVIEW = "review"
"""The coach's search, and the simulated person, which only the review of a dump needs."""

PARTS = VISION, PLANNER, ESTIMATOR
"""The parts that every Bot needs.

The estimator is last so that, on two cores, it finds the game's rules already compiled.
"""

PlannerFactory = Callable[[], Planner | None]
"""It makes a planner that can be thrown away afterwards, or None for a Bot that only watches."""

_ESTIMATOR_FRAMES = 3
"""The estimator starts on one picture and follows the next, so it must be shown more than one."""
_PLANNER_SECONDS = 0.005
"""Any time limit will do. A planner with one may call other code than a planner without."""


def rehearse(part: str, edition: Edition, new_planner: PlannerFactory) -> None:
    """Call all the compiled code of one of the parts above, in this process."""
    if part == VISION:
        edition.new_vision().warm_up()
    elif part == CONSOLE:
        console = edition.new_console(0)
        console.step(None)
        console.picture()
    elif part == COACH:
        coach = edition.new_coach()
        coach.watch(_game_in_play(edition), frame=0)
        coach.advice()
    elif part == REVIEW:
        _rehearse_review(edition)
    elif part == ESTIMATOR:
        _rehearse_estimator(edition)
    else:
        _rehearse_planner(_game_in_play(edition), new_planner())


def _game_in_play(edition: Edition) -> Game:
    game = edition.new_game()
    while not game.in_play:
        game.step()
    return game


def _rehearse_review(edition: Edition) -> None:
    # This is imported here because it imports SciPy's graphs, which play has no use for.
    from mspacbot.advice.survival import Survival

    coach, game = edition.new_coach(), _game_in_play(edition)
    coach.watch(game, frame=0)
    Survival(coach.rules).danger(game.state, game.state)


def _rehearse_estimator(edition: Edition) -> None:
    game = _game_in_play(edition)
    estimator = edition.new_estimator(edition.least_latency)
    for _ in range(_ESTIMATOR_FRAMES):
        game.step()
        observation = game.observe()
        estimator.update(observation)
        estimator.complete(observation)
    # A planner and the overlay may call these on the game that the estimator hands them.
    ahead = estimator.ahead()
    ahead.reseed(0)
    ahead.targets()
    edition.ghost_paths(ahead, ())


def _rehearse_planner(game: Game, planner: Planner | None) -> None:
    if planner is None:
        return
    for seconds in None, _PLANNER_SECONDS:
        planner.plan(game.copy(), seconds)
    list(planner.route)
    planner.changes(1)


# The code from here on runs in the process that will play.


def load_compiled(
    edition: Edition,
    planner: str | None = None,
    new_planner: PlannerFactory = lambda: None,
    parts: Sequence[str] = PARTS,
) -> None:
    """Load the compiled code of some parts, after child processes have compiled what is missing.

    Whatever the children fail to leave in the cache is compiled in this process after all.

    Args:
        edition: The edition that will be played.
        planner: The planner's name, from which a child makes one with its default parameters.
        new_planner: It makes the same planner in this process.
        parts: Some of those at the top of this module. Children are started in this order.
    """
    missing = [part for part in parts if not _load_from_cache(part, edition, new_planner)]
    if missing:
        _compile_in_children(missing, edition.name, planner or "")
    for part in missing:
        rehearse(part, edition, new_planner)


@cache
def load_vision(edition: Edition) -> None:
    """Load only an edition's vision, for those who look at pictures before there is a Bot."""
    load_compiled(edition, parts=[VISION])


@cache
def load_coach(edition: Edition) -> None:
    """Load an edition's coach, which `Bot.warm_up` leaves out."""
    load_compiled(edition, parts=[COACH])


class _NotCached(BaseException):
    """This is no `Exception`, so that nothing on the way out takes it for a failure of its own."""


class _RefuseToCompile(event.Listener):
    """Raises `_NotCached` when numba is about to compile a function."""

    def on_start(self, event: event.Event) -> None:
        raise _NotCached

    def on_end(self, event: event.Event) -> None:
        pass


def _load_from_cache(part: str, edition: Edition, new_planner: PlannerFactory) -> bool:
    """Rehearse a part without compiling. Return False if something is not in the cache."""
    try:
        with event.install_listener("numba:compile", _RefuseToCompile()):
            rehearse(part, edition, new_planner)
    except _NotCached:
        return False
    return True


def _compile_in_children(parts: list[str], edition: str, planner: str) -> None:
    """Run a child for each part, as many at once as there are cores, and show their progress."""
    # These are imported here because the children run this module too, and do not need them.
    from concurrent.futures import ThreadPoolExecutor

    from mspacbot.progress import share_bar

    children: list[subprocess.Popen[str]] = []
    shares_done = dict.fromkeys(parts, 0.0)

    def run_child(part: str) -> None:
        with suppress(OSError):  # If no process can be started, the caller compiles by itself.
            child = _start_child(part, edition, planner)
            children.append(child)
            with child:
                for line in child.stdout or ():
                    with suppress(ValueError):  # A user's planner may print other things.
                        note_progress(part, float(line))
        note_progress(part, 1.0)

    def note_progress(part: str, share: float) -> None:
        shares_done[part] = max(shares_done[part], min(share, 1.0))
        show_share(sum(shares_done.values()) / len(shares_done))

    what = f"Compiling the {edition} {', '.join(parts)}, which happens once"
    with share_bar(what) as show_share, ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            list(pool.map(run_child, parts))
        finally:
            # After Ctrl-C, no further child may start, and those that are running are ended.
            pool.shutdown(wait=False, cancel_futures=True)
            for child in children:
                child.kill()


def _start_child(part: str, edition: str, planner: str) -> subprocess.Popen[str]:
    # The child gets our search path for modules, so that it finds a user's planner.
    search_path = os.pathsep.join(map(os.path.abspath, sys.path))
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "mspacbot.rehearsal", part, edition, planner],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env={**os.environ, "PYTHONPATH": search_path},
        text=True,
        errors="replace",
    )


# The code from here on runs in a child.


class _PrintProgress(event.Listener):
    """After each function that numba compiles, prints their share of all that are imported."""

    def __init__(self) -> None:
        self._compiled_count = 0

    def on_start(self, event: event.Event) -> None:
        pass

    def on_end(self, event: event.Event) -> None:
        self._compiled_count += 1
        print(min(self._compiled_count / function_count(), 1), flush=True)


def main(part: str, edition: str, planner: str = "") -> None:
    """Compile one part into the cache, and exit. `planner` is a name, or "" for none."""
    from mspacbot.planner import make_planner

    gc.disable()  # Nearly all of a compiler's objects live to the end, so collecting is in vain.

    def new_planner() -> Planner | None:
        return as_planner(make_planner(planner, edition=edition)) if planner else None

    with event.install_listener("numba:compile", _PrintProgress()):
        rehearse(part, edition_named(edition), new_planner)
    os._exit(0)  # An ordinary exit would spend a second on freeing the compiler's objects.


if __name__ == "__main__":
    main(*sys.argv[1:])
