#!/usr/bin/env bash
# Runs the library's tests and the end-to-end tests under AddressSanitizer and UBSan.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build test
cmake -S . -B build-sanitized -DSHOPWIRE_SANITIZE=ON -DCMAKE_BUILD_TYPE=None -DCMAKE_RULE_MESSAGES=OFF >/dev/null
cmake --build build-sanitized --target library_tests tool_tests stand_in_tests --parallel "$(nproc)"
ctest --test-dir build-sanitized --label-exclude long --output-on-failure --no-tests=error --parallel "$((2 * $(nproc)))" "$@"
