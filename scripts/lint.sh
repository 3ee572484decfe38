#!/usr/bin/env bash
# Runs clang-format, shellcheck and clang-tidy over the whole tree.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh build lint

mapfile -t sources < <(git ls-files --cached --others --exclude-standard '*.cpp' '*.hpp' '*.c' '*.h')
clang-format --dry-run --Werror "${sources[@]}"
git ls-files -z --cached --others --exclude-standard '*.sh' .ci/run 'packaging/debian/p*' | xargs -0 shellcheck

# clang-tidy spends its time in the standard headers, so each folder is checked as one unit. The static analyzer
# follows included sources only in a file with this name.
rm -rf build-lint
mkdir build-lint
for source in "${sources[@]}"; do
  [[ $source == *.cpp ]] || continue
  unit=$(dirname "$source")
  case $source in
    *_windows.cpp) unit=$unit/windows ;;
    # These cannot share a unit: they define the same function as another, or a library's implementation.
    */inih_library.cpp | */format.cpp | */main.cpp | */share.cpp) unit=$source ;;
  esac
  echo "#include \"$PWD/$source\"  // NOLINT(bugprone-suspicious-include)" >>"build-lint/UnifiedSource-${unit//\//-}.cpp"
done

flags=(-std=c++20 -Xclang -analyzer-config -Xclang max-nodes=8000 -I"$PWD/libcore" -I"$PWD/tools" -I"$PWD/tests" -I"$PWD/xgatdll"
  '-DSHOPWIRE_VERSION=""' '-DSOURCE_DIR=""' '-DBIN_DIR=""')
tidy() { xargs -P "$(nproc)" -I{} clang-tidy --quiet {} -- "${flags[@]}" "$@" 2> >(grep -v 'warnings generated' >&2); }

# The Windows sources are checked against MinGW's headers. Of this machine's, they may see only the libraries.
triple=x86_64-w64-mingw32
runtime=$(dirname "$("$triple-g++-posix" -print-libgcc-file-name)")
mkdir build-lint/headers
ln -s /usr/include/fmt /usr/include/boost build-lint/headers
status=0
find build-lint -name '*-windows.cpp' | tidy --target=$triple -isystem build-lint/headers -isystem "$runtime/include/c++" \
  -isystem "$runtime/include/c++/$triple" -isystem /usr/$triple/include -D_WIN32_WINNT=0x0601 -DWIN32_LEAN_AND_MEAN -DNOMINMAX || status=1
find build-lint -name '*.cpp' ! -name '*-windows.cpp' | tidy -isystem /usr/include/stb -isystem /usr/include/rapidxml || status=1
((status == 0)) && echo "Lint passed"
