#!/usr/bin/env bash
# Runs the fault campaign at length, on all collectors at once. Usage: soak.sh [JOBS [FIRST_SEED]]
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/build.sh long_tests >/dev/null
export CAMPAIGN_JOBS=${1:-1000} CAMPAIGN_SEED=${2:-1}
campaigns=()
for collector in wmclose wmtotik formula-download formula-poll dct-poll; do
  build/tests/long_tests --minimal --test-case=campaign --subcase="$collector" &
  campaigns+=($!)
done
status=0
for campaign in "${campaigns[@]}"; do wait "$campaign" || status=1; done
exit $status
