#!/usr/bin/env bash
# Times limbmul beside other multipliers on WebAssembly under Node, and on i686.
#
# usage: compare.sh [simd128|wasm|i686 [LIMBS...]]
source "$(dirname "$0")/common"

for build in ${1:-simd128 wasm i686}; do
  cargo_for $build run --manifest-path benches/narrow/Cargo.toml -- "${@:2}"
done

if [[ $# == 0 ]]; then echo "a stripped simd128 module that calls mul has $(module_bytes) bytes"; fi
