#!/usr/bin/env bash
# As a part of another project, rareprob brings no tests and leaves the settings of the host alone.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

"$CMAKE" -S "$SOURCE_DIR/tests/install/host" -B build -DRAREPROB_SOURCES="$SOURCE_DIR" \
    -DCMAKE_BUILD_TYPE= -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
[[ ! -e build/rareprob/tests && ! -e build/rareprob/docs ]] || fail "the tests or the examples came along"
grep -qx 'CMAKE_BUILD_TYPE:STRING=' build/CMakeCache.txt || fail "the host's build type was changed"
host_commands=$(grep '"command".*host\.c' build/compile_commands.json)
[[ $host_commands != *-Wconversion* ]] || fail "our flags reach the host: $host_commands"
