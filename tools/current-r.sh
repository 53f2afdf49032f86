#!/usr/bin/env bash
# Runs a script in conda-forge's current R, with rbmi, mmrm and rmgarch, which need a later rstan or
# Rcpp than Debian's. The first call installs them in build/current-r, and needs micromamba.
#   tools/current-r.sh <script> [its arguments]
set -euo pipefail
prefix=$(cd "$(dirname "$0")/.." && pwd)/build/current-r
if ! command -v micromamba > /dev/null; then
  echo "Please install micromamba, which installs a current R." >&2
  exit 1
fi
# An R that calls this script hands on the paths of its own libraries, which must not be seen.
unset "${!R_@}" LD_LIBRARY_PATH
# Stan's models compile against conda-forge's own threading library.
export TBB_INC=$prefix/include TBB_LIB=$prefix/lib
current_r() {
  OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 micromamba run -p "$prefix" Rscript "$@"
}

if [ ! -x "$prefix/bin/Rscript" ]; then
  micromamba create -y -p "$prefix" -c conda-forge r-base r-mmrm r-rstan r-assertthat r-bh r-cli \
    r-fs r-jsonlite r-lifecycle r-pkgload r-r6 r-rcppeigen r-stringr r-chron r-corpcor r-ff \
    r-fracdiff r-ks r-nloptr r-numderiv r-pcapp r-rcpparmadillo r-rmpfr r-rsolnp r-shape r-xts
fi
for package in rbmi rmgarch; do
  if [ ! -d "$prefix/lib/R/library/$package" ]; then
    current_r -e 'if (identical(unname(getOption("repos")), "@CRAN@")) chooseCRANmirror(ind = 1)' \
      -e "install.packages('$package', .Library)"
  fi
done
current_r "$@"
