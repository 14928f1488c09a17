name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    # .ci/run installs Debian's packages, as root.
    container: python:${{ matrix.python }}-bookworm
    steps:
      - uses: actions/checkout@v4
      - name: Trust the checkout, which belongs to the runner's user
        run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - name: Add a Python for the road server, which needs 3.12 or later
        if: matrix.python == '3.11'
        run: |
          pip install --quiet uv
          UV_PYTHON_BIN_DIR=/usr/local/bin uv python install 3.13
      - run: .ci/run
