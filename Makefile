# `make demo` and `make test` install what they need: uv into .tools, the project into .venv and,
# on Debian or Ubuntu, any missing system packages.
UV := .tools/bin/uv
RUN := $(UV) run --all-extras --compile-bytecode

# pynput's evdev is compiled on Linux; OpenCV needs GL and GLib; mss needs XCB.
PACKAGES := python3 python3-venv python3-dev gcc libc6-dev linux-libc-dev libgl1 libglib2.0-0 \
	libxcb1 libxcb-randr0 libxcb-render0 libxcb-shm0 libxcb-xfixes0 libxext6
TEST_PACKAGES := git xvfb openbox xdotool ffmpeg weston xwayland mame

.PHONY: demo demo-atari test test-wine packages test-packages

demo: $(UV)
	$(RUN) mspacbot demo --overlay

demo-atari: $(UV)
	$(RUN) mspacbot demo --edition atari --overlay

test: test-packages $(UV)
	$(RUN) ruff check
	$(RUN) ruff format --check
	$(RUN) mypy
	$(RUN) lint-imports
	$(RUN) pytest --numprocesses 2 --dist loadfile

# WINDOWS_PYTHON is a python.exe that has the project's dependencies and pytest.
test-wine:
	@sh .ci/install-packages wine wine64 xvfb xauth openbox
	sh .ci/test-wine "$(WINDOWS_PYTHON)"

packages:
	@sh .ci/install-packages $(PACKAGES)

test-packages: packages
	@sh .ci/install-packages $(TEST_PACKAGES)

$(UV): | packages
	python3 -m venv .tools
	.tools/bin/pip install --quiet --disable-pip-version-check uv
