#!/usr/bin/env bash
# Builds the tarball and runs R CMD check on it. A warning fails, and so does a tarball of 5 MB.
#   tools/check.sh [folder for the results]
set -euo pipefail

package=$PWD
work=${1:-build/check}
rm -rf "$work"
mkdir -p "$work"
# R CMD build copies the whole folder, so it gets the source alone.
source=$(mktemp -d)
trap 'rm -rf "$source"' EXIT
bash tools/copy-source.sh "$source"
cd "$work"
R CMD build "$source"
bytes=$(cat corbayes_*.tar.gz | wc -c)
echo "The tarball has $bytes bytes."

export R_LIBS=$package/build/boost:${R_LIBS:-}

# These two checks need the open internet.
_R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  R CMD check --as-cran --no-manual corbayes_*.tar.gz
if grep -E '^Status:.*(ERROR|WARNING)' corbayes.Rcheck/00check.log; then exit 1; fi
[ "$bytes" -lt 5000000 ]
