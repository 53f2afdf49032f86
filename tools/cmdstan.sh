#!/usr/bin/env bash
# Builds bench/stan/<name>.stan as build/stan/<name>, with the options that make Stan fastest. The
# first call installs conda-forge's CmdStan in build/cmdstan, and needs micromamba.
#   tools/cmdstan.sh <name>
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
prefix=$root/build/cmdstan
if ! command -v micromamba > /dev/null; then
  echo "Please install micromamba, which installs CmdStan." >&2
  exit 1
fi
# An R or a make that calls this script hands on its own libraries and options.
unset LD_LIBRARY_PATH MAKEFLAGS
if [ ! -d "$prefix/bin/cmdstan" ]; then
  micromamba create -y -p "$prefix" -c conda-forge cmdstan
fi
mkdir -p "$root/build/stan"
cp -u "$root/bench/stan/$1.stan" "$root/build/stan/"
micromamba run -p "$prefix" make -s -C "$prefix/bin/cmdstan" "$root/build/stan/$1" \
  STANCFLAGS=--O1 STAN_NO_RANGE_CHECKS=true CXXFLAGS_OPTIM=-march=native
