#!/usr/bin/env bash
# Installs the Julia package as a user would, and runs its tests, its examples and the code of its page.
# It uses $JULIA, or else the julia on PATH.
julia=$(command -v "${JULIA:-julia}") && julia=$(realpath -s "$julia")
here=$(realpath "$(dirname -- "$0")")
# shellcheck source=tests/install/common.sh
source "$here/../install/common.sh"
# shellcheck source=tests/bindings/flood.sh
source "$here/flood.sh"

[[ -n $julia ]] || skip "there is no ${JULIA:-julia}. Set JULIA to one; .ci/get-julia.sh prints its path"
install_library
cp -r "$SOURCE_DIR/bindings/julia" RareProb

# Pkg fetches a registry unless the depot has one.
mkdir -p depot/registries/Empty
cat >depot/registries/Empty/Registry.toml <<TOML
name = "Empty"
uuid = "6b1f5a52-3c0e-4d0b-9a57-0e6c2f4b8d11"
repo = "$scratch/depot/registries/Empty"
[packages]
TOML
# Julia's own depots follow, with the compiled standard library, but not the user's.
own_depots=$(env -u JULIA_DEPOT_PATH "$julia" --startup-file=no --compile=min -e 'print(join(DEPOT_PATH[2:end], ":"))')
export JULIA_DEPOT_PATH=$scratch/depot:$own_depots JULIA_PKG_OFFLINE=true JULIA_PKG_SERVER=''
export JULIA_NUM_THREADS=2 OPENBLAS_NUM_THREADS=1 RAREPROB_LIBRARY=$libdir
unset JULIA_PROJECT JULIA_LOAD_PATH

run_julia() { "$julia" --startup-file=no --color=no --depwarn=error -O0 "$@"; }

run_julia -e 'using Pkg; Pkg.develop(path="RareProb"); Pkg.test("RareProb"; julia_args=["-O0", "--depwarn=error"])'

# The page's code and the examples share a start, each in a module of its own. The flood comes last.
awk '/^```julia$/ { inside = 1; next } /^```/ { inside = 0 } inside' "$SOURCE_DIR/docs/julia.md" >page.jl
run_julia -e 'foreach(file -> Base.include(Module(), abspath(file)), ARGS)' page.jl RareProb/examples/{own_loop,flood}.jl | tee output.txt
(($(grep -cE '^  probability ' output.txt) == 2)) || fail "the page and own_loop.jl should each print a study's report"
grep -qE '^  validation ' output.txt || fail "the page printed no report of a kriging"
(($(wc -l <RareProb/examples/flood.jl) <= 15)) || fail "the flood example has more than 15 lines"
expect_flood_as_in_c output.txt

# Without RAREPROB_LIBRARY: by the loader, and by pkg-config.
uses_installed='using RareProb; exit(!startswith(realpath(RareProb.Libdl.dlpath(RareProb.LIBRARY[])), realpath(ARGS[1])))'
RAREPROB_LIBRARY='' LD_LIBRARY_PATH=$libdir${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH} run_julia -e "$uses_installed" "$libdir" ||
    fail "the library was not found on LD_LIBRARY_PATH"
# One that the system has would rightly come first.
if ! grep -q librareprob <<<"$(PATH=$PATH:/sbin ldconfig -p)"; then
    RAREPROB_LIBRARY='' PKG_CONFIG_PATH=$libdir/pkgconfig run_julia -e "$uses_installed" "$libdir" ||
        fail "the library was not found by pkg-config"
fi

# Usage: expect_refusal LIBRARY WORDS
expect_refusal() {
    if RAREPROB_LIBRARY=$scratch/$1 run_julia --compile=min -e 'using RareProb' 2>refusal.txt; then
        fail "$1 was accepted as the library"
    fi
    local words
    for words in "$1" "$2" 'cmake --install' 'set the environment variable RAREPROB_LIBRARY'; do
        grep -qF "$words" refusal.txt || fail "the message for $1 lacks '$words': $(cat refusal.txt)"
    done
}

build_impostor() { "$CC" -shared -fPIC -x c - -o "$1" <<<"const char *$2(void) { return \"$3\"; }"; }

build_impostor older.so rareprob_version 0.0.9
build_impostor later.so rareprob_version 99.0.0
build_impostor other.so other_version 0.1.0
expect_refusal missing.so 'cannot be opened'
expect_refusal older.so 'is version 0.0.9'
expect_refusal later.so 'is version 99.0.0'
expect_refusal other.so 'is another library'
