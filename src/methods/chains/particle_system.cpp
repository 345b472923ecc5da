// Rare events of a Markov chain. After the pilot, with `particles` given there is one run; otherwise runs are
// sized to spend the budget or to reach the target, and are pooled.
#include <cmath>

#include "methods/chains/pilot.hpp"
#include "methods/variety.hpp"

namespace rareprob {
namespace {

class ParticleSystem final : public Method {
public:
    ParticleSystem(const Task &task, const Options &options)
        : task_(task),
          options_(options),
          given_particles_(options.count("particles")),
          pilot_(task, options, 0),
          piloted_(task.problem.point_size(), path_size(task)),
          found_(piloted_) {
        require_fits(given_particles_, task.problem.point_size());
        require_fits(options.count("max_event_paths"), path_size(task));
    }

    [[nodiscard]] Space space() const override { return Space::own_units; }
    [[nodiscard]] std::size_t extra_answers() const override {
        return options_.text("potential") == "host" ? 1 : 0;
    }

    bool propose(const Context &context, PointMatrix &points) override {
        if (!run_) start_run(context.settings);
        run_.value().propose(context, points);
        return true;
    }

    void absorb(const Answers &answers, const Settings & /*settings*/, Workers & /*workers*/) override {
        run_.value().absorb(answers);
        variety_.note(answers.scores);
    }

    [[nodiscard]] bool awaits_digest(const Settings & /*settings*/) const override {
        return run_ && run_->flock().has_ended();
    }

    void digest(const Context &context) override {
        auto &run = run_.value();
        Findings findings = run.findings(context.settings);
        if (run.is_pilot()) {
            Pilot pilot = pilot_;
            pilot.learn(run, findings, context.settings);
            pilot_ = std::move(pilot);
            piloted_ = std::move(findings);
        } else {
            // A run that could not measure its own error gives way to a much larger one.
            const std::int64_t factor = found_.ascent.is_believed() ? 10 : 3;
            const bool supersedes = findings.ascent.draws >= factor * found_.ascent.draws;
            found_ = supersedes ? std::move(findings) : found_.pooled(findings);
        }
        run_.reset();
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        if (run_) return run_->can_finish(settings) ? StopReason::running : StopReason::budget;
        const Ascent &ascent = found_.ascent;
        if (variety_.has_varied() && ascent.is_believed() && ascent.cov() <= settings.target_cov)
            return StopReason::target;
        if (given_particles_ > 0 && ascent.draws > 0)
            return is_cut_down() ? StopReason::budget : StopReason::complete;
        const bool is_worth_a_run =
            ascent.draws == 0
                ? affordable(settings) > 0
                : affordable(settings) * 20 >=
                      static_cast<std::size_t>(std::clamp<std::int64_t>(ascent.draws, 200, 20'000));
        return is_worth_a_run ? StopReason::running : StopReason::budget;
    }

    [[nodiscard]] Report report(const Settings &settings) const override {
        Report report{best().estimate(task_.goal, settings), account(), warnings(settings)};
        // That no selection was called for depended on the draws.
        if (report.estimate.interval == IntervalKind::exact &&
            pilot_.potential().kind != Potential::Kind::none)
            report.estimate.interval = IntervalKind::asymptotic;
        return report;
    }

    [[nodiscard]] PointMatrix event_points() const override { return best().event_points; }

    [[nodiscard]] PointMatrix live_states() const override {
        const std::size_t size = task_.problem.answer_size();
        PointMatrix states(size - 1);
        if (run_) run_->add_live_states(states);
        const std::span<const double> paths = found_.paths.all();
        for (std::size_t first = 0; first < paths.size(); first += size)
            states.append(paths.subspan(first + 1, size - 1));
        return states;
    }

    [[nodiscard]] Value result(std::string_view name, const Settings & /*settings*/) const override {
        const Findings &findings = best();
        // The particles that stopped in the event, or fell back, are no sample of how high a path goes.
        const bool has_tail =
            !task_.problem.chain().watches_every_step || task_.goal.kind() == GoalKind::quantile;
        if (name == "tail_curve")
            return has_tail ? findings.known_tail().rows(task_.goal) : std::vector<double>();
        if (name == "density") return has_tail ? findings.density(task_.goal) : std::vector<double>();
        if (name == "event_paths") return findings.paths.numbers();
        if (name == "event_paths_row_size") return count_value(findings.paths.columns());
        if (name == "particles_used") return findings.ascent.draws;
        if (name == "ancestors") return findings.ascent.reached ? findings.ascent.at_goal.degrees + 1 : 0.0;
        const bool is_known = run_ || findings.ascent.draws > 0;
        if (name == "alpha_used") return is_known ? pilot_.potential().alpha : 0.0;
        if (name == "potential_used") return std::string(is_known ? pilot_.potential().name() : "none");
        return count_value(2);
    }

    void archive(Archive &archive) override {
        archive.field("pilot", pilot_);
        archive.field("piloted", piloted_);
        archive.field("found", found_);
        archive.field("variety", variety_);
        if (archive.loading() && archive.has("run"))
            run_.emplace(task_, Potential(), ParticleRun::Plan{0, extra_answers(), 0, false});
        if (run_) archive.field("run", *run_);
    }

private:
    [[nodiscard]] const Findings &best() const { return found_.ascent.draws > 0 ? found_ : piloted_; }
    [[nodiscard]] bool is_cut_down() const {
        return static_cast<std::size_t>(found_.ascent.draws) < given_particles_;
    }

    [[nodiscard]] std::size_t affordable(const Settings &settings) const {
        return static_cast<std::size_t>(settings.calls_left()) / task_.problem.chain().steps;
    }

    // Past this size, several runs are as good as one, and take less memory.
    [[nodiscard]] std::size_t most_particles(const Settings &settings) const {
        const std::size_t fitting = (std::size_t{1} << 24U) / (task_.problem.point_size() + 16);
        return std::max({fitting, 2 * settings.batch, std::size_t{200}});
    }

    [[nodiscard]] std::size_t pilot_particles(const Settings &settings) const {
        const std::size_t all = std::min(affordable(settings),
                                         given_particles_ > 0 ? 2 * given_particles_ : affordable(settings));
        const std::size_t usual = std::clamp<std::size_t>(all / 25, 60, settings.target_cov > 0 ? 500 : 2000);
        return std::min(
            {settings.in_whole_batches(usual), affordable(settings) / 10, most_particles(settings)});
    }

    [[nodiscard]] double particles_wanted(const Settings &settings) const {
        if (settings.target_cov == 0) return infinity;
        const Ascent &ascent = best().ascent;
        const auto pooled = static_cast<double>(found_.ascent.draws);
        if (pooled > 0 && !(ascent.is_believed() && variety_.has_varied())) return 4 * pooled;
        // A pilot's own variance is rough, and mostly too low.
        constexpr double usual_per_particle = 10;
        const double per_particle =
            ascent.reached ? static_cast<double>(ascent.draws) * std::min(std::pow(ascent.cov(), 2), 1.0)
                           : usual_per_particle;
        const double missing = 1.1 * per_particle / std::pow(settings.target_cov, 2) - pooled;
        return std::max({missing, 0.15 * pooled, 500.0});
    }

    [[nodiscard]] std::size_t next_particles(const Settings &settings) const {
        if (given_particles_ > 0) return std::min(given_particles_, affordable(settings));
        const auto all = static_cast<double>(affordable(settings));
        const double wanted = particles_wanted(settings);
        double particles = wanted > 0.7 * all ? all : wanted;  // the rest would not be worth another run
        particles /= std::ceil(particles / static_cast<double>(most_particles(settings)));
        const auto count = static_cast<std::size_t>(particles);
        return count > 8 * settings.batch ? count - count % settings.batch : count;
    }

    void start_run(const Settings &settings) {
        // A budget that was raised pays for a better choice.
        const std::size_t for_pilot = pilot_particles(settings);
        if (for_pilot > 3 * pilot_.particles()) pilot_ = Pilot(task_, options_, for_pilot);
        const bool is_pilot = !pilot_.has_chosen();
        const std::size_t particles =
            is_pilot ? std::min(pilot_.particles(), affordable(settings)) : next_particles(settings);
        const std::size_t paths = is_pilot ? 0 : options_.count("max_event_paths");
        run_.emplace(task_, pilot_.potential(),
                     ParticleRun::Plan{particles, extra_answers(), paths, is_pilot});
    }

    [[nodiscard]] std::string account() const {
        const Ascent &ascent = best().ascent;
        if (ascent.draws == 0) return "No run has ended yet.";
        std::string text =
            concat(ascent.draws, " particles", ascent.runs > 1 ? concat(" in ", ascent.runs, " runs") : "");
        if (found_.ascent.draws == 0) return text + " made a pilot run.";
        if (ascent.levels == 0) return text + " followed independent paths.";
        const Potential &potential = pilot_.potential();
        text += concat(" were selected at ", ascent.levels, " of the ", task_.problem.chain().steps,
                       " steps, by the potential ", potential.name());
        if (potential.alpha > 0) text += concat(" with alpha = ", rounded_text(potential.alpha, 3));
        if (pilot_.runs() > 0)
            text += concat(", after ", pilot_.runs(), pilot_.runs() == 1 ? " pilot run" : " pilot runs");
        return text + ".";
    }

    [[nodiscard]] std::vector<std::string> warnings(const Settings &settings) const {
        const Ascent &ascent = best().ascent;
        if (ascent.draws == 0) {
            if (stop_reason(settings) == StopReason::running) return {};
            return {no_whole_path(task_)};
        }
        std::vector<std::string> warnings;
        if (found_.ascent.draws > 0 && is_cut_down()) {
            warnings.push_back(concat("max_calls allowed only ", ascent.draws, " of the ", given_particles_,
                                      " particles. Each takes ", task_.problem.chain().steps, " calls."));
        }
        const std::string remedy =
            concat(given_particles_ > 0 ? "Start again with more particles" : "Raise max_calls",
                   options_.real("alpha") > 0 ? ", or leave alpha unset."
                                              : ", or give a value that foretells the event better.");
        if (!ascent.reached) {
            warnings.push_back("No particle reached the goal: there is a bound, but no estimate. " + remedy);
        } else if (best().overshoots) {
            warnings.emplace_back(
                "Nearly all particles ended deep in the event, past its likeliest part: the estimate may be "
                "far too low, and the interval is a wide one. Lower alpha, or leave it unset.");
        } else if (ascent.levels > 0 && (!ascent.is_sound() || ascent.at_goal.degrees < 6)) {
            warnings.push_back(
                concat("The ancestry has collapsed: the estimate rests on the descendants of about ",
                       std::lround(ascent.at_goal.degrees + 1),
                       " of the first particles, so its error is poorly known. ", remedy));
        }
        return warnings;
    }

    Task task_;
    Options options_;
    std::size_t given_particles_;
    Pilot pilot_;
    Findings piloted_;  // by the latest pilot run
    Findings found_;    // by the others
    std::optional<ParticleRun> run_;
    Variety variety_;
};

}  // namespace

MethodEntry particle_system_entry() {
    using enum ValueType;
    return {
        .name = "particle_system",
        .help = "for a chain: between steps, copies the paths that go towards the event and drops others",
        .goals = {GoalKind::event, GoalKind::quantile},
        .kinds = {ProblemKind::chain},
        .options =
            {automatic_option("particles", 2, limits::particles,
                              "the size of one single run; 0 sizes the runs from max_calls or target_cov"),
             real_option(
                 "alpha", 0, 0, 1e300,
                 "how strongly the potential favours values towards the event; 0 leaves it to a pilot"),
             choice_option("potential", {"auto", "increment", "value", "host", "rank"},
                           "what selects particles; with host, each answer ends in its logarithm"),
             integer_option("max_event_paths", 0, 0, limits::particles,
                            "the most paths kept in event_paths")},
        .results =
            {{"tail_curve", array, "rows of 2",
              "values v with P(value relation v), as far as the particles measure it"},
             {"tail_curve_row_size", integer, "2", "the length of a row of tail_curve"},
             {"density", array, "rows of 2", "values v with the density of the value there"},
             {"density_row_size", integer, "2", "the length of a row of density"},
             {"event_paths", array, "rows of steps x (1 + state_size)",
              "a sample of the paths given the event: each step's value and state"},
             {"event_paths_row_size", integer, "steps x (1 + state_size)",
              "the length of a row of event_paths"},
             {"particles_used", integer, "0 or more", "the first particles of the runs behind the result"},
             {"ancestors", real, "0 or more", "the number of equal families that the estimate is worth"},
             {"alpha_used", real, "0 or more", "alpha as given or chosen; 0 for a potential that has none"},
             {"potential_used", text, "none, increment, value, host, fitted or rank",
              "the potential as given or chosen"}},
        .make = [](const Task &task, const Options &options) -> std::unique_ptr<Method> {
            return std::make_unique<ParticleSystem>(task, options);
        }};
}

}  // namespace rareprob
