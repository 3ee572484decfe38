#!/usr/bin/env bash
# Builds the tools and their tests with AddressSanitizer and UBSan, into build-sanitized.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build
scripts/build-folder.sh build-sanitized -DSHOPWIRE_SANITIZE=ON -DCMAKE_BUILD_TYPE=None library_tests tool_tests stand_in_tests
