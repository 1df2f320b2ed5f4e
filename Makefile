# `make demo` and `make test` install what they need: uv into .tools, the project into .venv at the
# versions in constraints.txt and, on Debian or Ubuntu, any missing system packages.
UV := .tools/bin/uv
INSTALL := $(UV) pip install --quiet --editable . --requirements pyproject.toml --all-extras
TESTED_VERSIONS := --constraints constraints.txt --build-constraints constraints.txt
PYTEST := pytest --numprocesses 2 --dist loadfile
# Containers often set this. Each of the hundreds of processes that the tests start would then
# compile our modules from their sources.
unexport PYTHONDONTWRITEBYTECODE
# The tests start hundreds of processes, and in each OpenBLAS's idle threads would waste CPU time.
test test-newest test-lowest test-bounds: export OPENBLAS_NUM_THREADS := 1

# pynput's evdev is compiled on Linux; OpenCV needs GL and GLib; mss needs XCB.
PACKAGES := python3 python3-venv python3-dev gcc libc6-dev linux-libc-dev libgl1 libglib2.0-0 \
	libxcb1 libxcb-randr0 libxcb-render0 libxcb-shm0 libxcb-xfixes0 libxext6
TEST_PACKAGES := git xvfb openbox xdotool ffmpeg weston xwayland mame stella retroarch dbus-daemon \
	chromium chromium-driver

.PHONY: demo demo-atari install test test-newest test-lowest test-bounds test-hotkeys test-wine \
	constraints checks compiled packages test-packages

demo: install
	.venv/bin/mspacbot demo --overlay

demo-atari: install
	.venv/bin/mspacbot demo --edition atari --overlay

install: | .venv/bin/python
	$(INSTALL) --python .venv --group dev $(TESTED_VERSIONS)

# mypy uses one core, so the other compiles what both of pytest's workers would otherwise compile.
test: test-packages install
	$(MAKE) --jobs 2 --no-print-directory checks compiled
	.venv/bin/$(PYTEST)

checks:
	.venv/bin/ruff check
	.venv/bin/ruff format --check
	.venv/bin/mypy
	.venv/bin/lint-imports

compiled:
	.venv/bin/mspacbot demo --headless --max-frames 1 >/dev/null
	.venv/bin/mspacbot demo --headless --max-frames 1 --edition atari >/dev/null

# The newest Python at hand, or else the one that NEWEST_PYTHON names, with the newest libraries.
NEWEST_PYTHON ?= $(shell python3 .ci/newest_python.py)
test-newest: test-packages $(UV)
	$(UV) venv --clear --python "$(NEWEST_PYTHON)" .venv-newest
	$(INSTALL) --python .venv-newest --group test --upgrade
	.venv-newest/bin/$(PYTEST)

# Each direct dependency at exactly its lower bound, so that a bound which cannot be had fails too.
test-lowest: test-packages $(UV)
	$(UV) venv --clear --python 3.11 .venv-lowest
	.venv-lowest/bin/python .ci/lower_bounds.py >.venv-lowest/bounds.txt
	$(INSTALL) --python .venv-lowest --group test --constraints .venv-lowest/bounds.txt
	.venv-lowest/bin/$(PYTEST)

# Compiled code then raises an IndexError where it would read or write outside an array.
test-bounds: test-packages install
	NUMBA_BOUNDSCHECK=1 .venv/bin/$(PYTEST)

# Every default hotkey of MAME, Stella and RetroArch, pressed while the bot plays.
test-hotkeys: test-packages install
	MSPACBOT_TEST_HOTKEYS=1 .venv/bin/pytest tests/app/test_desktop_hotkeys.py

# WINDOWS_PYTHON is a python.exe that has the project's dependencies and pytest.
test-wine:
	@sh .ci/install-packages wine wine64 xvfb xauth openbox
	sh .ci/test-wine "$(WINDOWS_PYTHON)"

# Renews constraints.txt to the newest versions. Run `make test test-newest` before committing it.
constraints: $(UV)
	$(UV) pip compile --quiet pyproject.toml --all-extras --group dev --group installers \
		--universal --python-version 3.11 --upgrade --no-annotate \
		--custom-compile-command "make constraints" --output-file constraints.txt

packages:
	@sh .ci/install-packages $(PACKAGES)

test-packages: packages
	@sh .ci/install-packages $(TEST_PACKAGES)

# uv takes the first Python on the PATH that is new enough, unless UV_PYTHON names one. Debian's and
# Ubuntu's own goes first: it runs about a fifth faster than one that pyenv has built.
.venv/bin/python: | $(UV)
	$(if $(wildcard /etc/debian_version),PATH="/usr/bin:$$PATH") $(UV) venv --clear .venv

$(UV): constraints.txt | packages
	python3 -m venv .tools
	.tools/bin/pip install --quiet --disable-pip-version-check --constraint constraints.txt uv
	touch $(UV)
