"""A private X server with a window manager, and the programs that the desktop tests run on it.

Run as a script, this is the cabinet's window with a log of what the machine did in each frame.
"""

import contextlib
import json
import os
import re
import select
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections import namedtuple
from pathlib import Path

import pytest

psutil = pytest.importorskip("psutil")

HERE = Path(__file__).parent
TITLE = "mspacbot cabinet"
PATIENCE = 240  # seconds; a first start compiles
ENDLESS = shlex.join([sys.executable, __file__, "endless"])
Tick = namedtuple("Tick", "phase score move")


def until(condition, what, seconds=PATIENCE, rest=0.01):
    """The condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {what}"
        time.sleep(rest)
    return value


def collect(stream, into, convert=str):
    """Append a stream's lines to a list as they come, on a thread that is returned."""

    def read():
        with stream:
            for line in stream:
                into.append(convert(line))

    thread = threading.Thread(target=read, daemon=True)
    thread.start()
    return thread


def echo(line):
    """Keep a line for the report of a test that fails."""
    print(line, end="")
    return line


def connect(name):
    """Xlib keeps one table of event numbers for all servers, though each has its own."""
    from Xlib import display, protocol

    protocol.display.Display.event_classes = protocol.event.event_class.copy()
    return display.Display(name)


class XDesktop:
    """The server and everything started on it."""

    def __init__(self, manager=True, depth=24, size="1400x900"):
        if sys.platform != "linux" or not all(map(shutil.which, ("Xvfb", "openbox", "xdotool"))):
            pytest.skip("needs Xvfb, openbox and xdotool, which `make test` installs")
        self._processes = []
        self.env = {k: v for k, v in os.environ.items() if not k.startswith(("SDL_", "WAYLAND"))}
        path = os.pathsep.join(filter(None, [str(HERE), os.environ.get("PYTHONPATH")]))
        self.env.update(PYTHONPATH=path, XDG_SESSION_TYPE="x11")
        server = self.start(
            *("Xvfb", "-displayfd", 1, "-screen", 0, f"{size}x{depth}"),
            *("-noreset", "-nolisten", "tcp"),
            stdout=subprocess.PIPE,
        )
        with server.stdout:
            assert select.select([server.stdout], [], [], PATIENCE)[0], "Xvfb did not start"
            self.name = self.env["DISPLAY"] = f":{server.stdout.readline().strip()}"
        self.display = connect(self.name)
        self.root = self.display.screen().root
        if manager:
            self.start("openbox", "--sm-disable")
            check = self.display.get_atom("_NET_SUPPORTING_WM_CHECK")
            until(lambda: self.root.get_full_property(check, 0), "openbox")

    def start(self, *command, **options):
        options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, **options}
        process = subprocess.Popen(list(map(str, command)), env=self.env, text=True, **options)
        self._processes.append(process)
        return process

    def xdotool(self, *words):
        command = ["xdotool", *map(str, words)]
        subprocess.run(command, env=self.env, timeout=20)

    def titles(self, parent=None, depth=2):
        """The ids of the windows on show, by title."""
        from Xlib import X, error

        found = {}
        for window in (parent or self.root).query_tree().children:
            with contextlib.suppress(error.XError):
                if window.get_attributes().map_state == X.IsViewable:
                    if name := window.get_full_property(self.display.get_atom("WM_NAME"), 0):
                        found[name.value.decode()] = window.id
                    elif depth > 1:
                        found |= self.titles(window, depth - 1)
        return found

    def find(self, title, seconds=PATIENCE):
        return until(lambda: self.titles().get(title), title, seconds, rest=0.05)

    def focus(self, window):
        def granted():
            self.xdotool("windowactivate", window)
            return self.focused() == window

        until(granted, "the focus", 20)

    def focused(self):
        return getattr(self.display.get_input_focus().focus, "id", None)

    def keys_down(self):
        return sum(byte.bit_count() for byte in self.display.query_keymap())

    def mark(self):
        """Return a mark for `end_processes`, which then spares all that has been started so far."""
        return len(self._processes)

    def close(self):
        self.display.close()
        self.end_processes()

    def end_processes(self, since=0):
        """End what has been started here, so that a test that fails leaves nothing to the next."""
        while len(self._processes) > since:
            process = self._processes.pop()
            process.terminate()
            try:
                process.wait(5)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


@contextlib.contextmanager
def tidied(desktop):
    """Lend a shared desktop to one test, and end whatever that test starts on it."""
    mark = desktop.mark()
    try:
        yield
    finally:
        desktop.end_processes(since=mark)


class Weston(XDesktop):
    """A Wayland desktop. Its keyboard and mouse are those of the X server that it is shown on."""

    def __init__(self):
        if not all(map(shutil.which, ("weston", "weston-terminal", "Xwayland"))):
            pytest.skip("needs weston and Xwayland, which `make test` installs")
        super().__init__(manager=False)
        self._folder = tempfile.TemporaryDirectory()  # short enough for a socket's name
        log = Path(self._folder.name, "log")
        log.touch()
        self.env["XDG_RUNTIME_DIR"] = self._folder.name
        self._outer_env, self._outer = dict(self.env), self.display
        self.start(
            *("weston", "--backend=x11-backend.so", "--xwayland", "--use-pixman", "--no-config"),
            *("--width=1400", "--height=900", "--socket=wayland", f"--log={log}"),
        )
        ready = until(lambda: re.search(r"listening on display (:\d+)", log.read_text()), "Weston")
        self.name = ready[1]
        self.env.update(DISPLAY=self.name, WAYLAND_DISPLAY="wayland", XDG_SESSION_TYPE="wayland")
        self.display = connect(self.name)
        self.root = self.display.screen().root

    def user(self, *words):
        """What the person at the desktop does, as words for xdotool."""
        subprocess.run(["xdotool", *map(str, words)], env=self._outer_env, timeout=20)

    def close(self):
        self._outer.close()
        super().close()
        self._folder.cleanup()


def family(process):
    """All the processes that descend from one, as of now."""
    return psutil.Process(process.pid).children(recursive=True)


def survivors(processes):
    def lives(process):
        with contextlib.suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != psutil.STATUS_ZOMBIE

    return list(filter(lives, processes))


class Bystander:
    """Somebody else's window, which counts the key presses that reach it."""

    def __init__(
        self, desktop, box=(1000, 650, 300, 200), title="notes", app="editor", popup=False
    ):
        from Xlib import X, Xutil

        self.display = connect(desktop.name)
        self.window = self.display.screen().root.create_window(
            *box, 0, 0, background_pixel=0, event_mask=X.KeyPressMask, override_redirect=popup
        )
        self.id = self.window.id
        self.window.set_wm_name(title)
        self.window.set_wm_class(app, app)
        self.window.set_wm_normal_hints(flags=Xutil.USPosition | Xutil.USSize)

        def shown():
            self.window.map()  # A window manager that is starting can miss a request.
            return self.window.get_attributes().map_state == X.IsViewable

        until(shown, title)

    def letter(self):
        """Paint orange bars on the black, enough to pass for a start screen."""
        pen = self.window.create_gc(foreground=0xFFB040)
        self.window.poly_fill_rectangle(pen, [(20, y, 200, 6) for y in (30, 60, 90)])
        self.display.sync()

    def show(self, picture):
        """Paint a BGR picture, a row at a time as requests are short."""
        from Xlib import X

        pen = self.window.create_gc()
        for y, row in enumerate(picture[..., [0, 1, 2, 0]]):
            self.window.put_image(pen, 0, y, len(row), 1, X.ZPixmap, 24, 0, row.tobytes())
        self.display.sync()

    def keys(self):
        """The keysyms that have been pressed since the last call."""
        from Xlib import X

        self.display.sync()
        events = [self.display.next_event() for _ in range(self.display.pending_events())]
        return [self.display.keycode_to_keysym(e.detail, 0) for e in events if e.type == X.KeyPress]

    def presses(self):
        return len(self.keys())

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.window.destroy()
        self.display.close()


class KeyLog:
    """Every press of a key on the desktop, whoever makes it and whichever window gets it."""

    def __init__(self, desktop):
        from Xlib.ext import xinput

        self.display = connect(desktop.name)
        self.display.xinput_query_version()
        wanted = xinput.AllMasterDevices, xinput.RawKeyPressMask
        self.display.screen().root.xinput_select_events([wanted])
        self.display.sync()

    def presses(self):
        """The names of the keys that have been pressed since the last call, as X11 has them."""
        from Xlib import XK
        from Xlib.ext import ge

        names = {keysym: name[3:] for name, keysym in vars(XK).items() if name.startswith("XK_")}
        self.display.sync()
        events = [self.display.next_event() for _ in range(self.display.pending_events())]
        codes = [event.data[6] for event in events if event.type == ge.GenericEventCode]
        return [names.get(self.display.keycode_to_keysym(code, 0)) for code in codes]

    def close(self):
        self.display.close()


class Game:
    """The cabinet in its own process. `ticks` is the truth about each frame."""

    def __init__(self, desktop, *options):
        self.ticks = []
        self.process = desktop.start(sys.executable, __file__, *options, stdout=subprocess.PIPE)
        collect(self.process.stdout, self.ticks, lambda line: Tick(*json.loads(line)))
        self.window = desktop.find(TITLE)
        desktop.xdotool("windowmove", self.window, 20, 40)

    def frames(self, count):
        """Wait for so many frames."""
        goal = len(self.ticks) + count
        until(lambda: len(self.ticks) >= goal, "frames", 90)

    def frames_of_play(self, count):
        """The next so many frames in which she can move."""
        first = len(self.ticks)

        def played():
            ticks = [tick for tick in self.ticks[first:] if tick.phase == "playing"]
            return len(ticks) >= count and ticks[:count]

        return until(played, "play", 90)

    def steered(self):
        """Wait until a direction is held during play."""
        until(
            lambda: self.ticks and self.ticks[-1].phase == "playing" and self.ticks[-1].move,
            "keys",
            90,
        )


class Run:
    """A command of the bot's, under way."""

    def __init__(self, desktop, *words, **options):
        self.lines = []
        self.process = desktop.start(
            *(sys.executable, "-m", "mspacbot", *words, "--json"),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            **options,
        )
        self._reader = collect(self.process.stderr, self.lines, echo)

    def says(self, words, seconds=PATIENCE):
        """Wait for a line with these words, and forget the lines so far."""

        def said():
            over = not self._reader.is_alive()
            found = any(words in line for line in self.lines)
            assert found or not over, "".join(self.lines)
            return found

        until(said, repr(words), seconds)
        self.lines.clear()

    def result(self, status=0):
        """Wait for it to exit with this status, and return its JSON."""
        self.process.wait(PATIENCE)
        self._reader.join(PATIENCE)
        assert not self._reader.is_alive(), "a process that outlived the bot holds its stderr"
        assert self.process.returncode == status, "".join(self.lines)
        with self.process.stdout as output:
            return json.loads(output.read() or "null")


class Left:
    """A planner that always holds a key."""

    def plan(self, game, seconds):
        return "left"


class Fragile(Left):
    """Fails once the file `break` is in the current folder, and answers wrongly on `stray`."""

    def plan(self, game, seconds):
        if os.path.exists("break"):
            raise RuntimeError("the planner broke")
        return "sideways" if os.path.exists("stray") else "left"


def logged_cabinet(options):
    """`endless`: in play at once, with the same few seconds over and over.
    `one_game`: the score then counts on, so that the bot does not take each round for a new game.
    """
    from mspacbot.cabinet import Cabinet, window

    class Logged(Cabinet):
        def __init__(self, seed, level, started=False, **settings):
            super().__init__(seed, level, started or "endless" in options, **settings)
            self._warming_up = started

        def step(self, move=None, coin=False, start=False):
            super().step(move, coin, start)
            while "endless" in options and self.truth().phase != "playing":
                if self.truth().phase == "dying":
                    score = self.game.score if "one_game" in options else 0
                    self.__init__(0, 1)
                    self.game.state["score"] = score
                super().step()
            if not self._warming_up:
                truth = self.truth()
                print(json.dumps([truth.phase, truth.score, move]), flush=True)

    window.Cabinet = Logged
    window.run()


if __name__ == "__main__":
    logged_cabinet(sys.argv[1:])
