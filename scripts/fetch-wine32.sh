#!/usr/bin/env bash
# Unpacks Debian's 32-bit Wine into build-wine32, where build-wine32/wine runs it. Installing it would add a second
# architecture to the machine, and upgrade many packages.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh windows
root=$PWD/build-wine32
[[ -x $root/wine ]] && exit
rm -rf "$root"
mkdir -p "$root/apt/lists/partial" "$root/apt/cache/archives/partial"
apt=(apt-get -qq -o APT::Architectures::=i386 -o APT::Sandbox::User="$(id -un)" -o Dir::State::Lists="$root/apt/lists" -o Dir::Cache="$root/apt/cache")
"${apt[@]}" update
(cd "$root/apt" && "${apt[@]}" download wine32:i386 libwine:i386 libunwind8:i386 liblzma5:i386)
for package in "$root"/apt/*.deb; do dpkg-deb --extract "$package" "$root"; done
rm -rf "$root/apt"
# Wine loads a DLL from its own folder only if it has this mark after its DOS header.
zlib=$root/usr/lib/i386-linux-gnu/wine/i386-windows/zlib1.dll
cp /usr/i686-w64-mingw32/lib/zlib1.dll "$zlib"
printf 'Wine builtin DLL' | dd of="$zlib" bs=32 seek=2 conv=notrunc,sync status=none

for program in wine:wine wineserver:wineserver32; do
  cat >"$root/${program%:*}" <<END
#!/bin/sh
here=\$(dirname "\$0")
export LD_LIBRARY_PATH="\$here/usr/lib/i386-linux-gnu:\$here/lib/i386-linux-gnu" WINEARCH=win32
export WINELOADER="\$here/usr/lib/wine/wine" WINESERVER="\$here/usr/lib/wine/wineserver32"
exec "\$here/usr/lib/wine/${program#*:}" "\$@"
END
done
chmod +x "$root/wineserver" "$root/wine"
