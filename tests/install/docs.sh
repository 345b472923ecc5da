#!/usr/bin/env bash
# Each whole program in the docs builds and runs from an installed copy, and the docs have every name.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

install_library
export PKG_CONFIG_PATH=$libdir/pkgconfig LD_LIBRARY_PATH=$libdir

build_and_run() {
    # shellcheck disable=SC2046  # the flags are several words
    "$CC" -std=c99 -Wall -Werror "$1" $(pkg-config --cflags --libs rareprob) -lm -o program && ./program
}

awk '/^```c$/ { file = "block" ++blocks ".c"; next } /^```/ { file = "" } file { print > file }' \
    "$SOURCE_DIR/README.md" "$SOURCE_DIR"/docs/*.md
# The tests of MPI run those that need it.
mapfile -t programs < <(grep -l '^int main' block*.c | xargs grep -L rareprob_mpi.h)
((${#programs[@]} >= 2)) || fail "the README and the tutorial should each hold a program"
for program in "${programs[@]}"; do
    build_and_run "$program" | tee output.txt
    grep -q -E '^  (probability|mean|validation) ' output.txt || fail "$program printed no report"
done

require_names_in() {
    while read -r name; do
        [[ $name == *_row_size ]] || grep -qF "\`$name\`" "$SOURCE_DIR/$1" || fail "$1 lacks $name"
    done
}

build_and_run "$SOURCE_DIR/tests/install/host/names.c" >names.txt
{
    awk '$1 ~ /^(methods|options|results)$/ && $2 != "kriging" { print $3 }' names.txt
    grep -oE '\b(rareprob_[a-z_]+\(|RAREPROB_ERROR_[A-Z_]+)' "$prefix/include/rareprob.h" | tr -d '('
} | require_names_in docs/reference.md
awk '$1 != "choices" && $2 == "kriging" { print $3 }' names.txt | require_names_in docs/kriging.md
