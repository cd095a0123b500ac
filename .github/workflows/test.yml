# Checks every push: all of .ci/run on Linux, and one wheel with the quick tests on each of the other systems.
name: test

on:
  push:
    branches: ["**"]
  pull_request:

permissions: { contents: read }

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    env:
      # The reference data sets may not be redistributed, so the tests that read them skip here.
      MULTISEL_DATA_OPTIONAL: "1"
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with: { python-version: "3.12" }
      - run: bash .ci/run
      - uses: actions/upload-artifact@v7
        with: { name: docs, path: build/docs }

  wheel:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with: { python-version: "3.12" }
      - run: python -m pip install "cibuildwheel>=3.1,<4"
      - run: python -m cibuildwheel --output-dir wheelhouse
        env:
          CIBW_BUILD: cp312-*
