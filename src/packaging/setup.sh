# shellcheck shell=bash
# Shared by the `run` scripts: installs what is missing, and builds.

root=$(CDPATH='' cd -- "$(dirname -- "${BASH_SOURCE[0]}")/../.." && pwd)
build=${RAREPROB_BUILD_DIR:-$root/build}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(getconf _NPROCESSORS_ONLN)}
# shellcheck disable=SC2034  # for the scripts that source this
test_packages=(libcmocka-dev librandom123-dev locales pkg-config python3-cbor2 python3-numpy)
# Without these, some suites are skipped.
# shellcheck disable=SC2034
toolchain_packages=(gfortran libopenmpi-dev openmpi-bin r-base-dev r-cran-jsonlite r-cran-testthat abigail-tools
    dpkg-dev file git curl libopenblas64-pthread-dev)

has_command() { command -v "$1" >/dev/null; }

# Whether the tests take their long form, as .ci/long asks.
is_long() { [[ ${RAREPROB_LONG-} == 1 ]]; }

# Prints nothing if apt knows no mirror of Debian itself.
debian_mirror() {
    # shellcheck disable=SC2016  # a field of apt's
    local mirrors=(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian')
    [[ -n $("${mirrors[@]}") ]] || apt-get -qq update >&2 || true
    "${mirrors[@]}" | sed -n 1p
}

has_header() {
    printf '#if !__has_include(<%s>)\n#error\n#endif\n' "$1" | "${CXX:-c++}" -E -x c++ - >/dev/null 2>&1
}

# Prints a Python that has the module. The one on PATH may not see the system's packages.
python_with() {
    local python
    for python in python3 /usr/bin/python3; do
        if "$python" -c "import $1" 2>/dev/null; then
            command -v "$python"
            return
        fi
    done
    return 1
}

# Looks for what a Debian package brings rather than for the package, so that any other source will do.
is_present() {
    case $1 in
        g++) has_command "${CXX:-c++}" && has_command "${CC:-cc}" ;;
        libgsl-dev) has_header gsl/gsl_version.h ;;
        libopenblas-dev) has_header openblas_config.h || has_header openblas/openblas_config.h ;;
        liblapacke-dev) has_header lapacke.h || has_header lapacke/lapacke.h ;;
        libhwy-dev) has_header hwy/highway.h ;;
        libnlopt-dev) has_header nlopt.h ;;
        nlohmann-json3-dev) has_header nlohmann/json.hpp ;;
        libboost-dev) has_header boost/random/detail/sobol_table.hpp ;;
        libcmocka-dev) has_header cmocka.h ;;
        librandom123-dev) has_header Random123/philox.h ;;
        libopenblas64-pthread-dev) [[ -f $("${CC:-cc}" -print-file-name=libopenblas64.so) ]] ;;
        g++-aarch64-linux-gnu) has_command aarch64-linux-gnu-g++ ;;
        qemu-user) has_command qemu-aarch64 ;;
        libopenmpi-dev) has_command mpicc ;;
        openmpi-bin) has_command mpirun ;;
        abigail-tools) has_command abidiff ;;
        dpkg-dev) has_command dpkg-shlibdeps ;;
        libclang-rt-dev) [[ -f $(clang --print-file-name="libclang_rt.tsan-$(uname -m).a" 2>/dev/null) ]] ;;
        locales) [[ -f /usr/share/i18n/locales/de_DE ]] ;;
        r-base-dev) has_command R ;;
        r-cran-*) Rscript -e "find.package('${1#r-cran-}')" >/dev/null 2>&1 ;;
        python3-venv) python_with ensurepip >/dev/null ;;
        python3-*) python_with "${1#python3-}" >/dev/null ;;
        *) has_command "$1" ;;
    esac
}

# Installs what the library needs, and the further packages given.
install_missing() {
    local package missing=() as_root=()
    for package in g++ make cmake libgsl-dev libopenblas-dev liblapacke-dev libhwy-dev libnlopt-dev \
        nlohmann-json3-dev libboost-dev "$@"; do
        is_present "$package" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    if ! has_command apt-get; then
        echo "Install your system's packages for these Debian ones, then run this again: ${missing[*]}" >&2
        return 1
    fi
    if [[ $(id -u) != 0 ]]; then
        if ! has_command sudo; then
            echo "As root, run: apt-get install ${missing[*]}" >&2
            return 1
        fi
        as_root=(sudo)
    fi
    echo "Installing ${missing[*]}"
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -q -o DPkg::Lock::Timeout=300)
    # A fresh machine has no package lists. One unreachable source need not stop the installation.
    "${apt[@]}" update || echo "apt-get update failed: going on with the lists at hand" >&2
    "${apt[@]}" install -y --no-install-recommends "${missing[@]}"
}

# With paths taken from the checkout, a compiler cache also serves its other copies.
export CCACHE_BASEDIR=$root

configure() {
    local cache=''
    if has_command ccache; then cache=ccache; fi
    cmake -S "$root" -B "$build" --log-level=WARNING -DCMAKE_{C,CXX}_COMPILER_LAUNCHER="$cache" "$@"
}

compile() { cmake --build "$build" --parallel "$jobs" --target "$@"; }

# Exports JULIA, if there is one or one can be unpacked.
find_julia() {
    local julia
    julia=${JULIA:-$("$root/.ci/get-julia.sh" "$build/julia")} && export JULIA=$julia
}
