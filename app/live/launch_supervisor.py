"""A process that runs a program for the bot, and ends it and all its children when the bot goes.

    python -m mspacbot.live.launch_supervisor FOLDER SCRATCH PROGRAM [ARGUMENT ...]

It runs the program in FOLDER, and afterwards removes the temporary folder SCRATCH, unless that is
"". It prints one line, which is the program's process id or why it did not start. The program's own
output goes to standard error.

It ends when its standard input closes, which happens however the bot ends, even by `kill -9`. It
also ends if the program fails, with the program's status. The bot's end is `launch.Program`.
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

# These three were chosen by judgement.
GRACE_SECONDS = 3
"""How long the program and its children get to end by themselves, before they are killed."""
POLL_SECONDS = 0.05
"""The rest between two checks on a program that is running."""
EXIT_POLL_SECONDS = 0.01
"""The rest between two checks on a program that has been asked to end, as the user is waiting."""

SIGNAL_STATUS_BASE = 128
"""Shells report a program that a signal ended with this status plus the signal's number."""

# This is from Linux's prctl.h.
PR_SET_PDEATHSIG = 1

# These are from Windows' winnt.h. The structure is JOBOBJECT_EXTENDED_LIMIT_INFORMATION, which on
# a 64-bit system is so many words of 32 bits long, and has its LimitFlags in that word.
JOB_OBJECT_EXTENDED_LIMIT_INFORMATION = 9
JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE = 0x2000
LIMITS_WORDS = 36
LIMIT_FLAGS_WORD = 4
CURRENT_PROCESS_HANDLE = -1


def join_windows_job() -> None:
    """On Windows, have all the descendants of this process end when it does."""
    if sys.platform != "win32":
        return
    kernel = ctypes.WinDLL("kernel32")
    kernel.CreateJobObjectW.restype = ctypes.c_void_p
    job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
    limits = (ctypes.c_uint32 * LIMITS_WORDS)()
    limits[LIMIT_FLAGS_WORD] = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
    kernel.SetInformationJobObject(
        job, JOB_OBJECT_EXTENDED_LIMIT_INFORMATION, limits, ctypes.sizeof(limits)
    )
    kernel.AssignProcessToJobObject(job, ctypes.c_void_p(CURRENT_PROCESS_HANDLE))


def start(folder: str, command: list[str]) -> subprocess.Popen[bytes]:
    """Start the program in a process group of its own, which its children will share."""

    def end_with_parent() -> None:
        """Have Linux send the program SIGTERM if this process is killed along with the bot."""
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
    """Ask the program's whole group to end, and kill whatever is left of it after a while."""
    if sys.platform == "win32":
        program.kill()  # Its children go with the job, when this process ends.
    else:
        deadline = time.monotonic() + GRACE_SECONDS
        # `killpg` raises one of these errors once the group is empty, which ends the wait.
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(program.pid, signal.SIGTERM)
            while time.monotonic() < deadline:
                time.sleep(EXIT_POLL_SECONDS)
                program.poll()  # Until it is reaped, a program that has ended stays in its group.
                os.killpg(program.pid, 0)  # Signal 0 only tests whether anybody is there.
            os.killpg(program.pid, signal.SIGKILL)
    program.wait()


def main(folder: str, scratch: str, *command: str) -> int:
    """Supervise a command, and return this process's exit status."""
    dismissed = threading.Event()
    signal.signal(signal.SIGTERM, lambda *_: dismissed.set())
    join_windows_job()
    try:
        program = start(folder, list(command))
    except OSError as error:
        print(error.strerror, flush=True)
        return 1

    def await_end_of_input() -> None:
        os.read(0, 1)  # The bot never writes, so this returns when its end of the pipe is closed.
        dismissed.set()

    try:
        print(program.pid, flush=True)
        threading.Thread(target=await_end_of_input, daemon=True).start()
        while not dismissed.is_set():
            time.sleep(POLL_SECONDS)
            status = program.poll()
            # Status 0 may be that of a launcher which has started the game, so the watch goes on.
            if status is not None and status != 0:
                # Python gives the number of a signal that ended it as a negative status.
                return status if status > 0 else SIGNAL_STATUS_BASE - status
        return 0
    finally:
        end(program)
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)


if __name__ == "__main__":
    os._exit(main(*sys.argv[1:]))
