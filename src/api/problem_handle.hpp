// What a rareprob_problem pointer points to.
#pragma once

#include "problem/problem.hpp"
#include "rareprob.h"

struct rareprob_problem : rareprob::Problem {};
