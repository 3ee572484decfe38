#!/usr/bin/env bash
# Configures one build folder, and builds targets in it. The other scripts call this one.
# Usage: build-folder.sh FOLDER [-DOPTION=VALUE]... [TARGET]...
set -euo pipefail
cd "$(dirname "$0")/.."

folder=$1
shift
options=()
while [[ ${1:-} == -* ]]; do
  options+=("$1")
  shift
done

# With so many targets, Ninja is faster than make. It has --quiet from version 1.11 on. A folder that exists keeps its build tool.
if [[ $(ninja --version 2>/dev/null) =~ ^1\.(1[1-9]|[2-9][0-9]) ]]; then export CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
cmake -S . -B "$folder" --no-warn-unused-cli -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF "${options[@]}" >/dev/null
(($# == 0)) || cmake --build "$folder" --target "$@" --parallel "$(nproc)" -- --quiet
