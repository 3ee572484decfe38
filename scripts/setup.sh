#!/usr/bin/env bash
# Installs the Debian packages that are missing.
# Usage: setup.sh [build] [test] [lint] [windows] [package] [coverage] [clang]...   (default: build)
set -euo pipefail

packages=()
for group in "${@:-build}"; do
  case $group in
    build) packages+=(g++ make ninja-build cmake libboost-dev libcli11-dev libfmt-dev libinih-dev librapidxml-dev zlib1g-dev libstb-dev libutfcpp-dev nlohmann-json3-dev doctest-dev) ;;
    test) packages+=(iproute2 locales nftables ser2net python3-serial time) ;;
    lint) packages+=(clang-format clang-tidy shellcheck git g++-mingw-w64-x86-64-posix) ;;
    windows) packages+=(g++-mingw-w64-x86-64-posix g++-mingw-w64-i686-posix libz-mingw-w64-dev wine wine64 libc6-i386 lib32gcc-s1 nsis zip unzip) ;;
    package) packages+=(dpkg-dev file lintian xz-utils) ;;
    coverage) packages+=(gcovr) ;;
    clang) packages+=(clang libclang-rt-dev) ;;
    *) echo "setup.sh: unknown group $group" >&2 && exit 4 ;;
  esac
done

if ! command -v dpkg-query >/dev/null; then
  echo "setup.sh: this is not Debian, so make sure that you have the equivalents of: ${packages[*]}" >&2
  exit 0
fi

missing=()
for package in "${packages[@]}"; do
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
done
((${#missing[@]} > 0)) || exit 0

echo "Installing ${missing[*]}"
as_root=(env DEBIAN_FRONTEND=noninteractive)
((EUID == 0)) || as_root=(sudo "${as_root[@]}")
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
