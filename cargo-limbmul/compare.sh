#!/usr/bin/env bash
# Builds the sample program as it is and patched, and runs the two in turns. It fails if any result differs, and
# otherwise prints each line's speed-up and their geometric mean. sample/src/main.rs describes the arguments.
#
# usage: compare.sh jobs | edges | methods LIMBS...
#
# Install cargo-limbmul first. ROUNDS is the number of turns, SEED seeds the operands, and NUM_BIGINT is a release of 0.4 to take.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=$here/target/compare
mkdir -p "$work/sample"
cd "$work/sample"
rm -rf limbmul-patch
cp -rp "$here"/sample/{Cargo.toml,Cargo.lock,src} .
[[ -z ${NUM_BIGINT:-} ]] || cargo update -q num-bigint@0.4 --precise "$NUM_BIGINT"

build() {
  cargo build -q --release --target-dir "$work/target-$1"
}
build plain
cargo limbmul patch --path "$here/.." >&2
build patched

for _ in $(seq "${ROUNDS:-5}"); do
  for kind in plain patched; do
    "$work/target-$kind/release/sample" "$@" | sed "s/^/$kind\t/"
  done
done | awk -F '\t' '
  !($2 in hash) { hash[$2] = $3; names[++count] = $2 }
  hash[$2] != $3 { print $2 " has different results" >"/dev/stderr"; differs = 1 }
  !(($1, $2) in best) || $4 < best[$1, $2] { best[$1, $2] = $4 }
  END {
    if (differs || !count) exit 1
    printf "%-22s %12s %12s %9s\n", "", "plain, ms", "patched, ms", "speed-up"
    for (i = 1; i <= count; i++) {
      plain = best["plain", names[i]]; patched = best["patched", names[i]]
      printf "%-22s %12.3f %12.3f %9.2f\n", names[i], plain / 1e6, patched / 1e6, plain / patched
      logs += log(plain / patched)
    }
    printf "%-22s %35.2f\n", "geometric mean", exp(logs / count)
  }'
