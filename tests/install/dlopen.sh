#!/usr/bin/env bash
# A C program that links nothing of ours, nor the C++ runtime, loads the library as a plug-in.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

install_library
"$CC" -I"$prefix/include" "$SOURCE_DIR/tests/install/host/plugin_host.c" -pthread -ldl -o plugin_host
[[ $(needed_by plugin_host) != *++* ]] || fail "the host has the C++ runtime already"
./plugin_host "$libdir/librareprob.so"
