// Strata are the equally likely boxes of a grid on standard space. A replicate is a *round* that visits each.
//
// With proportional allocation a round has one draw in each stratum. With optimal allocation it has four on
// average, at least one, and otherwise a number proportional to the stratum's standard deviation (Neyman).
// That is measured on earlier rounds only, so each round is unbiased and uncorrelated with the others.
// The draws of one stratum each take a slice of it, across its most finely cut coordinate.
#include <cmath>
#include <numeric>
#include <queue>

#include "methods/sampling/design.hpp"
#include "numeric/scrambling.hpp"

namespace rareprob {
namespace {

constexpr std::size_t most_strata = 1'000'000;

// The user's cuts, for each coordinate of standard space.
std::vector<std::size_t> given_cuts(const InputMap &inputs, const Options &options) {
    const std::vector<double> &given = options.array("strata");
    if (given.empty()) return {};
    if (given.size() > 1 && given.size() != inputs.point_size()) {
        fail(RAREPROB_ERROR_ARGUMENT, "strata has ", given.size(), " numbers, but the problem has ",
             inputs.point_size(), inputs.point_size() == 1 ? " input" : " inputs",
             "; give one number, or one for each input");
    }
    std::vector<std::size_t> cuts;
    std::size_t strata = 1;
    for (const std::size_t input : inputs.random_columns()) {
        cuts.push_back(static_cast<std::size_t>(given[given.size() == 1 ? 0 : input]));
        strata *= cuts.back();
        if (strata <= most_strata) continue;
        fail(RAREPROB_ERROR_LIMIT, "strata is ", value_text(given), ", which cuts ", inputs.dimension(),
             " inputs into more than ", most_strata,
             " boxes; give a number for each input, with 1 for those that matter least");
    }
    return cuts;
}

// As even as may be, and finer on the first inputs.
std::vector<std::size_t> even_cuts(std::size_t dimension, std::size_t most) {
    std::vector<std::size_t> cuts(dimension, 1);
    std::size_t strata = 1;
    for (std::size_t axis = 0; dimension > 0; axis = (axis + 1) % dimension) {
        strata = strata / cuts[axis] * (cuts[axis] + 1);
        if (strata > most) break;
        ++cuts[axis];
    }
    return cuts;
}

// Of the values in each stratum, by Welford's updates.
struct Spreads {
    std::vector<double> counts;
    std::vector<double> means;
    std::vector<double> squares;

    explicit Spreads(std::size_t strata = 0) : counts(strata), means(strata), squares(strata) {}

    void add(std::size_t stratum, double value) {
        const double step = value - means[stratum];
        means[stratum] += step / ++counts[stratum];
        squares[stratum] += step * (value - means[stratum]);
    }

    // Each has one more draw of the average variance: a stratum that looks flat may only have been lucky.
    // They are equal if nothing is known.
    [[nodiscard]] std::vector<double> variances() const {
        double average = 0;
        for (std::size_t i = 0; i < counts.size(); ++i)
            average += squares[i] / std::max(counts[i] - 1, 1.0) / static_cast<double>(counts.size());
        std::vector<double> relative(counts.size(), 1);
        for (std::size_t i = 0; i < counts.size() && std::isnormal(average); ++i)
            relative[i] = (squares[i] / average + 1) / std::max(counts[i], 1.0);
        return relative;
    }
};

// Where each stratum's draws end in a round. Each further draw goes where it removes most variance.
std::vector<std::size_t> optimal_ends(const std::vector<double> &variances, std::size_t round_size) {
    std::vector<std::size_t> draws(variances.size(), 1);
    std::priority_queue<std::pair<double, std::size_t>> gains;
    const auto offer = [&](std::size_t stratum) {
        gains.emplace(variances[stratum] / static_cast<double>(draws[stratum] * (draws[stratum] + 1)),
                      stratum);
    };
    for (std::size_t stratum = 0; stratum < draws.size(); ++stratum) offer(stratum);
    for (std::size_t given = draws.size(); given < round_size; ++given) {
        const std::size_t stratum = gains.top().second;
        gains.pop();
        ++draws[stratum];
        offer(stratum);
    }
    std::partial_sum(draws.begin(), draws.end(), draws.begin());
    return draws;
}

class Strata final : public SamplingDesign {
public:
    Strata(const InputMap &inputs, const Options &options)
        : dimension_(inputs.dimension()),
          given_(given_cuts(inputs, options)),
          is_optimal_(options.text("allocation") == "optimal") {}

    void plan(std::size_t draws, std::size_t budget) override {
        constexpr std::size_t largest_round = 512;  // so that there is an interval early in a long run
        const std::size_t wanted = std::min(draws / replicates_for(draws), largest_round);
        cuts_ =
            given_.empty() ? even_cuts(dimension_, is_optimal_ ? wanted / optimal_draws : wanted) : given_;
        count_strata();
        if (round_size() > budget) {
            fail(RAREPROB_ERROR_ARGUMENT, "strata makes ", strata_, " boxes, and one round of them takes ",
                 round_size(), " calls, but the budget allows ", budget,
                 "; give fewer strata, or a budget of some 30 rounds");
        }
        if (!adapts()) return;
        spreads_ = Spreads(strata_);
        later_ends_ = ends_ = optimal_ends(spreads_.variances(), round_size());
    }

    [[nodiscard]] Block block_of(std::size_t draw) const override {
        return {draw - draw % round_size(), round_size(), draw / round_size()};
    }

    [[nodiscard]] std::string text(std::size_t replicates) const override {
        return concat(replicates, replicates == 1 ? " round of " : " rounds of ", strata_,
                      strata_ == 1 ? " stratum" : " strata", adapts() ? ", with optimal allocation" : "");
    }

    void fill(std::uint64_t key, std::size_t first, std::size_t count,
              std::span<double> ranks) const override {
        const auto sliced = static_cast<std::size_t>(std::ranges::max_element(cuts_) - cuts_.begin());
        for (std::size_t row = 0; row < count; ++row) {
            const std::uint64_t draw_key = keyed_bits(key, first + row);
            const Place place = place_of(first + row);
            std::size_t rest = place.stratum;
            for (std::size_t axis = 0; axis < dimension_; ++axis) {
                double &rank = ranks[row * dimension_ + axis];
                rank = uniform_of(keyed_bits(draw_key, axis));
                if (cuts_[axis] == 1) continue;
                const std::size_t cell = rest % cuts_[axis];
                rank = axis == sliced
                           ? rank_in_cell(cell * place.slices + place.slice, cuts_[axis] * place.slices, rank)
                           : rank_in_cell(cell, cuts_[axis], rank);
                rest /= cuts_[axis];
            }
        }
    }

    [[nodiscard]] double weight(std::size_t draw) const override {
        return adapts() ? optimal_draws / static_cast<double>(place_of(draw).slices) : 1;
    }

    [[nodiscard]] bool adapts() const override { return is_optimal_ && strata_ > 1; }
    void learn(std::size_t draw, double value) noexcept override {
        spreads_.add(place_of(draw).stratum, value);
    }

    // A round that has begun keeps its allocation.
    std::size_t revise(std::size_t draws) override {
        if (!adapts()) return SamplingDesign::revise(draws);
        const std::size_t pilot = 4 * round_size();
        if (draws < pilot) return pilot - draws;
        std::vector<std::size_t> ends = optimal_ends(spreads_.variances(), round_size());
        if (draws > later_from_) ends_.swap(later_ends_);
        later_ends_ = std::move(ends);
        later_from_ = block_of(draws - 1).end();
        return draws;
    }

    void archive(Archive &archive) override {
        archive.field("cuts", cuts_);
        archive.require(cuts_.size() == dimension_ && count_strata(), "the strata");
        if (!adapts()) return;
        archive.field("counts", spreads_.counts);
        archive.field("means", spreads_.means);
        archive.field("squares", spreads_.squares);
        archive.field("ends", ends_);
        archive.field("later_ends", later_ends_);
        archive.field("later_from", later_from_);
        const auto is_whole = [&](const std::vector<std::size_t> &ends) {
            return ends.size() == strata_ && ends.back() == round_size() && std::ranges::is_sorted(ends);
        };
        archive.require(is_whole(ends_) && is_whole(later_ends_) && spreads_.counts.size() == strata_ &&
                            spreads_.means.size() == strata_ && spreads_.squares.size() == strata_,
                        "the allocation");
    }

private:
    static constexpr std::size_t optimal_draws = 4;

    struct Place {
        std::size_t stratum;
        std::size_t slice;
        std::size_t slices;  // the stratum's draws in this round
    };

    // False if the cuts make no grid within the limit.
    bool count_strata() {
        strata_ = 1;
        for (const std::size_t cut : cuts_) {
            if (cut == 0 || cut > most_strata / strata_) return false;
            strata_ *= cut;
        }
        return true;
    }

    [[nodiscard]] std::size_t round_size() const { return adapts() ? optimal_draws * strata_ : strata_; }

    [[nodiscard]] Place place_of(std::size_t draw) const {
        const std::size_t in_round = draw % round_size();
        if (!adapts()) return {in_round, 0, 1};
        const std::vector<std::size_t> &ends = draw < later_from_ ? ends_ : later_ends_;
        const auto stratum =
            static_cast<std::size_t>(std::ranges::upper_bound(ends, in_round) - ends.begin());
        const std::size_t start = stratum > 0 ? ends[stratum - 1] : 0;
        return {stratum, in_round - start, ends[stratum] - start};
    }

    std::size_t dimension_;
    std::vector<std::size_t> given_;
    bool is_optimal_;
    std::vector<std::size_t> cuts_;
    std::size_t strata_ = 1;

    Spreads spreads_;
    std::vector<std::size_t> ends_;
    std::vector<std::size_t> later_ends_;  // of the draws from later_from_ on
    std::size_t later_from_ = 0;
};

}  // namespace

std::unique_ptr<SamplingDesign> make_strata(const InputMap &inputs, const Options &options) {
    return std::make_unique<Strata>(inputs, options);
}

OptionSpec strata_option() {
    const auto accepts = [](const Value &value) {
        return std::ranges::all_of(std::get<std::vector<double>>(value), [](double cuts) {
            return cuts >= 1 && cuts <= most_strata && cuts == std::floor(cuts);
        });
    };
    return {"strata",
            std::vector<double>(),
            concat("empty (automatic), or one whole number, or one for each input, from 1 to ", most_strata),
            accepts,
            "the equally likely slices of each input; the strata are the boxes that they make",
            {},
            true};
}

std::string_view stray_strata_option(const Options &options) {
    if (options.text("sampling") == "stratified") return {};
    if (!options.array("strata").empty()) return "strata";
    return options.text("allocation") == "optimal" ? "allocation" : "";
}

void refuse_stray_option(std::string_view name) {
    if (name.empty()) return;
    fail(RAREPROB_ERROR_ORDER, name,
         " is set, but only stratified sampling uses it; set sampling to 'stratified', or leave ", name,
         " at its default");
}

}  // namespace rareprob
