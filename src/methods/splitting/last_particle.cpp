// The last-particle algorithm (Guyader, Hengartner and Matzner-Lober, 2011). Each step raises the
// level to the lowest of N particles, and replaces it by a copy of another, moved several times.
// After M steps the estimate is (1 - 1/N)^M. If the moves mix, M is Poisson with mean -N ln p.
//
// K particles go at once when they are tied or `batch` asks for it (Brehier and others, 2016): the
// factor is then 1 - K/N, and ln(estimate) gains the variance K / (N (N - K)).
//
// That variance supposes that a moved copy forgets its parent. The families measure the true one
// without supposing it, and the larger of the two is used.
#include <algorithm>
#include <cmath>
#include <functional>
#include "methods/splitting/families.hpp"
#include "methods/splitting/splitting.hpp"

namespace rareprob {
namespace {

using Index = Population::Index;

// Moves for each copy. For a given budget, about 6 give the smallest error; with the particles
// given, 30 come close to independent copies.
constexpr double fewest_moves = 4;
constexpr double planned_moves = 6;
constexpr double thorough_moves = 30;
constexpr std::size_t most_moves = 1'000'000;

class LastParticleClimb final : public Climb {
public:
    LastParticleClimb(const Task &task, const ClimbPlan &plan, std::size_t given_moves, ParticleLaw *law)
        : Climb(task.goal, task.inputs.dimension(), plan, law), given_moves_(given_moves) {}

private:
    using Entry = std::pair<double, Index>;

    [[nodiscard]] double particles() const { return static_cast<double>(plan_.particles); }

    void raise_level(const Outlook &outlook) override {
        if (!copies_.empty()) return;
        if (heap_.empty()) start();
        const double lowest = heap_.front().first;
        if (goal_.kind() == GoalKind::event ? lowest >= goal_.event_score()
                                            : log_p_ <= std::log(goal_.probability())) {
            return conclude(outlook);
        }
        if (lowest == highest_) return stall(lowest, outlook);
        if (copies_until_review_ > 0) return;
        // Where only a plateau is left short of the goal, to move all its particles would tell nothing.
        const std::size_t above = population_.count_above(lowest);
        if (2 * above < plan_.particles && above <= hits()) return conclude(outlook);
        review(outlook);
    }

    void start() {
        std::vector<Entry> heap(plan_.particles);
        for (Index particle = 0; particle < heap.size(); ++particle) {
            heap[particle] = {population_.scores[particle], particle};
        }
        highest_ = std::ranges::max(population_.scores);
        std::ranges::make_heap(heap, std::greater());
        families_.count(population_);
        heap_ = std::move(heap);
    }

    // Costs O(N) at most, once in N/8 copies.
    void review(const Outlook &outlook) {
        constexpr std::size_t enough_to_plan = 200;
        const double depth = depth_left(population_.ranked_scores(enough_to_plan), hits(), outlook);
        // N copies for each unit of depth, or fewer where many particles go at once.
        const double copies_left = depth * (copies_made_ + particles()) / (1 - log_p_) + 1;
        const double affordable = static_cast<double>(outlook.settings.calls_left()) / copies_left;
        double most = plan_.role == ClimbPlan::Role::given ? thorough_moves : planned_moves;
        if (plan_.role == ClimbPlan::Role::sized) {
            const auto allowance_left = static_cast<double>(plan_.allowance - ascent_.calls);
            most = std::clamp(allowance_left / copies_left, planned_moves, 2 * planned_moves);
        }
        is_aimed_ = false;
        moves_ = given_moves_ > 0 ? given_moves_
                                  : static_cast<std::size_t>(std::clamp(affordable, fewest_moves, most));
        copies_until_review_ = std::max<std::size_t>(plan_.particles / 8, 4);
    }

    void propose_moves(const Context &context, PointMatrix &points) override {
        if (copies_.empty()) remove_lowest(context.settings.batch);
        require_consistent(!copies_.empty(), "no particle to move");
        if (needs_parents_) copy_parents(context.random);
        if (!is_aimed_) mover_.aim(population_);
        is_aimed_ = true;
        if (group_size_ == 0) start_group(context.settings);
        const auto group = std::span(copies_).last(group_size_).subspan(group_moves_made_ % group_size_);
        mover_.propose(population_, group.first(context.settings.affordable(group.size())), context, points);
    }

    // The `batch` lowest and those tied with them; never one in the event, nor all.
    void remove_lowest(std::size_t batch) {
        const std::size_t wanted =
            std::min(batch, plan_.particles - std::max<std::size_t>(plan_.particles / 10, 1));
        const double ceiling =
            goal_.kind() == GoalKind::event ? std::min(highest_, goal_.event_score()) : highest_;
        copies_.reserve(plan_.particles);
        ascent_.curve.reserve_more(wanted);
        const auto log_tail = [&] {
            return log_p_ + std::log1p(-static_cast<double>(copies_.size()) / particles());
        };
        const auto lowest = [&] {
            require_consistent(!heap_.empty(), "the highest score");
            return heap_.front().first;
        };
        while (copies_.size() < wanted && lowest() < ceiling) {
            level_ = lowest();
            const double log_at_least = log_tail();
            while (lowest() == level_) {
                std::ranges::pop_heap(heap_, std::greater());
                copies_.push_back(heap_.back().second);
                heap_.pop_back();
            }
            ascent_.curve.add({level_, log_at_least, log_tail()}, knot_spacing());
        }
        const auto removed = static_cast<double>(copies_.size());
        log_p_ = log_tail();
        copies_made_ += removed;
        // After T moves a copy is still a little like its parent, which adds about 1/T.
        const double likeness = 1 + 1 / static_cast<double>(moves_);
        families_.note_step(copies_.size(), likeness * removed / (particles() * (particles() - removed)));
        ++ascent_.levels;
        needs_parents_ = true;
    }

    void copy_parents(RandomStream &random) {
        uniforms_.resize(copies_.size());
        random.uniforms(uniforms_);
        for (std::size_t i = 0; i < copies_.size(); ++i) {
            const Index copy = copies_[i];
            const Index parent = heap_[random_index(uniforms_[i], heap_.size())].second;
            std::ranges::copy(population_.states[parent], population_.states[copy].begin());
            population_.scores[copy] = population_.scores[parent];
            families_.note_copy(population_, copy, parent);
        }
        needs_parents_ = false;
    }

    // After a plateau many copies wait. They move in groups, so that the steps are tuned on the way.
    void start_group(const Settings &settings) {
        const std::size_t waiting = copies_.size();
        const std::size_t batches = std::max<std::size_t>(waiting / 8 / settings.batch, 1);
        const std::size_t size = std::min(batches * settings.batch, largest_batch(settings));
        const std::size_t group_size = waiting < size + settings.batch ? waiting : size;
        has_moved_.assign(group_size, 0);
        heap_.reserve(plan_.particles);
        group_size_ = group_size;
        group_moves_made_ = 0;
    }

    std::size_t absorb_moves(const Answers &answers, Workers & /*workers*/) override {
        require_consistent(group_size_ > 0, "moves without a group");
        const std::size_t dimension = population_.states.columns();
        const auto group = std::span(copies_).last(group_size_);
        heap_.reserve(plan_.particles);
        Mover::Tries tries;
        for (std::size_t row = 0; row < answers.scores.size(); ++row) {
            const std::size_t member = group_moves_made_++ % group_size_;
            if (!mover_.judge(population_.scores[group[member]], answers.scores[row], level_, tries))
                continue;
            std::ranges::copy(answers.points.subspan(row * dimension, dimension),
                              population_.states[group[member]].begin());
            population_.scores[group[member]] = answers.scores[row];
            has_moved_[member] = 1;
        }
        mover_.record(tries);
        if (group_moves_made_ == moves_ * group_size_) end_group();
        return tries.accepted;
    }

    void end_group() {
        for (const std::uint8_t has_moved : has_moved_) {
            heap_.emplace_back(population_.scores[copies_.back()], copies_.back());
            highest_ = std::max(highest_, heap_.back().first);
            std::ranges::push_heap(heap_, std::greater());
            copies_.pop_back();
            constexpr double memory = 100;  // copies
            unmoved_share_ += ((has_moved == 0 ? 1 : 0) - unmoved_share_) / memory;
        }
        copies_until_review_ -= std::min(copies_until_review_, group_size_);
        group_size_ = 0;
        mover_.tune();
        if (copies_.empty()) end_step();
    }

    void end_step() {
        constexpr double most_unmoved = 0.35;
        if (unmoved_share_ > most_unmoved || families_.is_swept()) ascent_.unmixed_draws = ascent_.draws;
        if (ascent_.mixes()) ascent_.foothold = families_.estimate(log_p_, families_.kinship(), 0);
        families_.recount_if_few(population_);
    }

    [[nodiscard]] LogEstimate estimate_from(std::span<const Index> chosen) const override {
        const auto size = static_cast<double>(population_.size());
        const double share = static_cast<double>(chosen.size()) / size;
        return families_.estimate(log_p_ + std::log(share), population_.kinship(chosen, population_.size()),
                                  (1 / share - 1) / size);
    }

    void archive_moves(Archive &archive) override {
        std::vector<Index> heap(heap_.size());
        std::ranges::transform(heap_, heap.begin(), &Entry::second);
        archive.field("heap", heap);
        archive.field("highest", highest_);
        archive.field("copies", copies_);
        archive.field("needs_parents", needs_parents_);
        archive.field("is_aimed", is_aimed_);
        archive.field("group_size", group_size_);
        archive.field("group_moves_made", group_moves_made_);
        archive.field("has_moved", has_moved_);
        archive.field("moves", moves_);
        archive.field("copies_until_review", copies_until_review_);
        archive.field("copies_made", copies_made_);
        archive.field("unmoved_share", unmoved_share_);
        archive.field("families", families_);
        if (!archive.loading()) return;
        const std::size_t size = population_.size();
        archive.require(size <= plan_.particles && indexes_fit(heap, size) && indexes_fit(copies_, size),
                        "heap");
        archive.require(
            group_size_ == 0 || (group_size_ <= copies_.size() && group_size_ == has_moved_.size()),
            "group_size");
        archive.require(moves_ >= 1 && moves_ <= most_moves &&
                            (group_size_ == 0 || group_moves_made_ < moves_ * group_size_),
                        "moves");
        for (const Index particle : heap) heap_.emplace_back(population_.scores[particle], particle);
        archive.require(
            std::ranges::is_heap(heap_, std::greater()) && is_count(copies_made_) &&
                (heap.empty() ? copies_.empty() : heap.size() + copies_.size() == plan_.particles),
            "heap");
        if (!heap_.empty()) families_.count(population_);
    }

    std::size_t given_moves_;
    std::vector<Entry> heap_;  // the particles at rest, lowest first
    double highest_ = -infinity;
    std::vector<Index> copies_;  // the particles being replaced; the last `group_size_` are moving
    bool needs_parents_ = false;
    bool is_aimed_ = false;  // aiming waits for the copies, as a plateau may change the particles wholly
    std::size_t group_size_ = 0;
    std::size_t group_moves_made_ = 0;
    std::vector<std::uint8_t> has_moved_;
    std::size_t moves_ = 1;  // for each copy
    std::size_t copies_until_review_ = 0;
    double copies_made_ = 0;
    double unmoved_share_ = 0;  // of recent copies
    std::vector<double> uniforms_;
    Families families_;
};

class LastParticle final : public Splitting {
public:
    LastParticle(const Task &task, const Options &options)
        : Splitting(task, options), given_moves_(options.count("moves")) {}

private:
    [[nodiscard]] std::unique_ptr<Climb> make_climb(const ClimbPlan &plan) const override {
        return std::make_unique<LastParticleClimb>(task_, plan, given_moves_, law_.get());
    }

    [[nodiscard]] std::size_t scout_particles(const Settings &settings) const override {
        const auto budget = static_cast<std::size_t>(settings.max_calls);
        const std::size_t usual = std::clamp<std::size_t>(budget / 2000, 12, 50);
        const std::size_t for_batches = std::min(2 * settings.batch, budget / 400);
        return std::max(std::min(std::max(usual, for_batches), budget), std::size_t{2});
    }

    [[nodiscard]] double calls_per_particle(double depth) const override {
        return 1 + depth * (given_moves_ > 0 ? static_cast<double>(given_moves_) : planned_moves);
    }

    [[nodiscard]] double variance_per_particle(double depth) const override { return 1.3 * depth; }

    std::size_t given_moves_;
};

}  // namespace

MethodEntry last_particle_entry() {
    return {.name = "last_particle",
            .help = "splitting that replaces the lowest particle, or the `batch` lowest, at each step",
            .goals = {GoalKind::event, GoalKind::quantile},
            .kinds = {ProblemKind::ordinary, ProblemKind::log_weight, ProblemKind::sampler},
            .options = {Splitting::particles_option(),
                        automatic_option("moves", 1, most_moves,
                                         "the moves of each copy, a call each; 0 sets them from the budget")},
            .results = Splitting::results(),
            .make = [](const Task &task, const Options &options) -> std::unique_ptr<Method> {
                return std::make_unique<LastParticle>(task, options);
            }};
}

}  // namespace rareprob
