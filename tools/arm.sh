#!/usr/bin/env bash
# Cross-compiles the package for 64-bit ARM, and runs some of its tests in Debian's R for that
# processor, under qemu. That R is unpacked in build/arm, and nothing of it is installed.
#   tools/arm.sh [pattern of test files]
set -euo pipefail

work=$PWD/build/arm
root=$work/root
if [ ! -e "$root/unpacked" ]; then
  mkdir -p "$work"/apt/{lists,archives}/partial "$root"
  touch "$work/apt/status"
  arm_apt() {
    apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Dir::State="$work/apt" \
      -o Dir::State::status="$work/apt/status" -o Dir::Cache="$work/apt" -o APT::Sandbox::User="$(id -un)" "$@"
  }
  mapfile -t packages < <(Rscript -e 'imports <- strsplit(read.dcf("DESCRIPTION", "Imports"), ",")[[1]]
    imports <- setdiff(sub(" .*", "", trimws(imports)), rownames(installed.packages(priority = "base")))
    writeLines(paste0("r-cran-", tolower(c(imports, "testthat", "jsonlite", "mvtnorm"))))')
  arm_apt update
  arm_apt install -y --download-only --no-install-recommends r-base-core "${packages[@]}"
  for archive in "$work"/apt/archives/*.deb; do dpkg-deb -x "$archive" "$root"; done
  rm -r "$work/apt"
  touch "$root/unpacked"
fi

libraries=$root/usr/lib/aarch64-linux-gnu
rm -rf "$work/source" "$work/library"
mkdir "$work/library"
bash tools/copy-source.sh "$work/source"
cat > "$work/Makevars" <<END
CXX17 = $(command -v ccache) aarch64-linux-gnu-g++
CXX17FLAGS = -O2 -Wall -Werror -Wno-psabi -Wno-ignored-attributes
LDFLAGS =
LIBR = $root/usr/lib/R/lib/libR.so
PKG_LIBS = $libraries/libtbb.so
END
R_MAKEVARS_USER=$work/Makevars R CMD INSTALL --no-test-load --library="$work/library" "$work/source"

# The portable kernels must have become NEON instructions on two lanes.
count_instructions() {
  aarch64-linux-gnu-objdump -d "$work/source/src/math/kernels_portable.o" | grep -cE "$1"
}
vectors=$(count_instructions '\sf(mla|mls|mul|add|sub)\s+v[0-9]+\.2d')
scalars=$(count_instructions '\sf(n?madd|n?msub|mul|add|sub)\s+d[0-9]+')
echo "The kernels have $vectors vector and $scalars scalar multiplications and additions."
[ "$vectors" -gt "$scalars" ]

R_HOME=$root/usr/lib/R R_LIBS=$work/library R_LIBS_SITE=$root/usr/lib/R/site-library \
  CORBAYES_TESTS=short JOBS=1 qemu-aarch64 -L "$root" \
  -E LD_LIBRARY_PATH="$root/usr/lib/R/lib:$libraries:$libraries/blas:$libraries/lapack" \
  "$root/usr/lib/R/bin/exec/R" --no-echo --vanilla --file=tools/test.R --args "${1:-kernels}"
