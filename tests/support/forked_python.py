"""`python -m` and `python -c`, in a process forked from one that has the slow libraries loaded.

Importing them, and freeing them again, is most of the time of a short command. A forked process
still starts with none of our modules and none of our compiled code, and has its own folder,
environment, output and exit status. A test of what is imported, or when, must not use it.

Run as a script, this is the process that forks. It reads a `Request` as a line of JSON, and answers
with a line that holds the exit status.
"""

import gc
import json
import os
import runpy
import signal
import subprocess
import sys
import tempfile
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

LIBRARIES = (
    "cv2",
    "matplotlib.figure",
    "optuna.storages",
    "scipy.sparse.csgraph",
    "scipy.stats",
    "skimage.measure.fit",
    "skimage.transform._geometric",
)
"""Those beside numba. Typer must not be one, as it keeps the `excepthook` that its import finds."""


class Request(NamedTuple):
    arguments: list[str]
    """Python's, which begin with `-m` or `-c`."""
    cwd: str
    env: dict[str, str]
    outputs: list[str]
    """The files for its standard output and its standard error."""
    timeout: int
    """In seconds."""


class Forker:
    """Runs one Python process at a time."""

    def __init__(self):
        self._process = None

    def run(self, *arguments, timeout=300, fork=True, **options):
        """Do as `subprocess.run` does with `capture_output` and `text`.

        Without `fork`, or with other options than `cwd` and `env`, it starts Python anew. So it
        does on any system but Linux, where alone it is safe to fork with these libraries loaded.
        """
        words = list(map(str, arguments))
        if fork and sys.platform == "linux" and set(options) <= {"cwd", "env"}:
            return self._run_forked(words, timeout, **options)
        command = [sys.executable, *words]
        return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)

    def _run_forked(self, arguments, timeout, cwd=".", env=None):
        env = {name: str(value) for name, value in (os.environ if env is None else env).items()}
        with tempfile.TemporaryDirectory() as folder:
            outputs = [os.path.join(folder, name) for name in ("stdout", "stderr")]
            status = self._ask(Request(arguments, os.path.abspath(cwd), env, outputs, timeout))
            stdout, stderr = (Path(path).read_text() for path in outputs)
        if status == -signal.SIGALRM:
            raise subprocess.TimeoutExpired(arguments, timeout, stdout, stderr)
        return subprocess.CompletedProcess(arguments, status, stdout, stderr)

    def close(self):
        if process := self._process:
            self._process = None
            process.communicate()  # It exits once its input has ended, and so has any child.

    def _ask(self, request):
        # With -P and no PYTHONPATH, nothing of one test's stays on the search path for the next.
        self._process = self._process or subprocess.Popen(
            [sys.executable, "-P", __file__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={name: value for name, value in os.environ.items() if name != "PYTHONPATH"},
            text=True,
        )
        try:
            print(json.dumps(request), file=self._process.stdin, flush=True)
            return int(self._process.stdout.readline())
        except BaseException:
            self.close()  # Or the next command would get this one's answer.
            raise


def load_libraries():
    import numba

    for library in LIBRARIES:
        with suppress(ImportError):  # Some are extras.
            import_module(library)
    numba.njit(lambda: 0)()  # Much of numba is loaded only when it first compiles.
    gc.freeze()  # A child's collections of garbage then pass over all this.


def fork_for_each_request():
    """Return the request in each child. The parent exits when its input ends."""
    for line in sys.stdin:
        child = os.fork()
        if child == 0:
            return Request(*json.loads(line))
        print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
    sys.exit()


def take_on(request):
    """Give this process the surroundings that a new one would have."""
    import numba

    signal.alarm(request.timeout)
    for number, path in enumerate([os.devnull, *request.outputs]):
        with open(path, "ab" if number else "rb") as file:
            os.dup2(file.fileno(), number)
    os.chdir(request.cwd)
    os.environ.clear()
    os.environ.update(request.env)
    # What follows was read from the environment that the parent had.
    sys.path[:0] = [request.cwd, *filter(None, os.getenv("PYTHONPATH", "").split(os.pathsep))]
    sys.dont_write_bytecode = bool(os.getenv("PYTHONDONTWRITEBYTECODE"))
    tempfile.tempdir = None
    numba.config.reload_config()


def main():
    load_libraries()
    request = fork_for_each_request()
    take_on(request)
    flag, program, *sys.argv[1:] = request.arguments
    if flag == "-m":
        runpy.run_module(program, run_name="__main__", alter_sys=True)
    else:
        exec(program, {"__name__": "__main__"})


if __name__ == "__main__":
    main()
