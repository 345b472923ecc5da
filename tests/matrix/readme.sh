#!/usr/bin/env bash
# Does what the README tells a new user to do. It installs into the system: run it only in a root made for that.
set -euo pipefail
cd "$(dirname -- "$0")/../.."

sudo() { "$@"; }

# Prints the README's nth block in a language.
block() { awk -v start="\`\`\`$1" -v wanted="$2" '/^```/ { inside = $0 == start && ++n == wanted; next } inside' README.md; }

eval "$(block sh 1)" 2>&1 | tee output.txt
grep -q '^  probability ' output.txt
if grep -A 10 'The following tests did not run' output.txt; then exit 1; fi

block c 1 >margin.c
eval "$(block sh 2)" | tee output.txt
grep -q '^  probability ' output.txt
