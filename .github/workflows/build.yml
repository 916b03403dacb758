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

defaults:
  run:
    shell: bash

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
        env:
          FERMATA_EXCHANGE: /tmp/exchange
      # Its songs and what they played, for the other systems to match.
      - uses: actions/upload-artifact@v4
        with:
          name: exchange
          path: /tmp/exchange
          if-no-files-found: error
          retention-days: 1

  portable:
    needs: test
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: exchange
          path: ${{ runner.temp }}/exchange
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo xtask test --portable
        env:
          FERMATA_EXCHANGE: ${{ runner.temp }}/exchange
          FERMATA_PEER: linux-x86_64

  dist:
    strategy:
      fail-fast: false
      matrix:
        include:
          # A Linux build needs a C library at least as new as its own. This one is glibc 2.35.
          - { os: ubuntu-latest, container: "buildpack-deps:jammy", install: ./install.sh, uninstall: ./uninstall.sh }
          - { os: macos-latest, install: ./Install.command, uninstall: ./Uninstall.command }
          - { os: windows-latest, install: cmd //c Install.cmd, uninstall: cmd //c Uninstall.cmd }
    runs-on: ${{ matrix.os }}
    container: ${{ matrix.container }}
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - if: matrix.container
        run: |
          apt-get update && apt-get install --yes pkg-config libasound2-dev libjack-jackd2-dev
          curl --proto '=https' --tlsv1.2 -sSf https://sh.rustup.rs | sh -s -- -y --default-toolchain none
          echo "$HOME/.cargo/bin" >> "$GITHUB_PATH"
      - run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - run: cargo xtask dist
      - name: Unpack, install, render and uninstall
        run: |
          unzip -q target/dist/*.zip -d target/unpacked
          cd target/unpacked/*
          ${{ matrix.install }} < /dev/null
          ./fermata render -p "Hesitant filter" -o demo.wav
          ${{ matrix.uninstall }} < /dev/null
      - uses: actions/upload-artifact@v4
        with:
          name: archive-${{ runner.os }}
          path: target/dist/*.zip
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [test, portable, dist]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          pattern: archive-*
          merge-multiple: true
      - name: Attach the archives to the tag's release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          TAG: ${{ github.ref_name }}
        run: |
          # This fails if the tag is not the version that was built.
          ls "fermata-${TAG#v}-"*.zip
          gh release view "$TAG" > /dev/null 2>&1 || gh release create "$TAG" --verify-tag --title "Fermata ${TAG#v}" --generate-notes
          gh release upload "$TAG" fermata-*.zip --clobber
