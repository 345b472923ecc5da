#include "problem/chain.hpp"

#include <cmath>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "core/names.hpp"

namespace rareprob {

Chain Chain::make(std::size_t steps, std::span<const double> start) {
    if (steps == 0 || steps > limits::chain_steps)
        fail(RAREPROB_ERROR_ARGUMENT, "steps is ", steps, "; it must be from 1 to ", limits::chain_steps);
    if (start.empty()) fail(RAREPROB_ERROR_ARGUMENT, "state_size is 0; give the state at least one number");
    for (std::size_t i = 0; i < start.size(); ++i) {
        if (std::isnan(start[i]))
            fail(RAREPROB_ERROR_ARGUMENT, "start holds NaN at place ", i + 1,
                 "; give the state's value there");
    }
    return {steps, {start.begin(), start.end()}};
}

void Chain::set_watch(std::string_view watch) {
    const std::string plain = plain_name(watch);
    if (plain != "last_step" && plain != "any_step") fail_unknown("watch", watch, {"last_step", "any_step"});
    watches_every_step = plain == "any_step";
}

void Chain::archive(Archive &archive) {
    archive.field("steps", steps);
    archive.field("start", start);
    if (archive.loading()) *this = make(steps, start);
    archive.field("watches_every_step", watches_every_step);
}

}  // namespace rareprob
