#!/usr/bin/env bash
# Usage: model.sh INPUT OUTPUT. Stands for a solver: the strength less the load. The event's probability is 3.17e-5.
set -euo pipefail
LC_ALL=C awk '{ printf "%.17g\n", $1 - $2 }' "$1" >"$2.part"
mv "$2.part" "$2" # so that a file of this name is always whole
