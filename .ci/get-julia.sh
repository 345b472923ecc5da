#!/usr/bin/env bash
# Prints the path of a working `julia`: the one on PATH, or else Debian 11's (1.5.3), since later releases have none.
# That one is unpacked into DIR, with the libraries that this system lacks. Nothing is installed.
# Usage: .ci/get-julia.sh [DIR]     It needs apt's package lists (apt-get update), to learn the mirror.
set -euo pipefail
command -v julia && exit 0
# shellcheck source=src/packaging/setup.sh
source "$(dirname -- "${BASH_SOURCE[0]}")/../src/packaging/setup.sh"
dir=$(realpath -m "${1:-${XDG_CACHE_HOME:-$HOME/.cache}/rareprob-julia}")

# Fetches the packages into $state/archives. apt checks them against Debian's signature, and leaves out those installed.
download() {
    local mirror
    mirror=$(debian_mirror)
    if [[ -z $mirror ]]; then
        echo "apt knows no Debian mirror. Run apt-get update, or put a julia on PATH."
        return 1
    fi
    mkdir -p "$state"/{lists,archives}/partial "$state/sources"
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bullseye main" >"$state/sources.list"
    # The hooks that follow an update would work on the system's own cache.
    cat >"$state/apt.conf" <<CONF
#clear APT::Update::Post-Invoke;
#clear APT::Update::Post-Invoke-Success;
Dir::Etc::SourceList "$state/sources.list";
Dir::Etc::SourceParts "$state/sources";
Dir::State::Lists "$state/lists";
Dir::Cache "$state";
Dir::Cache::pkgcache "packages.bin";
Acquire::Languages "none";
Acquire::Retries "3";
Debug::NoLocking "true";
CONF
    apt-get -qq -c "$state/apt.conf" update --error-on=any
    apt-get -qq -c "$state/apt.conf" install --download-only --no-install-recommends julia
    # With Debian 12's libunwind, this Julia crashes as it takes a backtrace.
    (cd "$state/archives/partial" && apt-get -qq -c "$state/apt.conf" download libunwind8/bullseye && mv libunwind8_*.deb ..)
}

unpack() {
    local link libs
    libs=/usr/lib/$(uname -m)-linux-gnu
    mkdir -p "$dir/root"
    printf '%s\0' "$state"/archives/*.deb | xargs -0 -P "$(nproc)" -I{} dpkg-deb --extract {} "$dir/root"
    # Julia opens its libraries through links in its own folder. Those that the system has are not beside it.
    for link in "$dir/root$libs"/julia/*.so; do
        [[ -e $link ]] || ln -sf "$libs/$(basename "$(readlink "$link")")" "$link"
    done
    cat >"$dir/julia.new" <<WRAPPER
#!/bin/sh
root=\$(dirname "\$(readlink -f "\$0")")/root
export LD_LIBRARY_PATH="\${LD_LIBRARY_PATH:+\$LD_LIBRARY_PATH:}\$root$libs:\$root${libs#/usr}"
exec "\$root/usr/bin/julia" "\$@"
WRAPPER
    chmod +x "$dir/julia.new"
    "$dir/julia.new" --startup-file=no -e 'check() = backtrace(); check(); println("Unpacked Julia ", VERSION)'
    mv "$dir/julia.new" "$dir/julia"
}

if [[ ! -x $dir/julia ]]; then
    state=$(mktemp -d)
    trap 'rm -rf "$state"' EXIT
    chmod 755 "$state" # apt downloads as a user of its own
    {
        download
        unpack
    } >&2
fi
echo "$dir/julia"
