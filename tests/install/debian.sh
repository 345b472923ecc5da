#!/usr/bin/env bash
# cpack's Debian package depends on what the library needs, and the flood example runs from it, linked either way.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

command -v dpkg-shlibdeps >/dev/null || skip "no dpkg-shlibdeps (apt install dpkg-dev file)"
"$(dirname -- "$CMAKE")/cpack" --config "$BUILD_DIR/CPackConfig.cmake" -B "$scratch"
package=$(echo rareprob_*.deb)
depends=$(dpkg-deb --field "$package" Depends)
for needed in libc6 libstdc++6 libgsl libhwy libnlopt; do
    [[ $depends == *"$needed"* ]] || fail "the package does not depend on $needed: $depends"
done
[[ $depends != *mpi* && $depends != *fortran* ]] || fail "the package depends on too much: $depends"
dpkg-deb --info "$package" postinst | grep -q ldconfig || fail "the package does not run ldconfig"
if [[ -f $BUILD_DIR/src/mpi/librareprob_mpi.so ]]; then
    depends=$(dpkg-deb --field rareprob-mpi_*.deb Depends)
    [[ $depends == *"rareprob (= "* && $depends == *mpi* ]] || fail "rareprob-mpi depends on: $depends"
fi

dpkg-deb --extract "$package" root
export PKG_CONFIG_PATH=$scratch/root/usr/$LIBDIR/pkgconfig
cp "$SOURCE_DIR"/docs/examples/{flood.c,example.h} .
# shellcheck disable=SC2046  # the flags are several words
"$CC" flood.c $(pkg-config --cflags --libs rareprob) -lm -o with_shared
LD_LIBRARY_PATH=$scratch/root/usr/$LIBDIR expect_flood ./with_shared

rm "root/usr/$LIBDIR"/librareprob.so*
# shellcheck disable=SC2046  # the flags are several words
"$CC" flood.c $(pkg-config --static --cflags --libs rareprob) -o with_static
expect_flood ./with_static
