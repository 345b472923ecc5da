// What a rareprob_problem pointer points to.
#pragma once

#include "problem/problem.hpp"
#include "rareprob.h"

// The callbacks are those that its kind calls for. They pass to each study that is made of it.
struct rareprob_problem : rareprob::Problem {
    rareprob_model_fn log_weight = nullptr;
    rareprob_draw_fn draw = nullptr;
    rareprob_move_fn move = nullptr;
    void *user = nullptr;
};
