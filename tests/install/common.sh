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

# To another prefix than the configured one, and then moved, as a package manager would.
install_library() {
    # Naming the component leaves the manifest of a real installation alone.
    DESTDIR='' "$CMAKE" --install "$BUILD_DIR" --prefix "$scratch/installed" --component Unspecified
    mv "$scratch/installed" "$prefix"
}

needed_by() { readelf --dynamic "$1" | sed -n 's/.*(NEEDED).*\[\(.*\)\]/\1/p'; }
