#!/usr/bin/env bash
# A C program builds with the flags of pkg-config, against either library.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

install_library
cp "$SOURCE_DIR/tests/install/host/host.c" .
export PKG_CONFIG_PATH=$libdir/pkgconfig
version=$(pkg-config --modversion rareprob)

# shellcheck disable=SC2046  # the flags are several words
"$CC" host.c $(pkg-config --cflags --libs rareprob) -o with_shared
LD_LIBRARY_PATH=$libdir ./with_shared >version.txt
[[ $(<version.txt) == "$version" ]] || fail "the library is $(<version.txt), rareprob.pc says $version"
[[ $(needed_by with_shared) == *"librareprob.so.${version%%.*}"* ]] || fail "no versioned library is needed"

rm "$libdir"/librareprob.so*
flags=$(pkg-config --static --cflags --libs rareprob)
[[ $flags != *blas* ]] || fail "this BLAS could take the host's calls: $flags"
# shellcheck disable=SC2086  # the flags are several words
"$CC" host.c $flags -o with_static
./with_static
