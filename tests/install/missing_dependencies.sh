#!/usr/bin/env bash
# What is missing is named with its package, by CMake and by the scripts.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

packages=(libgsl-dev libopenblas-dev liblapacke-dev libhwy-dev libnlopt-dev nlohmann-json3-dev libboost-dev)

if "$CMAKE" -S "$SOURCE_DIR" -B build -DCMAKE_FIND_ROOT_PATH="$scratch" \
    -DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY >cmake.txt 2>&1; then
    fail "CMake is content without any header"
fi
for package in "${packages[@]}"; do
    grep -q -- "$package" cmake.txt || fail "CMake does not name $package: $(<cmake.txt)"
done

# A machine that has the tools but no library, and whose commands only write down how they were called.
mkdir bin
for tool in dirname getconf env; do ln -s "$(command -v $tool)" bin; done
pretend() {
    printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}
for tool in cc c++ make cmake; do pretend $tool 'exit 1'; done
install_there() {
    # shellcheck disable=SC2016  # for the inner shell
    PATH=$scratch/bin CC=cc CXX=c++ "$BASH" -ec 'source "$SOURCE_DIR/src/packaging/setup.sh"; install_missing'
}

if install_there 2>message; then fail "the script goes on without apt"; fi
grep -q "${packages[*]}" message || fail "the script does not name the packages: $(<message)"

pretend id 'echo 1000'
pretend apt-get 'echo "apt-get $*" >>calls'
pretend sudo 'printf "sudo " >>calls; exec "$@"'
install_there
[[ $(<calls) == "sudo apt-get "*" update"*"sudo apt-get "*" install "*"recommends ${packages[*]}" ]] ||
    fail "the script ran: $(<calls)"

rm calls
pretend c++ 'exit 0'
install_there
[[ ! -e calls ]] || fail "with nothing missing, the script ran: $(<calls)"
