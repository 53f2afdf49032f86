#!/usr/bin/env bash
# Checks the C++ for format, compiler warnings and clang-tidy's findings; `format` reformats it.
set -euo pipefail

mapfile -t files < <(find src tests \( -name '*.cpp' -o -name '*.h' \) ! -name 'RcppExports*' | sort)
if [ "${1:-}" = format ]; then exec clang-format -i "${files[@]}"; fi
clang-format --dry-run --Werror "${files[@]}"

libraries=$(Rscript -e 'linked <- trimws(strsplit(read.dcf("DESCRIPTION", "LinkingTo"), ",")[[1]])
  folders <- c(R.home("include"), vapply(linked, function(x) system.file("include", package = x), ""))
  cat(paste("-isystem", folders[nzchar(folders)]))')
export flags="-std=gnu++17 -DNDEBUG -Isrc $libraries -Wall -Wextra -Wpedantic -Wshadow -Werror"
export passed=build/lint
mkdir -p "$passed"

# A file is checked again only when it, a header it includes, or a check has changed.
check_file() {
  local key
  # shellcheck disable=SC2086
  key=$({ g++ $flags -E -C "$1"; cat .clang-tidy tools/lint-cpp.sh; } | md5sum | cut -c1-32)
  [ -e "$passed/$key" ] && return
  # shellcheck disable=SC2086
  g++ $flags -Wconversion -fsyntax-only "$1" && clang-tidy --quiet "$1" -- $flags &&
    touch "$passed/$key"
}
export -f check_file
printf '%s\n' "${files[@]}" | grep '^src/.*\.cpp$' |
  xargs -P "${JOBS:-2}" -I{} bash -c 'check_file {}' 2> >(grep -v 'warnings generated' >&2)
