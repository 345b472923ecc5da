// A model that is one step of a Markov chain.
#pragma once

#include <span>
#include <vector>

#include "core/archive.hpp"

namespace rareprob {

struct Chain {
    static Chain make(std::size_t steps, std::span<const double> start);

    void set_watch(std::string_view watch);
    [[nodiscard]] std::string_view watch() const { return watches_every_step ? "any_step" : "last_step"; }

    void archive(Archive &archive);

    std::size_t steps = 0;
    std::vector<double> start;
    // Whether the goal is about the highest score on a path, and not its last.
    bool watches_every_step = false;
};

}  // namespace rareprob
