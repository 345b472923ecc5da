# shellcheck shell=bash
# Gives a test a scratch folder outside the checkout. CTest sets SOURCE_DIR, BUILD_DIR, LIBDIR and
# the tools CMAKE, CC and CXX.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
prefix=$scratch/moved
# shellcheck disable=SC2034  # for the tests that source this
libdir=$prefix/${LIBDIR:?}

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

# CTest shows the test as skipped, unless it was configured with RAREPROB_NO_SKIPS.
skip() {
    echo "SKIPPED: $*"
    exit 77
}

# To another prefix than the configured one, and then moved, as a package manager would. Arguments are
# further components.
# shellcheck disable=SC2120  # most tests need none
install_library() {
    local component
    # Naming the component leaves the manifest of a real installation alone.
    for component in Unspecified "$@"; do
        DESTDIR='' "$CMAKE" --install "$BUILD_DIR" --prefix "$scratch/installed" --component "$component"
    done
    mv "$scratch/installed" "$prefix"
}

# The value of a variable of the build.
setting() { sed -n "s/^$1:[A-Z]*=//p" "$BUILD_DIR/CMakeCache.txt"; }

needed_by() { readelf --dynamic "$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'; }

# Usage: expect_flood PROGRAM. It prints what the flood example should.
expect_flood() { bash "$SOURCE_DIR/tests/examples/expect.sh" "$1" "$SOURCE_DIR/tests/examples/flood.txt"; }
