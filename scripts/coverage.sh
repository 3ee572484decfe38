#!/usr/bin/env bash
# Runs the tests, and lists the lines of the library and the tools that they never reached.
# Further arguments go to gcovr, such as --html-details build-coverage/index.html.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build test coverage
scripts/build-folder.sh build-coverage -DSHOPWIRE_COVERAGE=ON -DCMAKE_BUILD_TYPE=None all
find build-coverage -name '*.gcda' -delete
# The campaign is left out, because it would make the writing of the counts fail too.
ctest --test-dir build-coverage --label-exclude long --exclude-regex campaign --parallel "$((2 * $(nproc)))" || true
gcovr --root . --filter libcore --filter tools --exclude-throw-branches -j "$(nproc)" "$@" build-coverage
