#!/usr/bin/env bash
# Checks the C++ for format, compiler warnings and clang-tidy's findings; `format` reformats it.
set -euo pipefail

mapfile -t files < <(find src inst tests \( -name '*.cpp' -o -name '*.h' \) ! -name 'RcppExports*' | sort)
if [ "${1:-}" = format ]; then exec clang-format -i "${files[@]}"; fi
clang-format --dry-run --Werror "${files[@]}"

libraries=$(Rscript -e 'linked <- trimws(strsplit(read.dcf("DESCRIPTION", "LinkingTo"), ",")[[1]])
  folders <- c(R.home("include"), vapply(linked, function(x) system.file("include", package = x), ""))
  cat(paste("-isystem", folders[nzchar(folders)]))')
export flags="-std=gnu++17 -DNDEBUG -Isrc $libraries -Wall -Wextra -Wpedantic -Wshadow -Werror"
export units=build/lint
mkdir -p "$units"

# Nearly all of clang-tidy's time goes to the libraries' headers, so the sources are checked in two
# combined units. Names in unnamed namespaces must therefore differ from file to file. Each set of
# vector kernels defines the same names, and is a unit of its own.
sources=$(printf '%s\n' "${files[@]}" | grep '^src/.*\.cpp$' | grep -v 'math/kernels_\|^src/units/')
include() { sed 's|^src/\(.*\)|#include "\1"|'; }
grep 'src/\(priors\|graph\)/' <<< "$sources" | include > "$units/priors.cpp"
grep -v 'src/\(priors\|graph\)/' <<< "$sources" | include > "$units/rest.cpp"

# A unit is checked again only when something that it includes, or a check, has changed.
check_unit() {
  local key
  # shellcheck disable=SC2086
  key=$({ g++ $flags -E -C "$1"; cat .clang-tidy tools/lint-cpp.sh; } | md5sum | cut -c1-32)
  [ -e "$units/$key" ] && return
  # shellcheck disable=SC2086
  g++ $flags -Wconversion -Wno-subobject-linkage -fsyntax-only "$1" &&
    clang-tidy --quiet "$1" -- $flags && touch "$units/$key"
}
export -f check_unit
printf '%s\n' "$units"/*.cpp src/math/kernels_*.cpp |
  xargs -P "${JOBS:-2}" -I{} bash -c 'check_unit {}' 2> >(grep -v 'warnings generated' >&2)
