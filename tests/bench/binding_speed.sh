#!/usr/bin/env bash
# Usage: binding_speed.sh BUILD_FOLDER. Each binding's time on a trivial vectorised model, over C's. They take turns.
set -euo pipefail
here=$(realpath "$(dirname -- "$0")")
build=$(realpath "$1")
calls=20000000
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cmake --install "$build" --prefix "$scratch" --component Unspecified >/dev/null
PKG_CONFIG_PATH=$(dirname "$(find "$scratch" -name rareprob.pc)")
LD_LIBRARY_PATH=$(dirname "$PKG_CONFIG_PATH")
export PKG_CONFIG_PATH LD_LIBRARY_PATH RAREPROB_LIBRARY=$LD_LIBRARY_PATH OPENBLAS_NUM_THREADS=1 LC_ALL=C
export R_LIBS=$scratch/share JULIA_DEPOT_PATH=$scratch/depot
# shellcheck disable=SC2046  # the flags are several words
gfortran -O2 "$here/binding_speed.f90" $(pkg-config --cflags --libs rareprob-fortran) -o in_fortran
cp -R "$here"/../../bindings/{r,julia} .
R CMD INSTALL --library="$R_LIBS" r >/dev/null 2>&1

# Each prints seconds, then the probability.
in_c() {
    for _ in 1 2 3; do
        "$build/tests/bench/timed_study" monte_carlo normal 10 event 9 linear max_calls $calls seed 1
    done | tr -d '",' | awk '{ print $2, $6 }'
}
for _ in 1 2 3; do
    in_c >>C
    ./in_fortran $calls >>Fortran
    "${JULIA:-julia}" --startup-file=no --project=julia "$here/binding_speed.jl" $calls >>Julia
    Rscript "$here/binding_speed.R" $calls >>R
done

best() { sort -g "$1" | head -n 1; }
status=0
for target in Fortran:1.3 Julia:1.3 R:3; do
    language=${target%:*}
    awk -v language="$language" -v most="${target#*:}" '{
        is_met = $1 <= most * $3 && $2 + 0 == $4 + 0
        printf "  %s: %.3f s, %.2f times the %.3f s of C  [the same result, within %s times: %s]\n",
            language, $1, $1 / $3, $3, most, is_met ? "met" : "MISSED"
        exit !is_met
    }' <<<"$(best "$language") $(best C)" || status=1
done
exit $status
