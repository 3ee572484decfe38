#!/usr/bin/env bash
# Cross-builds every tool and xgatdll.dll into build-win64/bin and build-win32/bin, and xgatdll3 into drop-in beside them.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build windows
cross_build() {
  echo "Building $1"
  scripts/build-folder.sh "$1" -DCMAKE_TOOLCHAIN_FILE="$PWD/cmake/mingw.cmake" -DMINGW_ARCH="$2" \
    -DSHOPWIRE_TOOLS=ON -DSHOPWIRE_TESTS=OFF -DSHOPWIRE_WERROR=ON all
}
cross_build build-win64 x86_64
cross_build build-win32 i686
