#!/usr/bin/env bash
# A host's own BLAS gets none of the library's calls, and the library gets none of the host's.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

[[ -f $("$CC" -print-file-name=libopenblas64.so) ]] || skip "no 64-bit BLAS (apt install libopenblas64-pthread-dev)"
install_library >/dev/null
export PKG_CONFIG_PATH=$libdir/pkgconfig LD_LIBRARY_PATH=$libdir:$scratch
unset OPENBLAS_NUM_THREADS
shared=$(pkg-config --libs rareprob)
static=$(pkg-config --static --libs rareprob | sed "s|-lrareprob|$libdir/librareprob.a|")

# Usage: run_host FLAGS. They are words in one argument.
run_host() {
    # shellcheck disable=SC2086  # the flags are several words
    "$CC" -O1 -I"$prefix/include" "$SOURCE_DIR/tests/install/host/blas_host.c" -Wl,--no-as-needed $1 -lm -o host
    ./host 2>threads.txt
}

run_host "$shared" >alone.txt
[[ $(<threads.txt) == "threads 1" ]] || fail "the library leaves threads behind: $(<threads.txt)"

# A solver whose integers have 64 bits. A negative size has no largest element, but its lower 32 bits read as 1.
cat >solver.c <<'C'
void dscal_(const long *size, const double *factor, double *x, const long *step);
long idamax_(const long *size, const double *x, const long *step);
double multiply(void) {
    double x = 3;
    dscal_(&(long){1}, &(double){2}, &x, &(long){1});
    return idamax_(&(long){1 - (1L << 32)}, &x, &(long){1}) == 0 ? x : 0;
}
C
"$CC" -shared -fPIC solver.c -lopenblas64 -o libsolver.so

# Any BLAS that is slow, or wrong: each name of the real ones ends the program. No call, so no time, goes there.
nm --dynamic --defined-only --format=posix "$(setting RAREPROB_OpenBLAS_LIBRARY)" "$(setting RAREPROB_LAPACKE_LIBRARY)" |
    awk '$2 == "T" && $1 ~ /^(d|cblas_|LAPACKE_d|blas_|lsame|ilaenv)/ && !seen[$1]++ {
        print "void " $1 "(void) { __builtin_trap(); }" }' >traps.c
grep -q 'cblas_dtrmm(' traps.c || fail "the names of BLAS were not found"
"$CC" -shared -fPIC -w traps.c -o libtraps.so

for library in "$shared" "$static"; do
    for flags in "-lopenblas64 $library" "-DOWN_BLAS $library -L. -lsolver" "-L. -ltraps $library"; do
        run_host "$flags" | diff alone.txt - || fail "another result, or none, with: $flags"
    done
done
