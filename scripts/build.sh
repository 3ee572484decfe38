#!/usr/bin/env bash
# Builds the tools into build/bin, installing what is missing. Usage: build.sh [TARGET]...
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build
cmake -S . -B build -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF --log-level=WARNING >/dev/null
echo "Building ${*:-tools}; the first time takes a few minutes"
cmake --build build --target "${@:-tools}" --parallel "$(nproc)"
