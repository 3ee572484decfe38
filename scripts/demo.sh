#!/usr/bin/env bash
# Builds the tools, then shows them at work against the simulators. The files stay in build/demo.
# With --slip, the scale is reached over a serial line and not over the network.
set -euo pipefail
cd "$(dirname "$0")/.."

scripts/build.sh
PATH=$PWD/build/bin:$PATH
rm -rf build/demo
cp -r config/demo build/demo
cp PARGAT.INI.example build/demo/PARGAT.INI
cd build/demo
unset SHOPWIRE_INI

simulators=()
trap '((${#simulators[@]} == 0)) || kill "${simulators[@]}" 2>/dev/null; wait' EXIT

say() { printf '\n# %s\n' "$*"; }

show() {
  printf '$'
  for word in "$@"; do
    if [[ $word == *[\ \;]* ]]; then printf " '%s'" "$word"; else printf ' %s' "$word"; fi
  done
  echo
}

run() {
  show "$@"
  "$@"
}

# Starts a simulator, and returns once it has printed "ready".
start() {
  show "$@" '&'
  mkfifo ready
  "$@" >ready &
  simulators+=($!)
  read -r _ <ready
  rm ready
}

say "A butcher's day on a Máxima scale"
if [[ ${1:-} == --slip ]]; then
  sed -i '1i SLIP_PORT=scale.tty IP_LOCAL=127.0.0.1' PARGAT.INI
  start maxima-sim --pty scale.tty --listen 127.0.0.2:2003
else
  start maxima-sim --listen 127.0.0.2:2003
fi
run wmprobe
say "Morning: load the scale"
run wmrelw S 0 --now
run wmcaw CAW.ASC
run wmfamw FAMW.ASC
run wmivaw IVAW.ASC
run wmvnw VNW.ASC
run wmplw S 0 0 400 PLW.ASC --verify
run wmpliw S 0 0 400 PLIW.ASC
run wmplr S 0 1 3 -
run wmplir S 0 9 9 -
say "Back up, then take new prices from a spreadsheet"
run wmbackup S 0 backup --last-plu 999
run cat prices.csv
run wmsync all prices.csv --dry-run --verify
run wmsync all prices.csv
say "Customers come. The scale's clock is moved on, so that they come all through the day."
for rush in 09:6 10:14 11:22 12:27 13:19 14:5 17:9 18:18 19:23 20:8; do
  date "+S 00 00 00 ${rush%:*} %d %m %Y" | wmrelw -
  maxima-sim --tell 127.0.0.2:2003 sell "${rush#*:}"
done
say "The doctor compares the scale with PARGAT.INI. It only reads."
run wmrelw S 0 --now --quiet
run shopwire doctor scale
say "Night: close the day, and see what was sold"
run wmclose S 0 closes
run ls -R closes
run wmreport closes --by plu
run wmreport closes --html sales.html
run maxima-sim --tell 127.0.0.2:2003 status

say "A stocktake with Formula terminals"
start formula-sim --pty formula.tty --id 1,101 --records 4
run formula-find --id 1,101
run formula-sendfile articles.txt --id 1
run formula-download stock.txt --id 1 --separator ';' --erase
run cat stock.txt
run formula-poll --once

say "Clocking in at IBM 7526 terminals"
start dct-sim --pty dct.tty --address a-b --empty --script arrivals.txt
run dct-load clocking --address a-b
run dct-cmd --address zz display 'Good morning'
run dct-poll clockings.csv --once
run cat clockings.csv

say "A packing bench with a weight indicator"
start indicator-sim --pty indicator.tty --weight 1.250 --settling 0.5
run indicator-read --stable --field weight
run indicator-label --article 42
run indicator-tare
run indicator-read --format json

say "Done. The tools are in build/bin, and this run's files in build/demo; open sales.html there."
