"""The project installs from a wheel and from a git URL, and runs outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import tomllib
from pathlib import Path

import pytest

import mspacbot

ROOT = Path(__file__).resolve().parents[2]
UV = shutil.which("uv", path=os.pathsep.join([str(ROOT / ".tools/bin"), os.environ["PATH"]]))

pytestmark = pytest.mark.skipif(
    not (UV and shutil.which("git") and (ROOT / ".git").exists()), reason="needs uv and a git clone"
)


def run(*command, **options):
    done = subprocess.run(
        list(map(str, command)), capture_output=True, text=True, timeout=1200, **options
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installs(tmp_path_factory):
    """The checkout's last commit, installed each way without its dependencies.

    It is taken as CI takes it, in a shallow clone. uv refuses those, so it gets a history anew.
    """
    folder = tmp_path_factory.mktemp("install")
    clone, history = folder / "clone", f"--separate-git-dir={folder / 'shallow'}"
    run("git", "clone", "--quiet", "--depth=1", history, ROOT.as_uri(), clone)
    (clone / ".git").unlink()
    author = "-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"
    for command in ["init"], ["add", "--all", "--force"], [*author, "commit", "--message=All"]:
        run("git", *command, cwd=clone)
    run(UV, "build", "--wheel", "--python", sys.executable, "--out-dir", folder, clone)
    sources = {"wheel": next(folder.glob("*.whl")), "git": f"git+{clone.as_uri()}"}
    for name, source in sources.items():
        options = ("--no-deps", "--python", sys.executable, "--target", folder / name)
        run(UV, "pip", "install", *options, source, cwd=folder)
    return folder / "wheel", folder / "git"


def package_files(target):
    files = filter(Path.is_file, (target / "mspacbot").rglob("*"))
    return {f.relative_to(target): f.read_bytes() for f in files if "__pycache__" not in f.parts}


def test_both_install_the_same_single_package(installs):
    for target in installs:
        names = {entry.name for entry in target.iterdir() if entry.suffix != ".dist-info"}
        assert names - {"bin", "Scripts", ".lock"} == {"mspacbot"}
        assert {"mspacbot", "mspacbot.exe"} & {path.name for path in target.glob("[bS]*/*")}
    wheel, git = map(package_files, installs)
    assert wheel == git
    tracked = run("git", "ls-tree", "-r", "--name-only", "HEAD", cwd=ROOT).split()
    beside = ".ci/", "tests/", "benchmarks/", "docs/", "examples/"
    sources = [f for f in tracked if f.endswith(".py") and not f.startswith(beside)]
    assert {Path("mspacbot", f.removeprefix("app/")) for f in sources} <= set(wheel)


def lend_compiled_code(package):
    """Spare the installed copy a minute of compiling, for the sources that it has in common."""
    ours = Path(mspacbot.__file__).parent
    for source in ours.rglob("*.py"):
        twin = package / source.relative_to(ours)
        if twin.exists() and twin.read_bytes() == source.read_bytes():
            shutil.copystat(source, twin)
            (twin.parent / "__pycache__").mkdir(exist_ok=True)
            for compiled in source.parent.glob(f"__pycache__/{source.stem}.*.nb?"):
                shutil.copy(compiled, twin.parent / "__pycache__")


def test_the_headless_demo_runs_from_the_wheel(installs, tmp_path):
    lend_compiled_code(installs[0] / "mspacbot")
    # With -S the editable install is out of reach, and only the dependencies are borrowed.
    path = os.pathsep.join([str(installs[0]), sysconfig.get_path("purelib")])
    script = "import importlib.metadata as m; m.distribution('mspacbot').entry_points['mspacbot']"
    command = sys.executable, "-S", "-c", script + ".load()()"
    options = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": path}}
    output = run(*command, "demo", "--headless", "--json", "--max-frames", 300, **options)
    assert json.loads(output)["games"][0]["score"] > 0
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert run(*command, "--version", **options) == f"mspacbot {version}\n"
