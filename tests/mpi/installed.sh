#!/usr/bin/env bash
# The programs of docs/clusters.md, from an installed copy: the same result on any number of ranks.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/../install/common.sh"

install_library mpi >/dev/null
export PKG_CONFIG_PATH=$libdir/pkgconfig LD_LIBRARY_PATH=$libdir
[[ $(needed_by "$libdir/librareprob.so") != *mpi* ]] || fail "the core library links MPI"
grep -oE '\brareprob_mpi_[a-z_]+\(' "$prefix/include/rareprob_mpi.h" | tr -d '(' | sort >declared
nm --dynamic --defined-only --format=posix "$libdir/librareprob_mpi.so" | cut -d ' ' -f 1 | sort | diff declared - ||
    fail "the header (<) and the library (>) differ"

block() { awk -v start="\`\`\`$1" '/^```/ { is_inside = $0 == start; next } is_inside' "$SOURCE_DIR/docs/clusters.md"; }
on_ranks() {
    rm -f beam.rareprob
    bash "$SOURCE_DIR/tests/mpi/launch.sh" "$@"
}

block c >cluster.c
# shellcheck disable=SC2046  # the flags are several words
mpicc -std=c99 -Wall -Werror cluster.c $(pkg-config --cflags --libs rareprob-mpi) -o in_c
on_ranks 1 ./in_c | tee expected.txt
grep -q '^  probability ' expected.txt || fail "the program printed no report"

cp "$SOURCE_DIR/tests/mpi/host/CMakeLists.txt" .
[[ ! -f $libdir/librareprob_mpi_fortran.a ]] || block fortran >cluster.f90
"$CMAKE" -S . -B build -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
"$CMAKE" --build build >/dev/null
on_ranks 3 build/in_c | diff expected.txt - || fail "3 ranks give another result than 1"

[[ -f cluster.f90 ]] || exit 0
on_ranks 2 build/in_fortran | diff -B expected.txt - || fail "Fortran gives another result than C"
# shellcheck disable=SC2046  # the flags are several words
mpifort -Wall -Werror -Wno-unused-dummy-argument -fcheck=all -ffpe-trap=invalid,zero,overflow \
    "$SOURCE_DIR/tests/mpi/groups.f90" $(pkg-config --cflags --libs rareprob-mpi-fortran) -o groups
on_ranks 5 ./groups

# A program that runs another MPI is told so. tests/matrix/run has the same case with the real MPICH.
echo 'int MPI_Get_library_version(char *text, int *length) { __builtin_strcpy(text, "MPICH Version: 4"); return 0; }' |
    "$CC" -shared -fPIC -x c - -o mpich.so
if on_ranks 1 env LD_PRELOAD="$scratch/mpich.so" ./in_c >refusal.txt 2>&1; then fail "another MPI is accepted"; fi
grep -q 'built for Open MPI, but this program runs MPICH' refusal.txt || fail "it printed: $(<refusal.txt)"
