#!/usr/bin/env bash
# Builds the tools into build/bin, installing what is missing. Usage: build.sh [TARGET]...
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build
echo "Building ${*:-tools}; the first time takes a few minutes"
scripts/build-folder.sh build "${@:-tools}"
