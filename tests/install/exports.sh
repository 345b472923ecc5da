#!/usr/bin/env bash
# The shared library exports the functions of the header and nothing else, and is a good guest.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

install_library
library=$libdir/librareprob.so

"$CC" -E -P "$prefix/include/rareprob.h" | grep -oE '\brareprob_[a-z0-9_]+\(' | tr -d '(' | sort >declared
nm --dynamic --defined-only --format=posix "$library" | cut -d ' ' -f 1 | sort >exported
diff declared exported || fail "the header (<) and the library (>) differ"

# These end the host's process or change what belongs to it.
forbidden='exit|_exit|__assert_fail|setlocale|signal|sigaction|srand|setenv|chdir|lgamma|rand|strtok'
forbidden+='|gsl_set_error_handler(_off)?|openblas_set_num_threads'
nm --dynamic --undefined-only --format=posix "$library" >imported
if grep -E "^($forbidden)[@ ]" imported; then fail "the library calls the above"; fi

[[ $(needed_by "$library") != *blas* ]] || fail "a BLAS comes with the library, and could take the host's calls"
[[ $(readelf --program-headers --wide "$library" | grep GNU_STACK) == *" RW  "* ]] || fail "the stack is executable"
# At the start of a path only: a checkout may be /rareprob, and lib/rareprob/ is no sign of that.
if LC_ALL=C grep -rlP "(^|[^\w.}-]|-[IL])(\Q$SOURCE_DIR\E|\Q$BUILD_DIR\E)/" "$prefix"; then
    fail "the above say where they were built"
fi
