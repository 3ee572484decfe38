#!/bin/sh
# A sample job: closes section 0's day into the subfolder "closes". The back office also finds the day's tickets and
# totals in TOTIK.ASC, ACVNR.ASC and ACPLR.ASC. After a failure, run it again.
# A second close after further sales replaces the two files of totals; "closes" keeps both.
# Usage: nightly-close.sh FOLDER
# FOLDER has the job's files. Its PARGAT.INI counts, or else the one in /etc/shopwire.
[ -n "${1:-}" ] || { echo "Usage: $0 FOLDER" >&2 && exit 4; }
# cron's PATH is short. In an installed or unpacked package, the tools are three folders up from here.
PATH=$PATH:$(dirname "$(readlink -f "$0")")/../../../bin
cd "$1" || exit 4

exec wmclose S 0 closes --copy-to .
