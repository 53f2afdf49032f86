#!/usr/bin/env bash
# Prints a step's name, and runs it with its output in a log: tools/step.sh LOG NAME COMMAND...
set -uo pipefail

log=$1
echo "$2"
shift 2
mkdir -p "$(dirname "$log")"
if ! "$@" > "$log" 2>&1; then
  tail -n 15 "$log" >&2
  echo "That step failed. Its whole output is in $log." >&2
  exit 1
fi
