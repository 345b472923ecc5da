// Subset simulation (Au and Beck, 2001). Each level keeps the highest share of the particles, and
// grows a Markov chain from each of them; all the states of the chains make the next population.
//
// The textbook variance ignores that the levels depend on each other. This one does not: the
// estimate is a sum over the first particles of what their descendants bring, and those terms are
// all but independent. With c_i the share of the final particles in the event that descend from
// first particle i, the relative variance is about sum(c_i^2) - 1/N, on 1/sum(c_i^2) - 1 degrees
// of freedom.
//
// That holds for populations of any size, so each level is sized anew from the calls that remain.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "methods/splitting/families.hpp"
#include "methods/splitting/splitting.hpp"

namespace rareprob {
namespace {

using Index = Population::Index;

constexpr std::size_t slice_size = 256;  // chains that a thread takes at a time

// The populations that it takes to go down by `depth` = -ln p, rounded mostly down: chains are
// correlated, so longer strides do better than one more level.
double populations_for(double depth, double kept_share) {
    return std::max(1.0, std::floor(depth / -std::log(kept_share) + 0.1));
}

class SubsetClimb final : public Climb {
public:
    SubsetClimb(const Goal &goal, std::size_t dimension, const ClimbPlan &plan, double kept_share,
                ParticleLaw *law)
        : Climb(goal, dimension, plan, law), kept_share_(kept_share) {}

private:
    // How far to raise the level, and for how many more populations to share out the calls.
    struct Stride {
        double share;
        double populations;
    };

    void raise_level(const Outlook &outlook) override {
        if (moves_left_ > 0 || !heads_.empty()) return;
        const Settings &settings = outlook.settings;
        if (!awaits_moves_) {
            const std::vector<double> ranked = ranked_scores();
            const std::size_t in_event = hits();
            const Stride stride = choose_stride(ranked, in_event, outlook);
            if (stride.populations == 0) return conclude(outlook);
            const std::optional<double> level = choose_level(ranked, stride.share);
            if (!level && is_tied_by_chance()) return prolong_chains(settings);
            if (!level) return stall(ranked.front(), outlook);
            const std::vector<Index> kept = population_.at_least(std::nextafter(*level, infinity));
            if (kept.size() <= in_event) return conclude(outlook);
            keep_above(*level, kept, ranked, outlook.workers);
            populations_left_ = stride.populations;
        }
        if (settings.calls_left() > 0) plan_moves(settings);
    }

    [[nodiscard]] std::int64_t calls_to_spend(const Settings &settings) const {
        const std::int64_t left = settings.calls_left();
        return plan_.role == ClimbPlan::Role::sized ? std::min(left, plan_.allowance - ascent_.calls) : left;
    }

    [[nodiscard]] Stride choose_stride(std::span<const double> ranked, std::size_t in_event,
                                       const Outlook &outlook) const {
        const auto size = static_cast<double>(population_.size());
        const double depth = depth_left(ranked, in_event, outlook);
        const double further = populations_for(depth, kept_share_) - 1;
        if (static_cast<double>(in_event) >= std::max(kept_share_, 0.35) * size) return {0, 0};
        if (plan_.role == ClimbPlan::Role::given) return {kept_share_, 1};
        const bool has_calls = static_cast<double>(calls_to_spend(outlook.settings)) > size / 4;
        const bool is_planned_end = plan_.role == ClimbPlan::Role::sized ? !has_calls : further == 0;
        if (is_planned_end && in_event >= fewest_hits) return {0, 0};
        const double populations = std::max(1.0, further);
        const double share = std::exp(-depth / (populations + 1));
        return {plan_.role == ClimbPlan::Role::sized ? share : kept_share_, populations};
    }

    // A score with about `share` of the particles above it; nothing if they are all tied.
    [[nodiscard]] std::optional<double> choose_level(std::span<const double> ranked, double share) const {
        const auto rank = static_cast<std::size_t>(std::lround(share * static_cast<double>(ranked.size())));
        const double level = ranked[std::clamp<std::size_t>(rank, 1, ranked.size() - 1)];
        const auto above = static_cast<double>(population_.count_above(level));
        if (above >= share / 4 * static_cast<double>(population_.size())) return level;
        // On a plateau few are above. Stop just under it, if that drops any particle at all.
        std::optional<double> under;
        for (const double score : population_.scores) {
            if (score < level && score >= under.value_or(-infinity)) under = score;
        }
        return under || above == 0 ? under : level;
    }

    // A refused move repeats a state. So few particles may all be copies of one, which shows no plateau, only
    // steps that are too long. Each 30 refusals cut the step to about a third.
    [[nodiscard]] bool is_tied_by_chance() const {
        constexpr std::size_t most_tries = 300;
        if (ascent_.levels == 0 || level_tried_ >= most_tries) return false;
        for (std::size_t particle = 1; particle < population_.size(); ++particle) {
            if (!std::ranges::equal(population_.point(particle), population_.point(0))) return false;
        }
        return true;
    }

    // More moves at the same level.
    void prolong_chains(const Settings &settings) {
        constexpr std::size_t enough_to_tune = 30;
        schedule_moves(settings.affordable(settings.in_whole_batches(enough_to_tune)), settings);
    }

    void keep_above(double level, std::span<const Index> kept, std::span<const double> ranked,
                    Workers &workers) {
        const LogEstimate above = estimate_from(kept);
        trace(ranked, level, ascent_.curve, workers);
        population_.keep(kept);
        mover_.anticipate();
        if (ascent_.mixes() && above.bounds_better_than(ascent_.foothold)) ascent_.foothold = above;
        level_ = level;
        log_p_ = above.log_p;
        ++ascent_.levels;
        awaits_moves_ = true;
    }

    void plan_moves(const Settings &settings) {
        const std::size_t seeds = population_.size();
        const auto usual = static_cast<double>(std::max(plan_.particles, seeds + 1) - seeds);
        const double even = static_cast<double>(calls_to_spend(settings)) / populations_left_;
        double moves = usual;
        if (plan_.role == ClimbPlan::Role::sized) {
            const auto first = static_cast<double>(plan_.particles);
            moves =
                std::clamp(even, std::min(first, std::max(first / 4, 50.0)) * (1 - kept_share_), 4 * first);
        }
        const auto count = static_cast<std::size_t>(std::ceil(moves));
        const std::size_t wanted =
            plan_.role == ClimbPlan::Role::given ? count : settings.in_whole_batches(count);
        mover_.aim(population_);
        schedule_moves(settings.affordable(wanted), settings);
        level_tried_ = level_accepted_ = 0;
        awaits_moves_ = false;
    }

    // Every particle is a seed.
    void schedule_moves(std::size_t count, const Settings &settings) {
        population_.reserve_more(count);
        moves_left_ = count;
        chains_left_ = std::min(std::max(population_.size(), settings.batch), moves_left_);
        seed_order_.clear();
    }

    void propose_moves(const Context &context, PointMatrix &points) override {
        if (seed_order_.empty()) shuffle_seeds(context.random);
        if (heads_.empty()) start_group(context.settings);
        const std::size_t count = context.settings.affordable(std::min(heads_.size(), group_moves_left_));
        mover_.propose(population_, std::span(heads_).first(count), context, points);
    }

    // Chains differ in length by one. In a random order, no seed is favoured for its place or score.
    void shuffle_seeds(RandomStream &random) {
        std::vector<Index> order(population_.size());  // no move has been made: all are seeds
        std::vector<double> uniforms(order.size());
        random.uniforms(uniforms);
        for (std::size_t i = 0; i < order.size(); ++i) {
            order[i] = static_cast<Index>(i);
            std::swap(order[i], order[random_index(uniforms[i], i + 1)]);
        }
        seed_order_ = std::move(order);
    }

    // The chains of a group move together. The steps are tuned between groups, small ones first.
    void start_group(const Settings &settings) {
        require_consistent(chains_left_ > 0, "no chain to move");
        const std::size_t length = moves_left_ / chains_left_;
        const std::size_t largest = largest_batch(settings);
        const std::size_t wanted = std::max({level_tried_ / length, 100 / length, std::size_t{4}});
        std::size_t chains = std::min(settings.in_whole_batches(wanted), largest);
        if (chains_left_ < chains + std::max(settings.batch, chains / 2)) chains = chains_left_;
        heads_.resize(chains);
        for (Index &head : heads_) head = seed_order_[--chains_left_ % seed_order_.size()];
        const std::size_t longer = std::min(chains, moves_left_ - length * (chains_left_ + chains));
        group_moves_left_ = length * chains + longer;
        moves_left_ -= group_moves_left_;
    }

    std::size_t absorb_moves(const Answers &answers, Workers &workers) override {
        const std::size_t count = answers.scores.size();
        population_.reserve_more(count);
        // Each slice is told beforehand where its accepted states go.
        std::vector<std::size_t> first_states{population_.states.rows()};
        for (std::size_t first = 0; first < count; first += slice_size) {
            const auto scores = answers.scores.subspan(first, std::min(slice_size, count - first));
            first_states.push_back(first_states.back() + count_above(scores, level_));
        }
        require_consistent(count <= std::min(heads_.size(), group_moves_left_), "moves without a chain");
        std::vector<Mover::Tries> slice_tries(first_states.size());
        const std::size_t first_particle = population_.size();
        population_.resize(first_particle + count);
        population_.states.resize(first_states.back());
        workers.for_slices(count, slice_size, [&](std::size_t first, std::size_t size) {
            slice_tries[first / slice_size] =
                extend_chains(answers, first, size, first_particle, first_states[first / slice_size]);
        });
        Mover::Tries tries;
        for (const Mover::Tries &more : slice_tries) tries += more;
        mover_.record(tries);
        level_tried_ += count;
        level_accepted_ += tries.accepted;
        group_moves_left_ -= count;
        if (group_moves_left_ == 0) end_group();
        return tries.accepted;
    }

    // Whether a move is accepted is a coin toss, so the first loop has no branch on it.
    Mover::Tries extend_chains(const Answers &answers, std::size_t first, std::size_t count,
                               std::size_t first_particle, std::size_t first_state) {
        std::array<Index, slice_size> accepted_chains{};
        Mover::Tries tries;
        for (std::size_t chain = first; chain < first + count; ++chain) {
            const auto particle = static_cast<Index>(first_particle + chain);
            const Index head = std::exchange(heads_[chain], particle);
            const std::array scores{population_.scores[head], answers.scores[chain]};
            const std::array states{population_.state_of[head],
                                    static_cast<Index>(first_state + tries.accepted)};
            accepted_chains[tries.accepted] = static_cast<Index>(chain);
            const std::size_t outcome = mover_.judge(scores[0], scores[1], level_, tries) ? 1 : 0;
            population_.scores[particle] = scores[outcome];
            population_.state_of[particle] = states[outcome];
            population_.ancestors[particle] = population_.ancestors[head];
        }
        gather_rows(answers.points, {accepted_chains.data(), tries.accepted},
                    population_.states.block(first_state, tries.accepted));
        return tries;
    }

    void end_group() {
        heads_.clear();
        mover_.tune();
        constexpr std::size_t tries_per_acceptance = 20;  // tuning aims at about 2
        const bool is_stuck = (level_accepted_ + 3) * tries_per_acceptance < level_tried_;
        if (moves_left_ == 0 && is_stuck) ascent_.unmixed_draws = ascent_.draws;
    }

    [[nodiscard]] LogEstimate estimate_from(std::span<const Index> chosen) const override {
        const double kinship = population_.kinship(chosen, static_cast<std::size_t>(ascent_.draws));
        return {
            log_p_ + std::log(static_cast<double>(chosen.size()) / static_cast<double>(population_.size())),
            std::max(0.0, family_variance(kinship, static_cast<std::size_t>(ascent_.draws))),
            1 / kinship - 1};
    }

    void archive_moves(Archive &archive) override {
        archive.field("awaits_moves", awaits_moves_);
        archive.field("populations_left", populations_left_);
        archive.field("seed_order", seed_order_);
        archive.field("chains_left", chains_left_);
        archive.field("moves_left", moves_left_);
        archive.field("heads", heads_);
        archive.field("group_moves_left", group_moves_left_);
        archive.field("level_tried", level_tried_);
        archive.field("level_accepted", level_accepted_);
        archive.require(indexes_fit(seed_order_, population_.size()) || awaits_moves_, "seed_order");
        archive.require(indexes_fit(heads_, population_.size()) && chains_left_ <= moves_left_, "heads");
    }

    double kept_share_;

    bool awaits_moves_ = false;  // the level is raised, and its chains are not yet planned
    double populations_left_ = 1;
    std::vector<Index> seed_order_;
    std::size_t chains_left_ = 0;  // these two leave out the group under way
    std::size_t moves_left_ = 0;
    std::vector<Index> heads_;  // the latest particle of each chain of the group
    std::size_t group_moves_left_ = 0;
    std::size_t level_tried_ = 0;
    std::size_t level_accepted_ = 0;
};

class Subset final : public Splitting {
public:
    Subset(const Task &task, const Options &options)
        : Splitting(task, options), kept_share_(options.real("kept_share")) {}

private:
    [[nodiscard]] std::unique_ptr<Climb> make_climb(const ClimbPlan &plan) const override {
        return make_subset_climb(task_.goal, task_.inputs.dimension(), plan, kept_share_, law_.get());
    }

    [[nodiscard]] std::size_t scout_particles(const Settings &settings) const override {
        const auto budget = static_cast<std::size_t>(settings.max_calls);
        const std::size_t large = settings.target_cov > 0 ? 200 : 1000;
        const std::size_t usual = std::clamp<std::size_t>(budget / 200, 100, large);
        return std::max({std::min(settings.in_whole_batches(usual), budget / 4),
                         std::min<std::size_t>(budget, 30), std::size_t{2}});
    }

    // A run sizes each level anew, so on a small budget it does better to learn the depth as it goes.
    [[nodiscard]] bool is_worth_scouting(const Settings &settings) const override {
        const auto budget = static_cast<double>(settings.max_calls);
        return budget > 5000 || budget * std::pow(settings.target_cov, 2) > 100;
    }

    [[nodiscard]] double calls_per_particle(double depth) const override {
        return 1 + (populations_for(depth, kept_share_) - 1) *
                       (1 - std::exp(-depth / populations_for(depth, kept_share_)));
    }

    [[nodiscard]] double variance_per_particle(double depth) const override {
        constexpr double correlation_factor = 2.5;
        const double populations = populations_for(depth, kept_share_);
        return std::expm1(depth / populations) * (1 + correlation_factor * (populations - 1));
    }

    double kept_share_;
};

}  // namespace

std::unique_ptr<Climb> make_subset_climb(const Goal &goal, std::size_t dimension, const ClimbPlan &plan,
                                         double kept_share, ParticleLaw *law) {
    return std::make_unique<SubsetClimb>(goal, dimension, plan, kept_share, law);
}

MethodEntry subset_entry() {
    return {.name = "subset",
            .help = "splitting in a few large levels, whose points can be evaluated many at a time",
            .goals = {GoalKind::event, GoalKind::quantile},
            .kinds = {ProblemKind::ordinary, ProblemKind::log_weight, ProblemKind::sampler},
            .options = {Splitting::particles_option(),
                        real_option("kept_share", 0.2, 0.01, 0.9,
                                    "the share of the particles that a level keeps")},
            .results = Splitting::results(),
            .make = [](const Task &task, const Options &options) -> std::unique_ptr<Method> {
                return std::make_unique<Subset>(task, options);
            }};
}

std::unique_ptr<Splitting> make_subset(const Task &task) {
    static const OptionTable options = subset_entry().options;
    return std::make_unique<Subset>(task, Options(options));
}

}  // namespace rareprob
