// Draws some inputs from other laws than their own, and the rest as they are given those.
//
// A law has no density here, and needs none. For each such input an increasing map T takes a standard normal
// number v to the input's own normal score at the other law's quantile of v. T is made linear between close
// knots and beyond them: it then reaches every score, and its slope, which the weight needs, is exact.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

class MarginalChange {
public:
    // `text` is as "load: gumbel(mean=200, sd=30); wind: ...", or blank for no change.
    MarginalChange(const Task &task, std::string_view text);

    [[nodiscard]] bool is_empty() const { return maps_.empty(); }
    [[nodiscard]] bool changes(std::size_t input) const {
        return std::ranges::find(maps_, input, &Map::column) != maps_.end();
    }
    // Whether a law, on the side that it moves its input to, ends as a normal one of too small a scale.
    [[nodiscard]] bool has_light_tail() const;
    // Moves points of standard space, and corrects their weights for it.
    void apply(PointMatrix &points, std::span<double> log_weights) const;

private:
    struct Map {
        std::size_t column;         // of the input
        std::vector<double> knots;  // T, at evenly spaced v
    };

    void add(std::string_view entry);
    void factor_correlation();
    // Adds to all `scores` what the `moves` of the chosen ones lead them to expect.
    void drag(std::span<double> moves, std::span<double> scores) const;

    Task task_;
    std::vector<Map> maps_;
    std::vector<double> factor_;  // Cholesky's, of the chosen inputs' correlation
};

}  // namespace rareprob
