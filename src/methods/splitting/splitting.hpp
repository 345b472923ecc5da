// What `subset` and `last_particle` share: how runs are sized, pooled and reported.
//
// A small scout learns how rare the event is, and further runs are sized to spend the budget or to reach
// the target. The runs are pooled. One that stalls on a plateau is followed by a larger one.
//
// With `particles` given there is one run, unless it dies or all but dies: larger ones then take its place.
#pragma once

#include <optional>

#include "methods/rare_parts.hpp"
#include "methods/splitting/climb.hpp"
#include "methods/variety.hpp"

namespace rareprob {

class Splitting : public Method {
public:
    Splitting(const Task &task, const Options &options);

    [[nodiscard]] Space space() const final;
    bool propose(const Context &context, PointMatrix &points) final;
    void absorb(const Answers &answers, const Settings &settings, Workers &workers) final;
    [[nodiscard]] StopReason stop_reason(const Settings &settings) const final;
    [[nodiscard]] Report report(const Settings &settings) const final;
    [[nodiscard]] PointMatrix event_points() const final;
    [[nodiscard]] Value result(std::string_view name, const Settings &settings) const final;
    void archive(Archive &archive) final;

    // The run, or pool of runs, that the results come from.
    [[nodiscard]] const Ascent &best() const;

    static OptionSpec particles_option();
    static std::vector<ResultSpec> results();

protected:
    [[nodiscard]] virtual std::unique_ptr<Climb> make_climb(const ClimbPlan &plan) const = 0;
    [[nodiscard]] virtual std::size_t scout_particles(const Settings &settings) const = 0;
    [[nodiscard]] virtual bool is_worth_scouting(const Settings & /*settings*/) const { return true; }
    // Forecasts for a run to the depth -ln p: its calls, and N times its relative variance.
    [[nodiscard]] virtual double calls_per_particle(double depth) const = 0;
    [[nodiscard]] virtual double variance_per_particle(double depth) const = 0;

    Task task_;
    std::unique_ptr<ParticleLaw> law_;

private:
    void advance(const Settings &settings, Workers &workers);
    void record(const Climb &climb, const Settings &settings);
    [[nodiscard]] std::optional<ClimbPlan> next_plan(const Settings &settings) const;
    [[nodiscard]] double expected_depth() const;
    [[nodiscard]] double expected_cost() const;  // in calls for each particle
    [[nodiscard]] double particles_wanted(const Settings &settings) const;
    [[nodiscard]] bool draws_well() const { return !law_ || law_->mixes(); }
    // Whether `particles` is given, and the runs so far need no larger one.
    [[nodiscard]] bool is_complete() const;
    // The rare parts of the inputs that too few of the first particles of `ascent` fall in.
    [[nodiscard]] std::vector<RarePart> unexplored(const Ascent &ascent) const;
    // The first particles that it takes to explore all that could outweigh the estimate; 0 if there is none.
    [[nodiscard]] double particles_to_explore() const;
    [[nodiscard]] bool is_precise(const Settings &settings) const;
    [[nodiscard]] bool meets_target(const Settings &settings) const;
    [[nodiscard]] std::string_view remedy() const;
    [[nodiscard]] std::vector<std::string> warnings(const Settings &settings) const;

    std::size_t given_particles_;
    std::vector<RarePart> rare_parts_;
    std::unique_ptr<Climb> climb_;  // under way
    Ascent found_;                  // the pool of the runs that have ended
    Climb::Ending last_ending_ = Climb::Ending::none;
    std::int64_t last_particles_ = 0;
    Variety variety_;
    bool must_advance_ = false;  // memory ran out in doing so
};

// The method `subset`, with its default options.
std::unique_ptr<Splitting> make_subset(const Task &task);

}  // namespace rareprob
