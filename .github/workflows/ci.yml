# This workflow has not been run on a hosted service yet. actionlint accepts it, and the scripts that it calls are run
# on Debian 12 for x86-64. So expect to adjust the other jobs.
name: CI

on: [push, pull_request]

jobs:
  everything:
    runs-on: ubuntu-latest
    # Each new compiler brings new lints, so this one is pinned.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # `.ci/released` reads the last release.
      - uses: mamba-org/setup-micromamba@v2
      - run: git config --global --add safe.directory '*'
      - run: rustup component add clippy rustfmt
      - run: bash .ci/run all

  # These runners also measure their CPUs. The artifact has the benchmarks and a tuning file to check in.
  arm:
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04-arm, macos-latest]
    runs-on: ${{ matrix.runner }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/native
      - run: mkdir measured
      - run: cargo run --release --features cli -- bench | tee measured/backends.txt
      - run: cargo run --release --features cli -- bench --jobs | tee measured/jobs.txt
      - run: cargo tune 2>&1 | tee measured/tuning.txt
      - run: git diff src/tuning/cores > measured/tuning.patch
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: measured-on-${{ matrix.runner }}
          path: measured

  windows:
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v4
      - run: cargo test --all-features

  # Miri is far too slow for the suite. The examples in the reference call every job on short numbers.
  miri:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: rustup toolchain install nightly --component miri,rust-src
      - run: cargo +nightly miri test --doc --features modular

  semver:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: obi1kenobi/cargo-semver-checks-action@v2
        with:
          package: limbmul
          baseline-rev: b0f6eab
          feature-group: all-features
