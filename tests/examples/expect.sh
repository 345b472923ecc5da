#!/usr/bin/env bash
# Usage: expect.sh PROGRAM PATTERNS. The program succeeds, and each pattern matches a line of its output.
set -euo pipefail

"$1" 2>&1 | tee output.txt
patterns=$(grep -v '^#' "$2")
while IFS= read -r pattern; do
    if ! grep -qE -- "$pattern" output.txt; then
        echo "FAILED: no line matches $pattern" >&2
        exit 1
    fi
done <<<"$patterns"
