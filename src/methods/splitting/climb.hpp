// One splitting run. It draws independent particles, then raises a level under them: those that fall
// to the level are replaced by moved copies of the others. The product of the shares kept estimates
// the probability above the level. A subclass says how the level rises.
#pragma once

#include "methods/splitting/ascent.hpp"
#include "methods/splitting/mover.hpp"

namespace rareprob {

struct ClimbPlan {
    enum class Role {
        given,  // the user chose the number of particles
        scout,  // small, to learn how rare the event is
        sized,  // to spend `allowance`
    };
    Role role = Role::given;
    std::size_t particles = 0;
    std::int64_t allowance = 0;

    void archive(Archive &archive);
};

struct Outlook {
    const Settings &settings;
    Workers &workers;
    const Ascent *guide;  // earlier runs that reached the goal, or null
};

class Climb {
public:
    enum class Ending { none, reached, stalled, too_rare };

    // `law` is null for the standard normal one.
    Climb(const Goal &goal, std::size_t dimension, const ClimbPlan &plan, ParticleLaw *law);
    virtual ~Climb() = default;

    // If it gives no point, its moves needed no call, and it is ready to advance.
    void propose(const Context &context, PointMatrix &points);
    // If it throws, nothing has changed.
    void absorb(const Answers &answers, Workers &workers);
    // Does what needs no further answer: raises the level, or ends. Calling it again, also after it
    // has thrown, does no harm.
    void advance(const Outlook &outlook);

    // Ends it as stalled, when its moves go nowhere.
    void give_up();

    [[nodiscard]] Ending ending() const { return ending_; }
    // So far, or at the end.
    [[nodiscard]] const Ascent &ascent() const { return ascent_; }

    void archive(Archive &archive);

protected:
    virtual void propose_moves(const Context &context, PointMatrix &points) = 0;
    // Gives the number accepted.
    virtual std::size_t absorb_moves(const Answers &answers, Workers &workers) = 0;
    virtual void raise_level(const Outlook &outlook) = 0;
    // Of the probability of the set that holds the `chosen` particles and no other.
    [[nodiscard]] virtual LogEstimate estimate_from(std::span<const Population::Index> chosen) const = 0;
    virtual void archive_moves(Archive &archive) = 0;

    // The particles that stand in the goal's event, or are expected beyond its quantile.
    [[nodiscard]] std::size_t hits() const;
    // -ln of the share of the present law that lies in the goal's event: measured if enough of the
    // `ranked` scores are there, and otherwise a forecast.
    [[nodiscard]] double depth_left(std::span<const double> ranked, std::size_t in_event,
                                    const Outlook &outlook) const;
    // The particles' scores, highest first, in the number that the tail curve needs.
    [[nodiscard]] std::vector<double> ranked_scores() const;
    // Continues `curve` with the particles' own tail, as far as `last`.
    void trace(std::span<const double> ranked, double last, TailCurve &curve, Workers &workers) const;
    [[nodiscard]] double knot_spacing() const;
    // A smaller one than sampling takes: a move passes over its points several times, best in the cache.
    [[nodiscard]] std::size_t largest_batch(const Settings &settings) const {
        return settings.largest_batch(16 * population_.states.columns());
    }

    void conclude(const Outlook &outlook);
    // Every particle has the one score `plateau`.
    void stall(double plateau, const Outlook &outlook);

    const Goal &goal_;
    ClimbPlan plan_;
    Population population_;
    Mover mover_;
    Ascent ascent_;
    double level_ = -infinity;  // once there is one, every particle is above it
    double log_p_ = 0;          // of being above the level

private:
    [[nodiscard]] bool is_drawing() const {
        return static_cast<std::size_t>(ascent_.draws) < plan_.particles;
    }

    [[nodiscard]] double guess_depth(std::span<const double> ranked, double anchor) const;

    ParticleLaw *law_;
    Ending ending_ = Ending::none;
};

// A run of subset simulation, whose levels each keep that share of the particles.
std::unique_ptr<Climb> make_subset_climb(const Goal &goal, std::size_t dimension, const ClimbPlan &plan,
                                         double kept_share, ParticleLaw *law);

// A run cut short by the budget gives an estimate only with this many particles in the event.
inline constexpr std::size_t fewest_hits = 10;

}  // namespace rareprob
