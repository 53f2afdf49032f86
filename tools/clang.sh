#!/usr/bin/env bash
# Builds the package with clang in build/clang, and runs its short tests. Apple's clang has another
# standard library, libc++, against which the sources are compiled too, but not run.
#   tools/clang.sh [pattern of test files]
set -euo pipefail

work=$PWD/build/clang
rm -rf "$work"
mkdir -p "$work/library"
bash tools/copy-source.sh "$work/source"
install_with() {
  printf '%s\n' "CXX17 = $(command -v ccache) clang++" "CXX17FLAGS = -Wall -Werror $1" > "$work/Makevars"
  R_MAKEVARS_USER=$work/Makevars R CMD INSTALL --preclean --library="$work/library" "${@:2}" "$work/source"
}

install_with '-O0 -stdlib=libc++' --libs-only --no-test-load
install_with -O2
R_LIBS=$work/library:${R_LIBS:-} CORBAYES_TESTS=short Rscript tools/test.R "${1:-}"
