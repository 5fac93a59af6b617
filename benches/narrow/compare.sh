#!/usr/bin/env bash
# Times limbmul beside other multipliers on WebAssembly under Node, and on i686. It needs the
# packages that .ci/run installs.
#
# usage: compare.sh [simd128|wasm|i686 [LIMBS...]]
source "$(dirname "$0")/../../.ci/common"

for build in ${1:-simd128 wasm i686}; do
  case $build in
    simd128) target=wasm32-wasip1 flags="$wasi_flags -C target-feature=+simd128" ;;
    wasm) target=wasm32-wasip1 flags=$wasi_flags ;;
    i686) target=i686-unknown-linux-gnu flags= ;;
    *) fail "unknown build $build; the names are simd128, wasm, i686" ;;
  esac
  RUSTFLAGS=$flags cross_cargo run -q --release --locked --manifest-path benches/narrow/Cargo.toml \
    --target-dir target/cross/$build -Zbuild-std=std,panic_abort --target $target -- "${@:2}"
done

if [[ $# == 0 ]]; then echo "a stripped simd128 module that calls mul has $(module_bytes) bytes"; fi
