"""Print the path of the newest Python on this machine, for `make test-newest`.

It looks on the PATH and among the Pythons that pyenv and uv have installed. Pre-releases do not
count, as the libraries have no wheels for them.
"""

import os
import re
import subprocess
from pathlib import Path

ASK_VERSION = "import platform; print(platform.python_version())"


def candidates() -> list[Path]:
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    uv = Path(os.environ.get("UV_PYTHON_INSTALL_DIR", Path.home() / ".local/share/uv/python"))
    folders = [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin"), *uv.glob("*/bin")]
    programs = (program for folder in folders for program in folder.glob("python3*"))
    return [program for program in programs if re.fullmatch(r"python3(\.\d+)?", program.name)]


def version_of(program: Path) -> tuple[int, ...]:
    """Empty for a pre-release, and for a program that does not run, such as an idle pyenv shim."""
    try:
        answer = subprocess.run([program, "-c", ASK_VERSION], capture_output=True, text=True)
        return tuple(map(int, answer.stdout.split(".")))
    except (OSError, ValueError):
        return ()


if __name__ == "__main__":
    print(max(candidates(), key=version_of))
