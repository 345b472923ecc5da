#!/usr/bin/env bash
# A CMake project in C alone finds the package and links either library.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

install_library
cp -R "$SOURCE_DIR/tests/install/host" .
"$CMAKE" -S host -B build -DCMAKE_PREFIX_PATH="$prefix" -DWANTED_VERSION=0.1
"$CMAKE" --build build
build/with_shared
build/with_static
[[ $(needed_by build/with_shared) == *librareprob* ]] || fail "rareprob::rareprob is not the shared library"
[[ $(needed_by build/with_static) != *librareprob* ]] || fail "rareprob::rareprob_static is not static"

if "$CMAKE" -S host -B later -DCMAKE_PREFIX_PATH="$prefix" -DWANTED_VERSION=99 >/dev/null 2>&1; then
    fail "the package passes for version 99"
fi
