"""Ways of copying an object, and of using the copy in a new process."""

import copy
import os
import pickle
import subprocess
import sys
from pathlib import Path

WAYS = {
    "deepcopy": copy.deepcopy,
    "pickle": lambda it: pickle.loads(pickle.dumps(it)),
    "newest pickle": lambda it: pickle.loads(pickle.dumps(it, pickle.HIGHEST_PROTOCOL)),
}
_CALL = """
import pickle, sys
function, arguments = pickle.load(sys.stdin.buffer)
sys.stdout.buffer.write(pickle.dumps(function(*arguments)))
"""


def in_a_new_process(function, *arguments):
    """Call a function of a module in this folder or among the tests, with pickled arguments."""
    folders = Path(__file__).parent, Path(sys.modules[function.__module__].__file__).parent
    paths = [*map(str, folders), *filter(None, [os.environ.get("PYTHONPATH")])]
    done = subprocess.run(
        [sys.executable, "-c", _CALL],
        input=pickle.dumps((function, arguments)),
        capture_output=True,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(paths)},
    )
    assert done.returncode == 0, done.stderr.decode()
    return pickle.loads(done.stdout)
