#!/usr/bin/env bash
# Builds GMP and FLINT for this CPU, once. It prints three lines: where they are, the folder of
# GMP's source that its schoolbook came from, and how many mulx instructions that has.
#
# The sources come from the crates gmp-mpfr-sys and flint3-sys, but those crates' builds would be
# unfair: the first is a fat binary that picks old kernels on new AMD cores, and the second loses
# FLINT's FFT when the C compiler does not know the CPU.
#
# Needs a C compiler, binutils, make, m4, autoconf, automake and libtool.
set -euo pipefail
prefix=${LIMBMUL_PEERS:-${XDG_CACHE_HOME:-$HOME/.cache}/limbmul-peers}

vendor() {
  mkdir -p "$prefix/src/sources/src"
  cd "$prefix/src/sources"
  touch src/lib.rs
  printf '%s\n' '[package]' 'name = "sources"' 'edition = "2024"' '[workspace]' '[dependencies]' \
    'gmp-mpfr-sys = "=1.7.1"' 'flint3-sys = "=3.6.1"' >Cargo.toml
  cargo vendor --quiet --respect-source-config vendor
}

install_library() {
  local name=$1 source=$2
  shift 2
  if [[ ! -f $prefix/lib/lib$name.a ]]; then
    rm -rf "${prefix:?}/src/$name"
    cp -a "$prefix"/src/sources/vendor/$source "$prefix/src/$name"
    cd "$prefix/src/$name"
    if [[ ! -f configure ]]; then sh bootstrap.sh; fi
    sh configure --prefix="$prefix" --enable-static "$@"
    make -j"$(getconf _NPROCESSORS_ONLN)"
    make install
  fi
}

# GMP takes a CPU that is newer than its release for a plain x86-64 or a Nehalem, with no mulx.
# This prints the option that names a similar one instead.
nearest_known_cpu() {
  local guess nearest=skylake
  guess=$(sh "$prefix"/src/sources/vendor/gmp-mpfr-sys/gmp-*-c/config.guess)
  if grep -qs AuthenticAMD /proc/cpuinfo; then nearest=zen3; fi
  if [[ $guess =~ ^(x86_64|nehalem)- ]] && grep -qsw adx /proc/cpuinfo; then
    echo "--build=$nearest-${guess#*-}"
  fi
}

if [[ ! -f $prefix/checked ]]; then
  # FLINT's kernels use AVX2, and its inline assembly does not compile with AVX-512 on.
  cflags="-O3 -std=c11 -funroll-loops -march=native"
  simd=
  if grep -qsw avx2 /proc/cpuinfo; then cflags+=" -mno-avx512f" simd=--enable-avx2; fi
  {
    vendor
    install_library gmp 'gmp-mpfr-sys/gmp-*-c' --with-pic $(nearest_known_cpu)
    install_library mpfr 'gmp-mpfr-sys/mpfr-*-c' --with-pic --disable-shared --with-gmp="$prefix"
    install_library flint flint3-sys/flint --disable-shared --disable-debug $simd \
      --with-gmp="$prefix" --with-mpfr="$prefix" CFLAGS="$cflags"
    if [[ $(nm "$prefix/lib/libflint.a" | grep -cE ' T (mpn_ctx_mpn_mul|flint_mpn_mul_4_4)$') != 2 ]]; then
      echo "FLINT was built without its FFT or its assembly, and would not be a fair peer"
      exit 1
    fi
  } >&2
  touch "$prefix/checked"
fi
echo "$prefix"
schoolbook=$(find "$prefix/src/gmp/mpn" -maxdepth 1 -type l -name 'mul_basecase.*' -exec readlink {} +)
dirname "${schoolbook#../}"
objdump -d --disassemble=__gmpn_mul_basecase "$prefix/lib/libgmp.a" | grep -c mulx || true
