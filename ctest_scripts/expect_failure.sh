#!/usr/bin/env bash
# expect_failure.sh CHECK COMMAND...
# Passes if the command exits 1 and its table has a measured, failing check named like CHECK.
# "CHECK|CHECK" asks that of both.
set -u
IFS='|' read -ra checks <<<"$1"
shift
output=$("$@")
status=$?
echo "$output"
if [ "$status" -ne 1 ]; then
  echo "expected exit status 1, got $status"
  exit 1
fi
measured=$(sed -z 's/\n *could not be evaluated/ unmeasured/g' <<<"$output" | grep -v ' unmeasured')
for check in "${checks[@]}"; do
  if ! grep '^FAIL ' <<<"$measured" | grep -qF -- "$check"; then
    echo "expected the check \"$check\" to fail"
    exit 1
  fi
done
