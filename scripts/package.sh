#!/usr/bin/env bash
# Leaves a .deb, a relocatable .tar.gz, and for 64-bit and 32-bit Windows a .zip and an installer, in dist/.
# With --quick, the Windows packages are compressed less, which saves some minutes.
set -euo pipefail
cd "$(dirname "$0")/.."

compressor='/SOLID lzma' zip_level=-6
if [[ ${1:-} == --quick ]]; then compressor=zlib zip_level=-1; fi

scripts/setup.sh build package
scripts/build.sh pages tools xgatdll xgatdll3
scripts/build-windows.sh
rm -rf dist build/packages
mkdir dist
version=$(build/bin/shopwire --version)
version=${version##* }
cmake --install build --prefix build/packages/installed >/dev/null

pack_for_linux() {
  (umask 022 && cpack --config build/CPackConfig.cmake -G 'DEB;TGZ' -B build/packages/linux >/dev/null)
  mv build/packages/linux/*.deb build/packages/linux/*.tar.gz dist
}

# Takes the build folder, the packages' name, and the architecture as NSIS calls it.
pack_for_windows() {
  local stage=$PWD/build/packages/$2
  mkdir -p "$stage/32-bit"
  cp "$1"/bin/*.exe "$1/bin/xgatdll.dll" xgatdll/*.h scripts/*.bat "$stage"
  cp build-win32/bin/xgatdll.dll "$stage/32-bit"
  cp -r build-win32/drop-in build/packages/installed/share/doc/shopwire/. config "$stage"
  cp /usr/share/doc/mingw-w64-common/copyright "$stage/licenses/mingw-w64.txt"
  # Windows has no pseudo-terminals, so there the simulators listen on TCP.
  sed -E -e 's/--pty formula.tty/--listen 127.0.0.1:4001/; s|=formula.tty|=tcp://127.0.0.1:4001|' \
    -e 's/--pty dct.tty/--listen 127.0.0.1:4002/; s|=dct.tty|=tcp://127.0.0.1:4002|' \
    -e 's/--pty indicator.tty/--listen 127.0.0.1:4003/; s|=indicator.tty|=tcp://127.0.0.1:4003|; s/$/\r/' \
    PARGAT.INI.example >"$stage/PARGAT.INI.example"
  # The installer's first PARGAT.INI has only the scales' general keys, so that it sets up no device that the shop lacks.
  sed '/^; Scales with addresses of their own/,$d' "$stage/PARGAT.INI.example" >"$stage/config/PARGAT.INI.first"
  (cd build/packages && zip -qr "$zip_level" "../../dist/$2.zip" "$2")

  # shellcheck disable=SC2016 # $INSTDIR is a variable of NSIS.
  find "$stage" -mindepth 1 -depth \( -type d -printf 'RMDir "$INSTDIR/%P"\n' -o -printf 'Delete "$INSTDIR/%P"\n' \) |
    sed 's|/|\\|g' >"$stage.nsh"
  makensis -V1 -WX -X"SetCompressor $compressor" -DARCH="$3" -DVERSION="$version" -DOUTPUT="$PWD/dist/$2-setup.exe" -DSTAGE="$stage" -DREMOVALS="$stage.nsh" \
    -DPATH_ENTRY="$PWD/$1/packaging/path_entry.exe" packaging/windows/installer.nsi
}

packers=()
pack_for_linux &
packers+=($!)
pack_for_windows build-win64 "shopwire-$version-windows" amd64 &
packers+=($!)
pack_for_windows build-win32 "shopwire-$version-windows-32-bit" x86 &
packers+=($!)
for packer in "${packers[@]}"; do wait "$packer"; done

for package in dist/*; do echo "$package: $(($(stat -c %s "$package") / 1000)) kB"; done
