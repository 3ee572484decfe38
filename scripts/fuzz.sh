#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer, under AddressSanitizer and UBSan. Usage: fuzz.sh [SECONDS_EACH [TARGET]...]
# A finding lands in tests/data/fuzz/TARGET, where it is a test from then on.
set -euo pipefail
cd "$(dirname "$0")/.."

seconds=${1:-180}
targets=("${@:2}")
((${#targets[@]} > 0)) || mapfile -t targets < <(ls tests/data/fuzz)
scripts/setup.sh build clang
CC=clang CXX=clang++ scripts/build-folder.sh build-fuzz -DSHOPWIRE_SANITIZE=ON -DSHOPWIRE_FUZZ=ON -DCMAKE_BUILD_TYPE=None fuzzer

fuzz_one() {
  local seconds=$1 target=$2 log=build-fuzz/$2.log
  mkdir -p "build-fuzz/corpus/$target"
  FUZZ_TARGET=$target build-fuzz/tests/fuzzer -max_total_time="$seconds" -timeout=5 -max_len=8192 \
    -artifact_prefix="tests/data/fuzz/$target/" "build-fuzz/corpus/$target" "tests/data/fuzz/$target" >"$log" 2>&1 ||
    { echo "$target: a finding; see $log" && return 1; }
  echo "$target: $(tail -n 1 "$log")"
}
export -f fuzz_one
printf '%s\n' "${targets[@]}" | xargs -P "$(nproc)" -I{} bash -c "fuzz_one $seconds {}"
