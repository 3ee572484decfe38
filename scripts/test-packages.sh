#!/usr/bin/env bash
# Builds the packages, and runs jobs from them: the Linux ones as they are, and the Windows ones under Wine.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/package.sh --quick
scripts/fetch-wine32.sh
scripts/build.sh package_tests
build/tests/package_tests "$@"
