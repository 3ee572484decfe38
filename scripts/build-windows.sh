#!/usr/bin/env bash
# Cross-builds every tool and xgatdll.dll into build-win64/bin and build-win32/bin, and xgatdll3 into drop-in beside them.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build windows
cross_build() {
  cmake -S . -B "$1" --no-warn-unused-cli --toolchain cmake/mingw.cmake -DMINGW_ARCH="$2" -DSHOPWIRE_TOOLS=ON -DSHOPWIRE_TESTS=OFF \
    -DSHOPWIRE_WERROR=ON -DCMAKE_RULE_MESSAGES=OFF -DCMAKE_TARGET_MESSAGES=OFF >/dev/null
  echo "Building $1"
  cmake --build "$1" --parallel "$(nproc)"
}
cross_build build-win64 x86_64
cross_build build-win32 i686
