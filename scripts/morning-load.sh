#!/bin/sh
# A sample job: finishes last night's close if it died, so that section 0 can sell. Then it sets the clock, and brings
# the prices into line with prices.csv.
# Usage: morning-load.sh FOLDER   (the one that holds PARGAT.INI and prices.csv)
cd "${1:?name the folder that holds PARGAT.INI}" || exit 4

# The shop needs today's prices even if the close cannot be finished.
wmclose S 0 closes --copy-to . --finish
closed=$?
wmrelw S 0 --now || exit
wmsync S 0 prices.csv || exit
exit "$closed"
