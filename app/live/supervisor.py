"""A process that runs a program for the bot, and ends it and all its children when the bot goes.

It takes the folder to run in, a temporary folder to remove afterwards (or ""), and a command. It
answers with a line, the program's process id or why it did not start, and passes the program's
output to standard error. It ends when its standard input closes, which no way of ending the bot
prevents, or with the program's status when that fails.
"""

import contextlib
import ctypes
import os
import shutil
import signal
import subprocess
import sys
import threading
import time

GRACE_SECONDS = 3
POLL_SECONDS = 0.05
PR_SET_PDEATHSIG = 1
JOB_EXTENDED_LIMITS, JOB_LIMIT_KILL_ON_CLOSE = 9, 0x2000


def join_a_job() -> None:
    """On Windows: have all the descendants of this process end when it does."""
    if sys.platform != "win32":
        return
    kernel = ctypes.WinDLL("kernel32")
    kernel.CreateJobObjectW.restype = ctypes.c_void_p
    job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
    limits = (ctypes.c_uint32 * 36)()  # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, with 64 bits
    limits[4] = JOB_LIMIT_KILL_ON_CLOSE  # its LimitFlags
    kernel.SetInformationJobObject(job, JOB_EXTENDED_LIMITS, limits, ctypes.sizeof(limits))
    kernel.AssignProcessToJobObject(job, ctypes.c_void_p(-1))  # -1 is the current process


def start(folder: str, command: list[str]) -> subprocess.Popen[bytes]:
    def end_with_parent() -> None:  # in case this process is killed along with the bot
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGTERM)

    return subprocess.Popen(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=sys.stderr,
        start_new_session=True,
        preexec_fn=end_with_parent if sys.platform == "linux" else None,
    )


def end(program: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        program.kill()  # Its children go with the job.
    else:
        deadline = time.monotonic() + GRACE_SECONDS
        with contextlib.suppress(ProcessLookupError, PermissionError):  # The group is empty.
            os.killpg(program.pid, signal.SIGTERM)
            while time.monotonic() < deadline:
                time.sleep(POLL_SECONDS / 5)
                program.poll()
                os.killpg(program.pid, 0)
            os.killpg(program.pid, signal.SIGKILL)
    program.wait()


def main(folder: str, scratch: str, *command: str) -> int:
    dismissed = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: dismissed.set())
    join_a_job()
    try:
        program = start(folder, list(command))
    except OSError as error:
        print(error.strerror, flush=True)
        return 1

    def listen() -> None:
        os.read(0, 1)
        dismissed.set()

    try:
        print(program.pid, flush=True)
        threading.Thread(target=listen, daemon=True).start()
        while not dismissed.is_set():
            time.sleep(POLL_SECONDS)
            if status := program.poll():  # A launcher that starts the game and leaves has 0.
                return status if status > 0 else 128 - status
        return 0
    finally:
        end(program)
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    os._exit(main(*sys.argv[1:]))
