#!/bin/sh
# A sample job: sets the clock of section 0, and brings its prices into line with prices.csv.
# Usage: morning-load.sh FOLDER   (the one that holds PARGAT.INI and prices.csv)
set -e
cd "${1:?name the folder that holds PARGAT.INI}"

wmrelw S 0 --now
wmsync S 0 prices.csv
