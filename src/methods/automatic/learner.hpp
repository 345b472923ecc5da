// The runs that `auto` spends on its surrogate: a first design, then points where they most cut the doubt,
// and probes for regions that the surrogate has no hint of.
//
// A probe, or any other run that it is shown, joins the design only if it teaches something: so the
// surrogate stays small and quick.
#pragma once

#include "methods/kriging/design.hpp"

namespace rareprob {

// Past it, plain draws tell more.
inline constexpr double common_probability = 0.9;

class Learner {
public:
    // What one spell of learning may spend, and when it is done.
    struct Brief {
        std::size_t calls = 0;
        std::size_t probes = 0;     // of them, if the doubt goes early
        std::size_t most_runs = 0;  // in the design
        double enough_doubt = 0;
    };

    explicit Learner(const DesignRules &rules);

    [[nodiscard]] const Design &design() const { return design_; }
    // As of the last proposal.
    [[nodiscard]] const Prospect &prospect() const { return prospect_; }
    [[nodiscard]] std::size_t probes() const { return probes_; }
    [[nodiscard]] bool was_surprised() const { return was_surprised_; }
    [[nodiscard]] std::size_t unread() const { return unread_scores_.size(); }
    // That no distant run so far met a hidden half-space as likely as the known regions.
    [[nodiscard]] double chance_to_miss() const;

    // Runs in the event that the surrogate does not foresee from the others, and that lie behind no part of
    // the `predicted_event`: their region is not mapped.
    [[nodiscard]] std::size_t count_strays(const PointMatrix &predicted_event) const;

    void begin_spell() noexcept { spent_ = spell_probes_ = 0; }
    // In the inputs' own units. With no points the spell is over, and the surrogate is up to date.
    [[nodiscard]] PointMatrix propose(const Brief &brief, const Settings &settings, RandomStream &random,
                                      Workers &workers);
    // If they throw, nothing has changed.
    void absorb(const Answers &answers);
    void show(const Answers &answers);

    void archive(Archive &archive);

private:
    // A batch, by what its points are for. Those that are neither useful nor filling are probes.
    struct Batch {
        std::size_t size = 0;
        std::size_t useful = 0;
        std::size_t filling = 0;
    };

    [[nodiscard]] std::size_t first_size(std::size_t calls_left) const;
    [[nodiscard]] Batch plan(const Brief &brief, std::size_t calls_left, const Settings &settings) const;
    [[nodiscard]] std::optional<Belief> catch_up(std::size_t count, RandomStream &random, Workers &workers);
    void seek_candidates(std::optional<Belief> &belief, std::size_t count, RandomStream &random,
                         Workers &workers);
    void read_in_bulk();
    void read_surprises(Workers &workers);
    void take_unread(std::vector<std::size_t> rows);

    const DesignRules *rules_;
    Design design_;
    Prospect prospect_;
    PointMatrix unread_points_;
    std::vector<double> unread_scores_;
    std::size_t design_rows_ = 0;  // the first of the batch in hand; the rest are probes
    std::size_t spent_ = 0;        // in this spell
    std::size_t spell_probes_ = 0;
    std::size_t probes_ = 0;
    std::size_t box_runs_ = 0;
    bool was_surprised_ = false;  // by a run in the event, where the surrogate had ruled it out
};

}  // namespace rareprob
