#!/usr/bin/env bash
# The Fortran binding as a user gets it: installed, and found by pkg-config and CMake.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/../install/common.sh"
# shellcheck source=tests/bindings/flood.sh
source "$SOURCE_DIR/tests/bindings/flood.sh"

# The compiler that made the module files.
FC=$(setting CMAKE_Fortran_COMPILER)
[[ $("${FC:-false}" --version) == "GNU Fortran"* ]] || skip "the build did not use gfortran (apt install gfortran)"
install_library >/dev/null
[[ -f $libdir/librareprob_fortran.a ]] || skip "the build has no Fortran binding (RAREPROB_FORTRAN is off)"

export FC PKG_CONFIG_PATH=$libdir/pkgconfig LD_LIBRARY_PATH=$libdir OPENBLAS_NUM_THREADS=1
binding=$SOURCE_DIR/bindings/fortran
version=$(pkg-config --modversion rareprob-fortran)
read -ra cflags <<<"$(pkg-config --cflags rareprob-fortran)"
read -ra libs <<<"$(pkg-config --libs rareprob-fortran)"
strict=(-Wall -Wextra -Wtrampolines -Werror "-ffpe-trap=invalid,zero,overflow" -fcheck=all -ffp-contract=off)

# Usage: compile SOURCE ARGUMENTS...
compile() {
    local standard=(-std=f2008)
    # No program uses all the statuses of the include file.
    [[ $1 == *.f ]] && standard=(-std=legacy -fimplicit-none -Wno-unused-parameter)
    "$FC" "${standard[@]}" "${strict[@]}" "$@"
}

# Usage: build_and_run SOURCE LIBRARIES...
build_and_run() { compile "$1" "${cflags[@]}" "${@:2}" "${libs[@]}" -o program && ./program; }

# Usage: expect_refusal WORDS COMMAND...
expect_refusal() {
    if "${@:2}" >refusal.txt 2>&1; then fail "no error from: ${*:2}"; fi
    [[ $(tr -s '\n ' ' ' <refusal.txt) == *"$1"* ]] || fail "'$1' is not in: $(<refusal.txt)"
}

# Usage: symbols FILE MEMBER TYPES. The names in one member of an archive, or in an object file.
symbols() {
    nm --portability --print-file-name "$1" |
        awk -v member="$2" -v types="$3" '$1 ~ member && $3 ~ types { print $2 }' | sort -u
}

echo "== Both interfaces have all of the header"
archive=$libdir/librareprob_fortran.a
"$CC" -E -P "$prefix/include/rareprob.h" | grep -oE '\brareprob_[a-z0-9_]+\(' | tr -d '(' | sort -u >functions
symbols "$archive" 'rareprob_fortran\\.f90' U | grep '^rareprob_' | diff functions - ||
    fail "the module does not call the above (<)"
symbols "$archive" 'entry_points' T | sed -n 's/_$//p' | grep -vx rareprob_null | sort | diff functions - ||
    fail "Fortran 77 lacks the above (<)"
while read -r _ status value _; do
    grep -qix "  integer, parameter :: $status = $value" "$binding/src/c.f90" || fail "rareprob_c lacks $status"
    grep -qiw "$status" "$binding/src/rareprob.f90" || fail "the module lacks $status"
    grep -qF "($status = $value)" "$prefix/include/rareprob/rareprob.inc" || fail "rareprob.inc lacks $status"
done < <(grep -E '^#define RAREPROB_(OK|ERROR_)' "$prefix/include/rareprob.h")

echo "== A good guest"
[[ $(needed_by "$libdir/librareprob.so") != *fortran* || -n $(setting RAREPROB_FortranRuntime_LIBRARY) ]] ||
    fail "the C library needs Fortran's runtime, and not for LAPACK"
# What is left after the compiler's tables, and the message that each thread has for itself.
if symbols "$archive" . '^[bBdDC]$' | grep -vE '__vtab_|__def_init_|^jumptable\.|^own_message$'; then
    fail "threads would share the above"
fi

echo "== The suites"
# Freed memory is overwritten, so that a callback whose adapter has gone cannot seem to work.
checked_heap=(env GLIBC_TUNABLES=glibc.malloc.tcache_count=0:glibc.malloc.perturb=165)
# Passing a section that is not contiguous is a part of the tests.
suite_flags=(-fopenmp -fcheck=no-array-temps)
suite=("$binding"/tests/{checks,callbacks,study_tests,problem_tests,kriging_tests,suite}.f90)
compile "${suite[@]}" "${suite_flags[@]}" "${cflags[@]}" "${libs[@]}" -o suite
"${checked_heap[@]}" ./suite "$version"
[[ $(readelf --program-headers --wide suite | grep GNU_STACK) == *" RW  "* ]] || fail "the stack is executable"

# Again with the installed source, the compiler's checks inside the binding too, and default integers of 8 bytes.
mkdir from_source
(
    cd from_source
    compile "$(pkg-config --variable=source rareprob-fortran)" "${suite[@]}" "${suite_flags[@]}" \
        -fdefault-integer-8 -L"$libdir" -lrareprob -o suite
    "${checked_heap[@]}" ./suite "$version"
)

compile "$binding/tests/suite77.f" -c "${cflags[@]}"
symbols suite77.o . U | sed -n '/^rareprob_/s/_$//p' | grep -vx rareprob_null | sort | diff functions - ||
    fail "suite77.f does not call the above (<)"
"$FC" suite77.o "${libs[@]}" -o suite77
"${checked_heap[@]}" ./suite77 "$version"

echo "== The examples"
for example in flood.f90 flood77.f; do
    build_and_run "$binding/examples/$example" | tee output.txt
    expect_flood_as_in_c output.txt
done

# The interval is narrow, and holds the exact answer once stretched to some four standard errors.
expect_answer() {
    build_and_run "$binding/examples/$1" "${@:3}" | tee output.txt
    grep -qi "${2/E-0/e-}" "$binding/examples/$1" || fail "$1 does not state its answer, $2"
    tail -n 1 output.txt |
        LC_ALL=C awk -v exact="$2" '{ width = $3 - $2; exit !(width < exact / 2 && ($1 - exact) ^ 2 < width ^ 2) }' ||
        fail "$1 should give $2"
}
read -r truss wall < <(build_and_run "$binding/tests/known_answers.f90")
expect_answer truss.f90 "$truss" -llapack
expect_answer wall77.f "$wall"
compile "$SOURCE_DIR/tests/bench/binding_speed.f90" "${cflags[@]}" "${libs[@]}" -o binding_speed
./binding_speed 1000

echo "== The docs"
# A block is a program, or a module for the programs after it.
awk '/^```fortran$/ { file = "block" ++blocks + 10 ".f90"; next }
     /^```fortranfixed$/ { file = "block" ++blocks + 10 ".f"; next }
     /^```/ { file = "" } file { print > file }' "$SOURCE_DIR/docs/fortran.md"
programs=0
modules=()
for block in block*.f*; do
    if grep -qi '^ *program ' "$block"; then
        build_and_run "$block" "${modules[@]}" | tee output.txt
        grep -q '[1-9]' output.txt || fail "$block printed no number"
        programs=$((programs + 1))
    else
        compile "$block" -c "${cflags[@]}"
        modules+=("${block%.*}.o")
    fi
done
((programs >= 4)) || fail "docs/fortran.md has only $programs programs"

echo "== CMake"
cp -R "$binding/tests/host" .
configure_host() { "$CMAKE" -S host -B build -DCMAKE_PREFIX_PATH="$prefix" -DFROM_SOURCE= -DPRETENDED_COMPILER= "$@"; }
configure_host -DFROM_SOURCE=ON
"$CMAKE" --build build
build/host
configure_host
"$CMAKE" --build build
build/host
build/host77

echo "== A library that is missing or does not match"
IFS=. read -r major minor _ <<<"$version"
pretend_release() {
    echo "const char *rareprob_version(void) { return \"$1\"; }" | "$CC" -shared -fPIC -x c - -o other.so
}
for other in "$((major + 1)).$minor.0" "$major.$((minor - 1)).9"; do
    pretend_release "$other"
    for program in host host77; do
        expect_refusal "built for rareprob $major.$minor, but has loaded $other; put the folder of the right" \
            env LD_PRELOAD="$PWD/other.so" GFORTRAN_ERROR_BACKTRACE=0 build/$program
    done
done
pretend_release "$major.$((minor + 10)).0"
for program in host host77; do LD_PRELOAD=$PWD/other.so build/$program; done

expect_refusal "rareprob_FORTRAN_SOURCE} to your sources" configure_host -DPRETENDED_COMPILER=NAG
rm "$libdir/cmake/rareprob/rareprob-fortran.cmake"
expect_refusal "It was built without Fortran. Install a Fortran compiler" configure_host
