#!/usr/bin/env bash
# Runs clang-format, shellcheck and clang-tidy over the whole tree.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh build lint

mapfile -t sources < <(git ls-files --cached --others --exclude-standard '*.cpp' '*.hpp' '*.c' '*.h')
clang-format --dry-run --Werror "${sources[@]}"
git ls-files -z --cached --others --exclude-standard '*.sh' .ci/run | xargs -0 shellcheck

# clang-tidy spends its time in the standard headers, so each folder is checked as one unit. The static analyzer
# follows included sources only in a file with this name.
rm -rf build-lint
mkdir build-lint
for source in "${sources[@]}"; do
  [[ $source == *.cpp && $source != *_windows.cpp ]] || continue
  unit=$(dirname "$source")
  # These cannot share a unit: they define the same function as another, or a library's implementation.
  case $source in */arguments_cli11.cpp | */plain_ini_inih.cpp | */format.cpp | */main.cpp) unit=$source ;; esac
  echo "#include \"$PWD/$source\"  // NOLINT(bugprone-suspicious-include)" >>"build-lint/UnifiedSource-${unit//\//-}.cpp"
done
flags=(-std=c++20 -isystem /usr/include/stb -Xclang -analyzer-config -Xclang max-nodes=8000 -I"$PWD/libcore" -I"$PWD/tests" -I"$PWD/xgatdll" '-DSHOPWIRE_VERSION=""' '-DSOURCE_DIR=""' '-DBIN_DIR=""')
printf '%s\0' build-lint/*.cpp | xargs -0 -P "$(nproc)" -I{} clang-tidy --quiet {} -- "${flags[@]}" 2> >(grep -v 'warnings generated' >&2)
echo "Lint passed"
