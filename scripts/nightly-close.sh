#!/bin/sh
# A sample job: collects section 0's tickets and totals, and makes the grand total.
# Usage: nightly-close.sh FOLDER   (the one that holds PARGAT.INI)
cd "${1:?name the folder that holds PARGAT.INI}" || exit 4

# Without a grand total the totals stay in the scale, and the shop must still be able to sell tomorrow.
give_up() {
  status=$?
  wmclrgt S 0 0
  exit "$status"
}

wmbloq S 0 || give_up
wmtotik S 0 0 20000 TOTIK.ASC 1 || give_up
wmacvnr S 0 0 99 ACVNR.ASC || give_up
wmacplr S 0 0 9999 ACPLR.ASC || give_up
wmclrgt S 0 3 || give_up
