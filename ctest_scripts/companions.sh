#!/usr/bin/env bash
# companions.sh INFALL_METHODS INFALL FOLDER
# A case and its companion runs restart, are overwritten and are judged as one run.
set -euo pipefail
methods=$1 tool=$2 whole=$3/whole parts=$3/parts
rm -rf "$whole" "$parts"

expect() {
  local wanted=$1 status=0
  shift
  "$@" || status=$?
  if [ "$status" -ne "$wanted" ]; then
    echo "expected exit status $wanted, got $status: $*"
    exit 1
  fi
}
sod() { "$methods" --case sod --set mesh.base_cells=128 --set step.per_level=false "$@"; }

expect 0 sod --out "$whole"
expect 0 "$tool" summary "$whole"

# Stop in the main run, and then in the adaptive companion, which alone takes more steps.
steps=$(tail -n 1 "$whole/history.csv" | cut -d , -f 1)
expect 0 sod --out "$parts" --set run.max_steps=10 --no-check
expect 1 test -e "$parts/companions"
expect 1 sod --out "$parts" --restart --set run.max_steps="$steps"
expect 0 grep -q 'companion run.*adaptive' "$parts/results.json"
expect 1 "$tool" summary "$parts"
expect 0 sod --out "$parts" --restart
for run in . companions/{coarse,along-y,along-z,adaptive}; do
  expect 0 cmp "$whole/$run/history.csv" "$parts/$run/history.csv"
done

# A lost companion fails the check, and a restart makes it again.
rm -r "$parts/companions/coarse"
expect 1 "$tool" check "$parts"
expect 0 sod --out "$parts" --restart --no-check
expect 0 "$tool" check "$parts"

# So does one whose history ends early.
sed -i '$d' "$parts/companions/along-y/history.csv"
expect 1 "$tool" check "$parts"

# Bad input for a companion is found before anything is removed.
expect 2 "$methods" --case poisson-sphere --set mesh.base_cells=24 --out "$parts" --overwrite
expect 0 test -e "$parts/companions/adaptive/history.csv"

# Another case leaves none of the old companions, but keeps a user's file.
touch "$parts/companions/along-y/notes.txt"
expect 2 "$methods" --case poisson-sphere --out "$parts"
expect 0 "$methods" --case poisson-sphere --out "$parts" --overwrite
expect 1 test -e "$parts/companions/adaptive"
expect 0 test "$(ls "$parts/companions/along-y")" = notes.txt
