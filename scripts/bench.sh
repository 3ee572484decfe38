#!/usr/bin/env bash
# Measures the ratios of docs/speed.md against the simulators, in about fifteen minutes. Run it on an idle machine.
# Further arguments go to doctest, as in: bench.sh --test-case='serial*'
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/setup.sh build test
scripts/build.sh benchmarks >/dev/null
echo '| Work | Measured | Against | Ratio | Target, at most |'
echo '|---|---|---|---|---|'
build/tests/benchmarks --minimal "$@"
