#!/bin/sh
# A sample job: closes section 0's day into the subfolder "closes". The back office also finds the day's tickets and
# totals in TOTIK.ASC, ACVNR.ASC and ACPLR.ASC. It is safe to run twice, and after a failure.
# Usage: nightly-close.sh FOLDER   (the one that holds PARGAT.INI)
cd "${1:?name the folder that holds PARGAT.INI}" || exit 4

exec wmclose S 0 closes --copy-to .
