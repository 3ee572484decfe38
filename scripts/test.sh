#!/usr/bin/env bash
# Builds and runs the tests, installing what is missing. Further arguments go to ctest.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build test
scripts/build.sh all
ctest --test-dir build --output-on-failure --no-tests=error --parallel "$(nproc)" "$@"
