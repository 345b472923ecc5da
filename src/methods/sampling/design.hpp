// A design lays draws out more evenly than chance would. Its draws are dependent, so the error is measured
// between *replicates*: independent parts, each of which estimates the answer without bias.
//
// Draws are numbered from 0 and come in blocks. A block is a new replicate, or it doubles an old one.
#pragma once

#include <memory>

#include "methods/method.hpp"

namespace rareprob {

struct Block {
    std::size_t first = 0;  // draw
    std::size_t size = 0;
    std::size_t replicate = 0;

    [[nodiscard]] std::size_t end() const { return first + size; }
};

class SamplingDesign {
public:
    virtual ~SamplingDesign() = default;

    // Sizes it for about so many draws, and at most `budget`. It comes before all below, and a design that is
    // planned can be extended for ever.
    virtual void plan(std::size_t /*draws*/, std::size_t /*budget*/) {}

    [[nodiscard]] virtual Block block_of(std::size_t draw) const = 0;
    // Whether replicates grow, and are then at most `usual_replicates`.
    [[nodiscard]] virtual bool grows_replicates() const { return false; }
    // How many draws may be expected to fall in a rare event together.
    [[nodiscard]] virtual double hits_together() const { return 1; }
    // As "8 antithetic pairs".
    [[nodiscard]] virtual std::string text(std::size_t replicates) const = 0;

    // The ranks (see vector_quantiles.hpp) of `count` draws, point by point. Threads may call it at once.
    virtual void fill(std::uint64_t key, std::size_t first, std::size_t count,
                      std::span<double> ranks) const = 0;
    // The weights of a block average 1.
    [[nodiscard]] virtual double weight(std::size_t /*draw*/) const { return 1; }

    // For a design that follows the answers. `value` is the number whose mean is sought.
    [[nodiscard]] virtual bool adapts() const { return false; }
    virtual void learn(std::size_t /*draw*/, double /*value*/) noexcept {}
    // Comes before each batch, and gives the most draws that it should have.
    virtual std::size_t revise(std::size_t /*draws*/) { return limits::array_numbers; }

    virtual void archive(Archive & /*archive*/) {}
};

// With fewer, the interval of a skewed mean is too narrow; with more, each is smaller and less even.
inline constexpr std::size_t usual_replicates = 32;
constexpr std::size_t replicates_for(std::size_t draws) {
    return draws >= 8 * usual_replicates ? usual_replicates : usual_replicates / 2;
}

// The rank of a point of one of `cells` equal cells. Those of the upper half are measured from the top.
inline double rank_in_cell(std::size_t cell, std::size_t cells, double uniform) {
    const bool is_lower = 2 * cell < cells;
    const double from_end = static_cast<double>(is_lower ? cell : cells - 1 - cell) + uniform;
    return (is_lower ? from_end : -from_end) / static_cast<double>(cells);
}

std::unique_ptr<SamplingDesign> make_antithetic_pairs(std::size_t dimension);
std::unique_ptr<SamplingDesign> make_latin_hypercubes(std::size_t dimension);
std::unique_ptr<SamplingDesign> make_sobol_nets(std::size_t dimension);
std::unique_ptr<SamplingDesign> make_strata(const InputMap &inputs, const Options &options);

OptionSpec strata_option();
// An option of strata that is set beside another `sampling`, or nothing. Options come in any order, so it can
// be refused only at the first draw.
std::string_view stray_strata_option(const Options &options);
void refuse_stray_option(std::string_view name);

std::unique_ptr<Method> make_designed_sampling(const Task &task, const Options &options);

}  // namespace rareprob
