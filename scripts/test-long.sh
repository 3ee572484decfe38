#!/usr/bin/env bash
# Runs the long part of the fault campaign: each mishap at every step. Further arguments go to ctest.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build test
scripts/build.sh long_tests
ctest --test-dir build --label-regex long --output-on-failure --no-tests=error --parallel "$((4 * $(nproc)))" "$@"
