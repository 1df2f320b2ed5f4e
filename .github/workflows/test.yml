name: test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    env:
      UV_PYTHON: "3.12" # The system's own, whose headers `make` installs.
    steps:
      - uses: actions/checkout@v4
      - run: make test
      - run: .venv/bin/mspacbot demo --headless
        env:
          MSPACBOT_PLAIN_NUMBA: "1"

  others:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    env:
      MSPACBOT_TEST_DESKTOP: "1" # Nobody is at a runner's keyboard. Only Windows has such tests.
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: astral-sh/setup-uv@v6
        with:
          python-version: "3.11"
      - run: uv run --all-extras pytest --numprocesses 2 --dist loadfile
