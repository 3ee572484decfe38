#!/usr/bin/env bash
# Runs the library's tests and the end-to-end tests under AddressSanitizer and UBSan.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build test
scripts/build-sanitized.sh
ctest --test-dir build-sanitized --label-exclude long --output-on-failure --no-tests=error --parallel "$((2 * $(nproc)))" "$@"
