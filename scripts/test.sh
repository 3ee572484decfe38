#!/usr/bin/env bash
# Builds and runs the tests, installing what is missing; test-long.sh has the long ones.
# Further arguments go to ctest.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build test
scripts/build.sh all
# The tests mostly wait, so more of them than there are cores run at once.
ctest --test-dir build --label-exclude long --output-on-failure --no-tests=error --parallel "$((2 * $(nproc)))" "$@"
