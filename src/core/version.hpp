// The release, as text. The public header states it.
#pragma once

#include "rareprob.h"

#define RAREPROB_QUOTED_VERSION(major, minor, patch) #major "." #minor "." #patch
#define RAREPROB_VERSION_TEXT(major, minor, patch) RAREPROB_QUOTED_VERSION(major, minor, patch)

namespace rareprob {

inline constexpr const char *version =
    RAREPROB_VERSION_TEXT(RAREPROB_VERSION_MAJOR, RAREPROB_VERSION_MINOR, RAREPROB_VERSION_PATCH);

}  // namespace rareprob
