#!/bin/sh
# A sample job: finishes last night's close if it died, so that section 0 can sell. Then it sets the clock, and brings
# the prices into line with prices.csv.
# Usage: morning-load.sh FOLDER
# FOLDER has the job's files. Its PARGAT.INI counts, or else the one in /etc/shopwire.
[ -n "${1:-}" ] || { echo "Usage: $0 FOLDER" >&2 && exit 4; }
# cron's PATH is short. In an installed or unpacked package, the tools are three folders up from here.
PATH=$PATH:$(dirname "$(readlink -f "$0")")/../../../bin
cd "$1" || exit 4

# The shop needs today's prices even if the close cannot be finished, or the clock cannot be set.
wmclose S 0 closes --copy-to . --finish
closed=$?
wmrelw S 0 --now
clock=$?
wmsync S 0 prices.csv
prices=$?
[ "$clock" -eq 0 ] || exit "$clock"
[ "$prices" -eq 0 ] || exit "$prices"
exit "$closed"
