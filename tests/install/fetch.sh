#!/usr/bin/env bash
# A CMake project fetches rareprob by a git URL, and runs the flood example. As a part of that project, rareprob
# brings no tests and leaves the settings of the host alone.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

command -v git >/dev/null || skip "no git (apt install git)"
# The sources as they are now, committed or not.
mkdir repository
cp -R "$SOURCE_DIR"/{CMakeLists.txt,rareprob.pc.in,include,src,bindings,docs,tests} repository
git -C repository -c init.defaultBranch=main init --quiet
git -C repository add .
git -C repository -c user.name=test -c user.email=test@example.org commit --quiet --message sources

cp -R "$SOURCE_DIR/tests/install/host" .
cp "$SOURCE_DIR"/docs/examples/{flood.c,example.h} host
"$CMAKE" -S host -B build -DRAREPROB_URL="file://$scratch/repository" -DCMAKE_BUILD_TYPE= \
    -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
part=build/_deps/rareprob-build
[[ -d $part && ! -e $part/tests && ! -e $part/docs ]] || fail "the tests or the examples came along"
grep -qx 'CMAKE_BUILD_TYPE:STRING=' build/CMakeCache.txt || fail "the host's build type was changed"
host_commands=$(grep '"command".*host\.c' build/compile_commands.json)
[[ $host_commands != *-Wconversion* ]] || fail "our flags reach the host: $host_commands"

"$CMAKE" --build build --target flood
expect_flood build/flood
