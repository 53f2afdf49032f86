#!/usr/bin/env bash
# Runs tools/check.sh in conda-forge's current R, with its compilers and its builds of the packages.
# The first call installs them in build/check-r, and needs micromamba.
set -euo pipefail
prefix=$PWD/build/check-r
if ! command -v micromamba > /dev/null; then
  echo "Please install micromamba, which installs a current R." >&2
  exit 1
fi
mapfile -t packages < <(Rscript -e 'fields <- read.dcf("DESCRIPTION", c("Imports", "LinkingTo", "Suggests"))
  names <- sub(" .*", "", trimws(unlist(strsplit(fields, ","))))
  writeLines(setdiff(names, rownames(installed.packages(priority = "base"))))')
# The libraries and the compiler settings of the system's R must not be seen.
unset "${!R_@}" LD_LIBRARY_PATH
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1

if [ ! -x "$prefix/bin/Rscript" ]; then
  mapfile -t built < <(printf 'r-%s\n' "${packages[@],,}" | grep -vxE 'r-(mlmrev|sbgcop|scoringrules)')
  micromamba create -y -p "$prefix" -c conda-forge r-base "${built[@]}"
fi
micromamba run -p "$prefix" Rscript \
  -e 'if (identical(unname(getOption("repos")), "@CRAN@")) chooseCRANmirror(ind = 1)' \
  -e 'lacking <- setdiff(commandArgs(TRUE), rownames(installed.packages()))' \
  -e 'if (length(lacking) > 0) install.packages(lacking, .Library)' "${packages[@]}"
micromamba run -p "$prefix" bash tools/check.sh build/check-current
