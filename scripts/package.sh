#!/usr/bin/env bash
# Leaves a .deb, a relocatable .tar.gz and a Windows .zip in dist/.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build package
scripts/build.sh pages tools xgatdll
scripts/build-windows.sh
rm -rf dist
mkdir dist
cpack --config build/CPackConfig.cmake -G 'DEB;TGZ' -B build/packages >/dev/null
mv build/packages/*.deb build/packages/*.tar.gz dist

version=$(build/bin/shopwire --version)
name=shopwire-${version##* }-windows
stage=build/packages/$name
rm -rf "$stage" build/packages/installed
cmake --install build --prefix build/packages/installed >/dev/null
mkdir -p "$stage/32-bit"
cp build-win64/bin/*.exe build-win64/bin/xgatdll.dll xgatdll/xgatdll.h scripts/*.bat "$stage"
cp build-win32/bin/xgatdll.dll "$stage/32-bit"
cp -r build/packages/installed/share/doc/shopwire/. config "$stage"
cp /usr/share/doc/mingw-w64-common/copyright "$stage/licenses/mingw-w64.txt"
# Windows has no pseudo-terminals, so there the simulators listen on TCP.
sed -E -e 's/--pty formula.tty/--listen 127.0.0.1:4001/; s|=formula.tty|=tcp://127.0.0.1:4001|' \
  -e 's/--pty dct.tty/--listen 127.0.0.1:4002/; s|=dct.tty|=tcp://127.0.0.1:4002|' \
  -e 's/--pty indicator.tty/--listen 127.0.0.1:4003/; s|=indicator.tty|=tcp://127.0.0.1:4003|; s/$/\r/' \
  PARGAT.INI.example >"$stage/PARGAT.INI.example"
(cd build/packages && 7z a -tzip -mx=7 "../../dist/$name.zip" "$name" >/dev/null)

for package in dist/*; do echo "$package: $(($(stat -c %s "$package") / 1000)) kB"; done
