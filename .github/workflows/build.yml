name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  # The workspace's `rust-version`, so that a new Clippy cannot fail an old commit.
  RUSTUP_TOOLCHAIN: "1.95"

jobs:
  test:
    runs-on: ubuntu-latest
    # The host tests are written for this release's Ardour 7.
    container: rust:1.95-bookworm
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal --component clippy,rustfmt
      - run: bash .ci/run

  dist:
    strategy:
      fail-fast: false
      matrix:
        # An older Ubuntu, since a Linux build needs a C library at least as new as its own.
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes pkg-config libasound2-dev libjack-jackd2-dev
      - run: cargo xtask dist
      - name: Install, render and uninstall
        run: |
          cargo xtask install --from target/bundled
          target/release/fermata render -p "Hesitant filter" -o target/demo.wav
          cargo xtask install --uninstall
      - uses: actions/upload-artifact@v4
        with:
          name: fermata-${{ runner.os }}
          path: target/dist/*.zip
          if-no-files-found: error
