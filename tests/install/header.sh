#!/usr/bin/env bash
# The header stands alone in strict C and C++, and can be included twice.
# shellcheck source=tests/install/common.sh
source "$(dirname -- "$0")/common.sh"

header=$SOURCE_DIR/include/rareprob.h
strict=(-fsyntax-only -pedantic-errors -Wall -Wextra -Wundef -Werror -include "$header" -include "$header")
for standard in c99 c11 c17; do "$CC" -std=$standard "${strict[@]}" -Wstrict-prototypes -x c /dev/null; done
for standard in c++11 c++20; do "$CXX" -std=$standard "${strict[@]}" -x c++ /dev/null; done

[[ $(grep '# *include' "$header") == '#include <stdint.h>' ]] || fail "it includes more than stdint.h"
