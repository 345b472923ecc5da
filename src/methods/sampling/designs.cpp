// Antithetic pairs, Latin hypercubes and Sobol nets. Each draw has the inputs' law.
#include <bit>

#include "methods/sampling/design.hpp"
#include "numeric/scrambling.hpp"
#include "numeric/sobol.hpp"

namespace rareprob {
namespace {

// u and -u in standard space.
class AntitheticPairs final : public SamplingDesign {
public:
    explicit AntitheticPairs(std::size_t dimension) : dimension_(dimension) {}

    [[nodiscard]] Block block_of(std::size_t draw) const override { return {draw - draw % 2, 2, draw / 2}; }
    [[nodiscard]] double hits_together() const override { return 2; }
    [[nodiscard]] std::string text(std::size_t replicates) const override {
        return concat(replicates, replicates == 1 ? " antithetic pair" : " antithetic pairs");
    }

    void fill(std::uint64_t key, std::size_t first, std::size_t count,
              std::span<double> ranks) const override {
        for (std::size_t row = 0; row < count; ++row) {
            const std::uint64_t pair_key = keyed_bits(key, (first + row) / 2);
            const double sign = (first + row) % 2 == 0 ? 1 : -1;
            for (std::size_t axis = 0; axis < dimension_; ++axis)
                ranks[row * dimension_ + axis] = sign * uniform_of(keyed_bits(pair_key, axis));
        }
    }

private:
    std::size_t dimension_;
};

// A fixed number of replicates of `base` points, which are then doubled in turn. So every replicate is a
// whole hypercube or net at the end of each block, and a budget is spent to within one part in their number.
class DoublingDesign final : public SamplingDesign {
public:
    DoublingDesign(std::size_t dimension, bool is_sobol) : dimension_(dimension), is_sobol_(is_sobol) {
        // Coordinates past the table are those of a Latin hypercube.
        for (std::size_t axis = 0; is_sobol && axis < std::min(dimension, sobol_dimensions); ++axis)
            sobol_.emplace_back(axis);
    }

    void plan(std::size_t draws, std::size_t /*budget*/) override {
        replicates_ = replicates_for(draws);
        base_ = is_sobol_ ? 1 : std::max<std::size_t>(draws / replicates_, 1);
        while (base_ > largest_base) base_ /= 2;
    }

    [[nodiscard]] Block block_of(std::size_t draw) const override {
        const std::size_t size =
            base_ * std::max<std::size_t>(std::bit_floor(draw / (base_ * replicates_)), 1);
        return {draw - draw % size, size, draw / size % replicates_};
    }

    [[nodiscard]] bool grows_replicates() const override { return true; }

    [[nodiscard]] std::string text(std::size_t replicates) const override {
        return concat(replicates, is_sobol_ ? " scrambled Sobol net" : " Latin hypercube",
                      replicates == 1 ? "" : "s");
    }

    void fill(std::uint64_t key, std::size_t first, std::size_t count,
              std::span<double> ranks) const override {
        for (std::size_t row = 0; row < count;) {
            const Block block = block_of(first + row);
            const Stretch stretch{.held = block.first < base_ * replicates_ ? 0 : block.size,
                                  .block_size = block.size,
                                  .first = first + row - block.first,
                                  .count = std::min(count - row, block.end() - first - row)};
            const std::uint64_t replicate_key = keyed_bits(key, block.replicate);
            for (std::size_t axis = 0; axis < dimension_; ++axis) {
                const std::uint64_t axis_key = keyed_bits(replicate_key, axis);
                const std::span<double> column = ranks.subspan(row * dimension_ + axis);
                axis < sobol_.size() ? fill_sobol(sobol_[axis], axis_key, stretch, column)
                                     : fill_latin(axis_key, stretch, column);
            }
            row += stretch.count;
        }
    }

    void archive(Archive &archive) override {
        archive.field("replicates", replicates_);
        archive.field("base", base_);
        archive.require(
            replicates_ >= 1 && replicates_ <= usual_replicates && base_ >= 1 && base_ <= largest_base,
            "the size of the design");
    }

private:
    // Small, so that there is an interval early in a long run.
    static constexpr std::size_t largest_base = 32;

    // Consecutive draws of one block.
    struct Stretch {
        std::size_t held;  // by the replicate before this block
        std::size_t block_size;
        std::size_t first;  // within the block
        std::size_t count;
    };

    void fill_sobol(const SobolCoordinate &sobol, std::uint64_t key, const Stretch &stretch,
                    std::span<double> column) const {
        const NestedScramble scramble(key);
        const std::size_t first = stretch.held + stretch.first;
        std::uint64_t digits = sobol.at(first);
        for (std::size_t row = 0; row < stretch.count; ++row) {
            column[row * dimension_] = scramble(digits);
            digits = sobol.after(first + row, digits);
        }
    }

    // The first block has a point in each of `base` cells. Within a cell, later points follow a scrambled van
    // der Corput sequence, so a doubling fills the empty halves. Each block takes its slots in a new order.
    void fill_latin(std::uint64_t key, const Stretch &stretch, std::span<double> column) const {
        const KeyedOrder order(keyed_bits(key, base_ + stretch.held), stretch.block_size);
        for (std::size_t row = 0; row < stretch.count; ++row) {
            const std::size_t slot = stretch.held + order(stretch.first + row);
            const std::size_t cell = slot % base_;
            column[row * dimension_] =
                rank_in_cell(cell, base_, NestedScramble(keyed_bits(key, cell))(slot / base_));
        }
    }

    std::size_t dimension_;
    bool is_sobol_;
    std::vector<SobolCoordinate> sobol_;
    std::size_t replicates_ = usual_replicates;
    std::size_t base_ = 1;
};

}  // namespace

std::unique_ptr<SamplingDesign> make_antithetic_pairs(std::size_t dimension) {
    return std::make_unique<AntitheticPairs>(dimension);
}

std::unique_ptr<SamplingDesign> make_latin_hypercubes(std::size_t dimension) {
    return std::make_unique<DoublingDesign>(dimension, false);
}

std::unique_ptr<SamplingDesign> make_sobol_nets(std::size_t dimension) {
    return std::make_unique<DoublingDesign>(dimension, true);
}

}  // namespace rareprob
