// A method is a state machine: it proposes a batch of points, absorbs their scores, reports, and
// archives its state. It knows nothing of tickets, files or callbacks.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/limits.hpp"
#include "core/options.hpp"
#include "core/point_matrix.hpp"
#include "core/workers.hpp"
#include "numeric/random.hpp"
#include "problem/goal.hpp"
#include "problem/host_law.hpp"
#include "problem/input_map.hpp"
#include "surrogate/surrogate.hpp"

namespace rareprob {

// The options of every method that steer one. They may change between any two calls.
struct Settings {
    std::int64_t max_calls = 0;
    double target_cov = 0;
    double confidence = 0;
    std::size_t batch = 1;
    std::size_t max_kept_points = 0;
    std::size_t max_event_points = 0;
    std::int64_t calls = 0;      // absorbed so far
    double max_cost = infinity;  // with levels; otherwise it is part of max_calls
    double cost = 0;             // of those calls

    [[nodiscard]] std::int64_t calls_left() const { return max_calls - calls; }
    // `count`, or fewer if the budget is short of it.
    [[nodiscard]] std::size_t affordable(std::size_t count) const {
        return std::min(count, static_cast<std::size_t>(calls_left()));
    }
    // How many more groups of `group_calls` calls, at that cost a group, both budgets allow.
    [[nodiscard]] std::size_t groups_left(double group_cost, std::size_t group_calls = 1) const {
        const std::size_t by_calls = static_cast<std::size_t>(calls_left()) / group_calls;
        const double by_cost = std::max((max_cost - cost) / group_cost, 0.0);
        return by_cost < static_cast<double>(by_calls) ? static_cast<std::size_t>(by_cost) : by_calls;
    }
    // `count`, rounded up.
    [[nodiscard]] std::size_t in_whole_batches(std::size_t count) const {
        return (count + batch - 1) / batch * batch;
    }
    // The most points to propose at once: the whole batches that fit a few megabytes, at least one.
    [[nodiscard]] std::size_t largest_batch(std::size_t point_size) const {
        constexpr std::size_t numbers = std::size_t{1} << 20U;
        return std::max<std::size_t>(numbers / (point_size + 4) / batch, 1) * batch;
    }
    // The risk of each end of a two-sided interval.
    [[nodiscard]] double end_risk() const { return (1 - confidence) / 2; }
};

// What a method is made for. All outlive it.
struct Task {
    const Goal &goal;  // the problem's; but the probability of a quantile is at most 1/2
    const InputMap &inputs;
    const Problem &problem;
    const HostLaw &host;  // to be called from `propose` and `digest` only
};

struct Context {
    const Settings &settings;
    RandomStream &random;
    Workers &workers;
};

// Proposed points, in their order, and their scores (see Goal). A score is never NaN.
struct Answers {
    std::span<const double> points;
    std::span<const double> scores;
    std::span<const double> rows{};  // the answers whole, as told: those of failed calls hold NaN
};

enum class Space { standard_normal, own_units };
enum class StopReason { running, target, complete, budget, stalled };
enum class IntervalKind { none, certain, exact, asymptotic, credible, mixed };

// Of a probability, a mean, or a quantile of the score.
struct Estimate {
    double value = not_a_number;
    double lower = -infinity;
    double upper = infinity;
    double upper_bound = 1;          // one-sided, of a probability
    double cov = infinity;           // for a quantile, that of the probability beyond it
    double variance = not_a_number;  // of the model's value, for an expectation
    IntervalKind interval = IntervalKind::none;
};

// How an input's law in the event differs from its own.
struct Influence {
    enum class Way { high, low, extreme, central };
    double share = 0;  // of that difference, over all inputs
    Way way = Way::high;
};

struct Report {
    Estimate estimate;
    std::string account;  // what the method did, in a sentence
    std::vector<std::string> warnings;
};

class Method {
public:
    virtual ~Method() = default;

    [[nodiscard]] virtual Space space() const { return Space::standard_normal; }
    // Whether `absorb` takes the leading part of a batch before the rest is answered. How the batch
    // was cut must then not show in the results.
    [[nodiscard]] virtual bool absorbs_in_pieces() const { return false; }
    // Whether `absorb` takes other points than those proposed, in the inputs' own units. A checkpoint can
    // then hold its batches in place of its states, and any machine or release can repeat them.
    [[nodiscard]] virtual bool absorbs_any_points() const { return false; }
    // The numbers that it wants at the end of each answer, beyond the problem's.
    [[nodiscard]] virtual std::size_t extra_answers() const { return 0; }

    // Sizes and fills `points`, within both budgets. It is called while
    // stop_reason is `running`, and again if the batch is lost to an exception. It gives false only
    // if it finds, in finishing work that needs no further call, that the method has ended.
    virtual bool propose(const Context &context, PointMatrix &points) = 0;
    // `settings` already counts these answers. If the budget was lowered, they may be only the first of
    // the batch, and the rest never come. If it throws, nothing has changed.
    virtual void absorb(const Answers &answers, const Settings &settings, Workers &workers) = 0;

    // Work on the answers that is long, or needs random numbers or the host's callbacks. It comes between
    // batches, and before the study can be done. After an exception it is called again.
    [[nodiscard]] virtual bool awaits_digest(const Settings & /*settings*/) const { return false; }
    virtual void digest(const Context & /*context*/) {}

    // Runs that the user already has, at any time. Their points are in the inputs' own units. If it
    // throws, nothing has changed.
    virtual void add_evaluations(const Answers & /*added*/) {}
    [[nodiscard]] virtual bool uses_added_evaluations() const { return false; }
    // How much of the batch in hand it still wants, now that the budget is lower.
    [[nodiscard]] virtual std::size_t batch_still_wanted(const Settings &settings) const {
        return settings.affordable(limits::array_numbers);
    }

    // Asked between batches; it must be quick.
    [[nodiscard]] virtual StopReason stop_reason(const Settings &settings) const = 0;
    [[nodiscard]] virtual Report report(const Settings &settings) const = 0;
    // A sample of the event, in the method's space.
    [[nodiscard]] virtual PointMatrix event_points() const = 0;
    // One of the results that the method's entry in the registry lists.
    [[nodiscard]] virtual Value result(std::string_view name, const Settings &settings) const = 0;
    // That of the model's values on which the results rest, if the method has one by now.
    [[nodiscard]] virtual std::optional<Surrogate> surrogate() const { return std::nullopt; }

    // The states of a chain that it may still hand out or show, in any order.
    [[nodiscard]] virtual PointMatrix live_states() const { return PointMatrix(); }
    // One for each input, if the method tells them and has found the event.
    [[nodiscard]] virtual std::vector<Influence> influences() const { return {}; }

    virtual void archive(Archive &archive) = 0;
};

struct ResultSpec {
    std::string_view name;
    ValueType type;
    std::string_view range;
    std::string_view help;
};

struct MethodEntry {
    std::string_view name;
    std::string_view help;
    std::vector<GoalKind> goals;
    std::vector<ProblemKind> kinds{ProblemKind::ordinary};
    OptionTable options;
    std::vector<ResultSpec> results;
    // Cheap: until the first point is drawn, each change of an option makes the method anew.
    std::unique_ptr<Method> (*make)(const Task &task, const Options &options);
};

}  // namespace rareprob
