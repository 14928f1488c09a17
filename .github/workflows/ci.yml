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
    container: python:3.13-bookworm # .ci/run installs Debian's packages, as root
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
