#!/usr/bin/env bash
# Copies the package's source, without anything that was built, into the folder named.
set -euo pipefail

mkdir -p "$1"
tar --exclude=./.git --exclude=./build --exclude='*.[od]' --exclude='*.so' -cf - . | tar -xf - -C "$1"
