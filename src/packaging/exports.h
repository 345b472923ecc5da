/* Read before every source of the library: the functions of the public header stay visible while all
 * else is hidden, and the header itself needs no compiler's attributes. */
#pragma once

#pragma GCC visibility push(default)
#include "rareprob.h"
#pragma GCC visibility pop
