#!/usr/bin/env bash
# Runs the library's tests under AddressSanitizer and UBSan.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build
cmake -S . -B build-sanitized -DSHOPWIRE_SANITIZE=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_RULE_MESSAGES=OFF >/dev/null
cmake --build build-sanitized --target library_tests --parallel "$(nproc)"
ctest --test-dir build-sanitized --label-regex library_tests --output-on-failure --no-tests=error --parallel "$(nproc)"
