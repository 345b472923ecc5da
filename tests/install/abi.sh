#!/usr/bin/env bash
# Nothing that tests/install/baseline holds has been removed or changed: no function, status, or name of a law,
# method, option or result. With RAREPROB_EXTEND_BASELINE=1, what was added joins the baseline.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

baseline=$SOURCE_DIR/tests/install/baseline
command -v abidiff >/dev/null || skip "no abidiff (apt install abigail-tools)"

"$CC" -I"$SOURCE_DIR/include" "$SOURCE_DIR/tests/install/host/names.c" -L"$BUILD_DIR" -lrareprob \
    -Wl,-rpath,"$BUILD_DIR" -o names
{ ./names && awk '$2 ~ /^RAREPROB_(OK|ERROR_)/ { print "statuses all", $2, $3 }' "$SOURCE_DIR/include/rareprob.h"; } |
    LC_ALL=C sort -u >names.txt
gone=$(LC_ALL=C comm -23 "$baseline/names.txt" names.txt)
[[ -z $gone ]] || fail $'these were removed or changed:\n'"$gone"

# abidiff reads types from debugging information, so the interface's own sources are compiled again with it.
with_types=("$CXX" -std=c++20 -g -fPIC -shared "-ffile-prefix-map=$SOURCE_DIR=." -I"$SOURCE_DIR"/{include,src}
    "-Wl,--version-script=$SOURCE_DIR/src/packaging/exports.map")
"${with_types[@]}" "$BUILD_DIR/units/UnifiedSource-api.cpp" "$BUILD_DIR/librareprob.a" \
    -Wl,-soname,"$(basename "$BUILD_DIR"/librareprob.so.?)" -o librareprob.so
libraries=(librareprob)
if [[ -f $BUILD_DIR/src/mpi/librareprob_mpi.so ]] && flags=$(mpicc --showme:compile); then
    # shellcheck disable=SC2086  # the flags are several words
    "${with_types[@]}" $flags -DOMPI_SKIP_MPICXX "$SOURCE_DIR/src/mpi/mpi_api.cpp" -o librareprob_mpi.so
    libraries+=(librareprob_mpi)
fi

# Some breaks set only the bit for "changed", so any status but 0 is one.
is_compatible() { abidiff --no-added-syms --no-architecture --harmless "$1" "$2"; }

for library in "${libraries[@]}"; do
    abidw --suppressions "$baseline/opaque.txt" --exported-interfaces-only --drop-undefined-syms --no-show-locs \
        --no-corpus-path --no-comp-dir-path --no-elf-needed --no-parameter-names --short-locs --type-id-style hash \
        "$library.so" >"$library.abi"
    is_compatible "$baseline/$library.abi" "$library.abi" || fail "$library has broken its ABI"
done

sed "s/name='double' size-in-bits='64'/name='float' size-in-bits='32'/" librareprob.abi >changed.abi
if is_compatible "$baseline/librareprob.abi" changed.abi >/dev/null; then fail "abidiff does not see a changed type"; fi

if [[ -n ${RAREPROB_EXTEND_BASELINE-} ]]; then
    cp names.txt "${libraries[@]/%/.abi}" "$baseline"
elif ! cmp -s names.txt "$baseline/names.txt"; then
    echo "There are new names. Run this test with RAREPROB_EXTEND_BASELINE=1 to keep them."
fi
