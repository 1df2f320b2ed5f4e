"""How a process that is not ours to wait for has ended."""

import os
import signal
import subprocess
import sys
from contextlib import closing

import pytest

from mspacbot.capture.live.windows.process import ProcessWatch

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux tells of signals")


@pytest.mark.parametrize("is_collected", [False, True])
@pytest.mark.parametrize(("name", "failure"), [("SIGKILL", "by SIGKILL"), ("SIGTERM", None)])
def test_a_kill_is_a_failure_and_a_request_to_end_is_not(name, failure, is_collected):
    if is_collected and [int(part) for part in os.uname().release.split(".")[:2]] < [6, 15]:
        pytest.skip("Linux tells this from 6.15 on")
    with subprocess.Popen(["sleep", "600"]) as process, closing(ProcessWatch(process.pid)) as watch:
        watch.poll()
        assert watch.is_known and not watch.has_ended
        process.send_signal(getattr(signal, name))
        os.waitid(os.P_PID, process.pid, os.WEXITED | os.WNOWAIT)
        if is_collected:
            process.wait()
        watch.poll()
    assert (watch.status, watch.failure) == (-getattr(signal, name), failure)


@pytest.mark.parametrize("pid", [None, 2**22 + 1])  # Linux has no id above 2**22.
def test_nothing_is_known_of_a_process_that_is_not_there(pid):
    with closing(ProcessWatch(pid)) as watch:
        watch.poll()
        assert (watch.is_known, watch.failure) == (False, None)
