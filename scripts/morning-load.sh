#!/bin/sh
# A sample job: finishes last night's close if it died, so that section 0 can sell. Then it sets the clock, and brings
# the prices into line with prices.csv.
# Usage: morning-load.sh FOLDER
# FOLDER has the job's files. Its PARGAT.INI counts, or else the one in /etc/shopwire.
[ -n "${1:-}" ] || { echo "Usage: $0 FOLDER" >&2 && exit 4; }
# cron's PATH is short. In an installed or unpacked package, the tools are three folders up from here.
PATH=$PATH:$(cd "$(dirname "$0")" && pwd)/../../../bin
cd "$1" || exit 4

# The shop needs today's prices even if the close cannot be finished.
wmclose S 0 closes --copy-to . --finish
closed=$?
wmrelw S 0 --now || exit
wmsync S 0 prices.csv || exit
exit "$closed"
