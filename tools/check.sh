#!/usr/bin/env bash
# Builds the tarball and runs R CMD check on it; a warning fails.
set -euo pipefail

package=$PWD
rm -rf build/check
mkdir -p build/check
# R CMD build copies the whole folder, so it gets the source alone.
source=$(mktemp -d)
trap 'rm -rf "$source"' EXIT
bash tools/copy-source.sh "$source"
cd build/check
R CMD build "$source"

export R_LIBS=$package/build/boost:${R_LIBS:-}

# These two checks need the open internet.
_R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false \
  R CMD check --as-cran --no-manual corbayes_*.tar.gz
if grep -E '^Status:.*(ERROR|WARNING)' corbayes.Rcheck/00check.log; then exit 1; fi
