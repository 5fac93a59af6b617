#!/usr/bin/env bash
# `cargo tune`, for WebAssembly under Node or for i686.
#
# usage: tune.sh simd128|wasm|i686
source "$(dirname "$0")/common"

cargo_for "${1:-}" test --features modular --lib tuner -- --ignored --nocapture
