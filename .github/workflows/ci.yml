name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  all:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
        node: ["20.19", "24"]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - uses: mamba-org/setup-micromamba@v2
      - run: bash .ci/run

  # The other tests use sh, a list of processes or signals to play the user and the machine.
  windows:
    runs-on: windows-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: "20.19"
          cache: npm
      - run: npm ci
      - run: npm run lint
      - run: npm run typecheck
      - run: >-
          npm test --
          test/core/document test/core/entries test/core/ledger test/doors/usage
          test/features/context/neighbours test/features/context/render test/features/context/topics
          test/features/knowledge/anchor test/features/review/machine
          test/features/suppression/code test/features/suppression/detect
          test/features/suppression/settings test/features/suppression/tests
          test/e2e/knowledge
