#!/usr/bin/env bash
# Cross-compiles every source file for 64-bit Windows, as Makevars.win directs, and checks that the
# objects define all of the package's own symbols. Linking the DLL would need R for Windows.
set -euo pipefail

work=$PWD/build/windows
rm -rf "$work"
bash tools/copy-source.sh "$work"
# Debian keeps Boost and TBB beside Linux's own headers, which must stay out of sight.
mkdir "$work/include"
for library in boost tbb oneapi; do
  if [ -d "/usr/include/$library" ]; then ln -s "/usr/include/$library" "$work/include"; fi
done
includes=$(Rscript -e 'linked <- trimws(strsplit(read.dcf("DESCRIPTION", "LinkingTo"), ",")[[1]])
  folders <- c(R.home("include"), vapply(linked, function(x) system.file("include", package = x), ""))
  cat(paste("-isystem", folders[nzchar(folders)]))')

cd "$work/src"
make -s -f Makevars.win -f - objects <<END
objects: \$(OBJECTS)
%.o: %.cpp
	$(command -v ccache) x86_64-w64-mingw32-g++-posix -std=gnu++17 -O2 -Wall -Werror -DNDEBUG \\
	  -mfpmath=sse -msse2 -mstackrealign $includes -isystem ../include \\
	  \$(PKG_CPPFLAGS) \$(PKG_CXXFLAGS) -c \$< -o \$@
END

mapfile -t objects < <(find . -name '*.o')
echo "Compiled ${#objects[@]} units."
symbols() { x86_64-w64-mingw32-nm -C -j "$1" "${objects[@]}" | sort -u; }
undefined=$(comm -23 <(symbols --undefined-only) <(symbols --defined-only) | grep -E 'corbayes|^cpp_' || true)
if [ -n "$undefined" ]; then echo "Undefined: $undefined"; fi
[ -z "$undefined" ]
