name: test

on:
  push:
    branches: [main]
  pull_request:
  schedule:
    - cron: "17 5 * * 1" # Weekly, since a new release of a library can break what has not changed.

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

  versions:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: test-newest, python: "3.14" } # The newest that has wheels of all we need.
          - { target: test-lowest, python: "3.11" }
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - run: make ${{ matrix.target }}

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
      - run: uv venv --clear
      - run: uv pip install -e . -r pyproject.toml --all-extras --group test -c constraints.txt
      - run: uv run --no-sync pytest --numprocesses 2 --dist loadfile
