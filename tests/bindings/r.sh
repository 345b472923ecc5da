#!/usr/bin/env bash
# The R package installs against an installed library, passes R CMD check, and does what docs/r.md shows.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/../install/common.sh"

if ! command -v Rscript >/dev/null ||
    ! Rscript -e 'stopifnot(length(find.package(c("jsonlite", "testthat"))) == 2)' 2>/dev/null; then
    skip "it needs R with jsonlite and testthat (apt install r-base-dev r-cran-jsonlite r-cran-testthat)"
fi

install_library
# shellcheck source=tests/bindings/flood.sh
source "$SOURCE_DIR/tests/bindings/flood.sh"

mkdir -p packages no_library old_library repository/src/contrib
export R_LIBS=$scratch/packages${R_LIBS:+:$R_LIBS} OPENBLAS_NUM_THREADS=1

# The check looks up nothing: its one repository is an empty folder, and it trusts the clock.
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$scratch/repository'))" >profile.R
export R_PROFILE_USER=$scratch/profile.R _R_CHECK_CRAN_INCOMING_=false _R_CHECK_CRAN_INCOMING_REMOTE_=false \
    _R_CHECK_SYSTEM_CLOCK_=false _R_CHECK_FUTURE_FILE_TIMESTAMPS_=false

echo 'CFLAGS += -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror' >Makevars
export R_MAKEVARS_USER=$scratch/Makevars

R CMD build "$SOURCE_DIR/bindings/r"
archive=(rareprob_*.tar.gz)

install_package() { R CMD INSTALL --library=packages "${archive[0]}"; }

# Usage: expect_advice TEXT COMMAND... The command fails, and says TEXT and how to install the library.
expect_advice() {
    local text=$1
    shift
    if "$@" >advice.txt 2>&1; then fail "'$*' should have failed with: $text"; fi
    for text in "$text" 'cmake --install' PKG_CONFIG_PATH; do
        grep -qF -- "$text" advice.txt || fail "no '$text' in: $(cat advice.txt)"
    done
}

sed 's/^Version: .*/Version: 0.0.1/' "$libdir/pkgconfig/rareprob.pc" >old_library/rareprob.pc
PKG_CONFIG_PATH='' PKG_CONFIG_LIBDIR=$scratch/no_library expect_advice 'was not found' install_package
PKG_CONFIG_PATH=$scratch/old_library expect_advice 'is version 0.0.1' install_package

# The check reads these tables, to see that the glue neither prints nor exits.
_R_SHLIB_BUILD_OBJECTS_SYMBOL_TABLES_=true PKG_CONFIG_PATH=$libdir/pkgconfig install_package 2>&1 | tee install.txt

# The check runs the suite and the help pages' examples, on the copy that is now installed.
if ! R CMD check --no-manual --library=packages --install=check:install.txt "${archive[0]}" ||
    grep -q '^Status: .*WARNING' rareprob.Rcheck/00check.log; then
    cat rareprob.Rcheck/tests/*.fail 2>/dev/null || true
    fail "R CMD check found the faults above"
fi
# Only a note to the check, but it means a misspelt name.
grep -q 'R code for possible problems .* OK$' rareprob.Rcheck/00check.log || fail "R CMD check doubts the R code"
grep -F '[ FAIL 0 | WARN 0 | SKIP 0 |' rareprob.Rcheck/tests/testthat.Rout

flood=$SOURCE_DIR/bindings/r/inst/examples/flood.R
(($(wc -l <"$flood") <= 15)) || fail "$flood has more than 15 lines"
Rscript "$flood" | tee flood.txt
expect_flood_as_in_c flood.txt

awk '/^```/ { is_r = $0 == "```r"; next } is_r' "$SOURCE_DIR/docs/r.md" >page.R
Rscript page.R | tee page.txt
grep -q '^  probability ' page.txt || fail "docs/r.md printed no report"

Rscript "$SOURCE_DIR/docs/images/plots.R" .
[[ -s four_branches.png && -s r_plots.png ]] || fail "docs/images/plots.R drew nothing"

# A library that is swapped after the package was installed. A damaged file, unlike a missing one, keeps the
# loader from going on to a copy that the system may have.
echo 'const char *rareprob_version(void) { return "9.0.0"; }' | "$CC" -x c -shared -fPIC -o later.so -
expect_advice 'is version 9.0.0' env LD_PRELOAD="$scratch/later.so" Rscript -e 'library(rareprob)'
: >"$libdir/librareprob.so"
expect_advice 'could not be loaded' Rscript -e 'library(rareprob)'
