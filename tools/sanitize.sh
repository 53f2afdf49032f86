#!/usr/bin/env bash
# Runs the quick form of the tests under AddressSanitizer, UndefinedBehaviorSanitizer and Eigen's own
# assertions. Any finding ends the run. R itself is not instrumented, so leaks are not sought.
set -euo pipefail

work=$PWD/build/sanitize
rm -rf "$work"
bash tools/copy-source.sh "$work/source"
mkdir "$work/library"
cat > "$work/Makevars" <<'END'
CXX17 := $(shell command -v ccache) $(CXX17) -fsanitize=address,undefined -fno-sanitize-recover=all
CXX17FLAGS = -O1 -g1 -fno-omit-frame-pointer -UNDEBUG -Wno-ignored-attributes
END
R_MAKEVARS_USER=$work/Makevars R CMD INSTALL --no-test-load --libs-only -l "$work/library" "$work/source"
cp -rn build/library/corbayes "$work/library"

sanitized_tests() {
  LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
    ASAN_OPTIONS=detect_leaks=0 UBSAN_OPTIONS=print_stacktrace=1 R_LIBS=$work/library:$R_LIBS \
    Rscript tools/test.R "$@"
}
NOT_CRAN=false sanitized_tests "$@"
# The quick form leaves out the child processes that are killed, interrupted or sent work.
if [ $# = 0 ]; then NOT_CRAN=true sanitized_tests 'run-resume|run-workers'; fi
