#!/usr/bin/env bash
# Models the cycles of one product on a core: qemu traces the call, and llvm-mca times it.
# It needs Debian's llvm-22, and the packages that .ci/run installs.
#
# usage: model.sh neoverse-n1|neoverse-v2|skylake BACKEND ALGORITHM SIZE...
# A size is 24, 24x4 or 24^2. EMULATED_CPU, a name for qemu, selects another core's thresholds.
source "$(dirname "$0")/../../.ci/common"
[[ $# -ge 4 ]] || fail "expected a core, a back end, an algorithm and sizes"
core=$1 backend=$2 algorithm=$3
shift 3
case $core in
  neoverse-n1) arch=aarch64 emulated=neoverse-n1 ;;
  neoverse-v2) arch=aarch64 emulated=max,sve=off,pauth=off ;;
  skylake) arch=x86_64 emulated=max,vendor=GenuineIntel ;;
  *) fail "no model for $core" ;;
esac

# A static program runs at the addresses that objdump prints.
export RUSTFLAGS='-C target-feature=+crt-static -C relocation-model=static'
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc
cross_cargo build -q --release -Zbuild-std --target $arch-unknown-linux-gnu --example one_call
program=target/cross/$arch-unknown-linux-gnu/release/examples/one_call
marker=$(llvm-nm-22 -C $program | awk '$3 ~ /^one_call::marker/ { sub(/^0+/, ""); print $1 }')

# A `umulh` keeps Neoverse N1's multiplier for four cycles, and LLVM's model says three. A product of 32 bits, which
# takes one, makes up the difference. Its other rates are the published ones.
[[ $core == neoverse-n1 ]] && padding='mul wzr, wzr, wzr'

# llvm-mca wants labels for addresses, charges a call 100 cycles, and warns of returns.
llvm-objdump-22 -d --no-show-raw-insn $program |
  sed -E 's/ # .*//; s/0x[0-9a-f]+ <.*>/start/; s/\tblr\t/\tbr\t/; s/\tbl\t/\tb\t/; s/\tret$/\tbr\tx30/
    s/\tcallq\t.*/\tpushq\t%rax/; s/\tretq$/\tpopq\t%r11/' >"$work/listing"

for size; do
  qemu-$arch -cpu "${EMULATED_CPU:-$emulated}" -singlestep -d exec,nochain -D "$work/trace" \
    $program "$backend" "$algorithm" "$size"
  awk -v marker="$marker" -v padding="${padding:-}" '
    BEGIN { print "start:" }
    NR == FNR { address = $1; $1 = ""; code[address] = $0; next }
    { split($4, state, "/"); sub(/^0+/, "", state[2]) }
    state[2] == marker { inside = !inside }
    inside { print code[state[2] ":"] }
    inside && code[state[2] ":"] ~ /umulh/ { print padding }' "$work/listing" "$work/trace" |
    llvm-mca-22 -mtriple=$arch -mcpu="$core" -iterations=4 -all-views=0 -summary-view |
    awk -v size="$size" '/^Total Cycles/ { printf "%s limbs: %d cycles\n", size, $3 / 4 }'
done
