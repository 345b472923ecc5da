// The search for design points: the points of the boundary score = level that are locally nearest to the
// origin of standard normal space. It draws no random number, and may be copied.
//
// The first descent leaves from the origin or from a given start. If it fails, or more points are wanted, a
// ring of probes follows, and further descents leave from the highest probes that no known point explains.
//
// Where differences may be noise, it measures the noise, and starts again with a step that suits it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/point_matrix.hpp"
#include "methods/local/descent.hpp"
#include "methods/local/leads.hpp"
#include "methods/local/noise.hpp"

namespace rareprob {

struct SearchPlan {
    double level = 0;                        // the event is score >= level
    std::size_t points = 1;                  // the most design points to look for
    std::int64_t max_calls = limits::calls;  // it finishes before it would use more
    double step = 1e-4;                      // the first and least of a finite difference
    double tolerance = 1e-3;                 // on the direction of a point; 0.05 serves to centre a sample
    std::vector<double> start{};             // empty for the origin
    std::optional<double> radius{};          // to look instead for the highest scores at this distance
    bool has_gradients = false;              // `absorb` is given them
    // To test each point with leads. Those may show more points than `points`.
    bool is_thorough = false;
    std::shared_ptr<const std::vector<local::FlatInput>> flat_inputs{};
};

// The most points that a thorough search goes on to, where its plan asks for fewer.
inline constexpr std::size_t most_unsought_points = 8;

// What a search has learnt besides its points.
struct SearchFindings {
    double step = 0;   // of its differences
    double noise = 0;  // its sd over the slope, if it was measured on the boundary
    bool ends_behind_point = false;
    bool may_have_more_points = false;
    std::optional<std::size_t> hiding_input{};  // it matters past a flat part, where no point was found
};

struct StepChoice {
    double step = 0;
    double noise = 0;
    std::size_t changes = 0;
    // The noise is not to be measured there again.
    bool is_settled_inside = false;
    bool is_settled_on_boundary = false;
    bool is_provisional = false;  // until the noise has been measured on the boundary

    void archive(Archive &archive);
};

struct DesignPoint {
    std::vector<double> point;
    std::vector<double> direction;  // the unit normal there, into the event; zeros if it is not known
    double beta = 0;                // its distance; negative if the origin is in the event
    bool converged = false;
    double score = 0;
    local::Descent::Ending ending = local::Descent::Ending::none;
    double slope = 0;      // the length of the score's gradient there; 0 if it is not known
    double stiffness = 1;  // the least 1 + beta kappa, up to 1, that the descent saw there

    void archive(Archive &archive);
};

class DesignSearch {
public:
    DesignSearch(std::size_t dimension, SearchPlan plan);

    // The calls that its next move rests on.
    [[nodiscard]] std::size_t wanted() const;
    // Sizes and fills `points`: at least one, and at most `most` (> 0). Not to be called once finished.
    void propose(PointMatrix &points, std::size_t most) const;
    // The scores of those points, or of the first of them: the others are proposed again. If it throws,
    // nothing has changed.
    void absorb(std::span<const double> scores, std::span<const double> gradients = {});

    [[nodiscard]] bool is_finished() const;
    [[nodiscard]] std::int64_t calls() const { return calls_; }
    // At any time. Distinct points: those that converged first, then where other descents ended or now
    // stand on the boundary; each kind by growing distance, or falling score. It may be empty.
    [[nodiscard]] std::vector<DesignPoint> found() const;
    // Whether it converged, and is near enough to add to the probability.
    [[nodiscard]] bool matters(const DesignPoint &point) const;
    [[nodiscard]] SearchFindings findings() const;

    // Before the first call: it takes over from a search that ended at this saddle.
    void take_over(const DesignSearch &earlier, std::vector<double> saddle);

    // The dimension and the plan are the owner's to give again, before loading.
    void archive(Archive &archive);

private:
    enum class Stage { origin, descent, probes, finished, leads };

    static constexpr std::size_t most_fruitless_descents = 3;
    static constexpr std::size_t no_lead = std::size_t{1} << 40U;
    // A point this much farther out than the nearest adds under a twentieth, from the distance 2 on.
    static constexpr double relevant_margin = 1.2;

    [[nodiscard]] local::Rules rules() const;
    [[nodiscard]] double sign() const { return is_origin_inside_ ? -1 : 1; }
    [[nodiscard]] double value_of(double score) const;
    [[nodiscard]] std::size_t converged_count() const;
    [[nodiscard]] std::size_t probe_count() const;
    [[nodiscard]] local::Vector next_point(std::size_t index) const;
    [[nodiscard]] local::Vector probe(std::size_t index) const;
    [[nodiscard]] bool is_promising(std::size_t index) const;
    [[nodiscard]] DesignPoint standing() const;
    [[nodiscard]] bool is_known(const DesignPoint &point) const;

    void take(double score, local::Vector gradient);
    void start_at_origin(double score, local::Vector gradient);
    void start_descent(const local::Vector &start);
    void follow_descent();
    void start_next_descent();
    void start_ring();

    [[nodiscard]] bool wants_noise_survey() const;
    void use_noise_survey();

    [[nodiscard]] double distance_of(const DesignPoint &point) const;
    [[nodiscard]] double best_value() const;
    [[nodiscard]] double nearest_distance() const;
    [[nodiscard]] double shift_at(const local::Lead &lead) const;
    [[nodiscard]] double hidden_share(const local::Lead &lead) const;
    [[nodiscard]] bool is_behind_known_plane(const local::Vector &point) const;
    [[nodiscard]] bool has_point_past_edge(const local::Lead &lead) const;
    [[nodiscard]] bool is_open(const local::Lead &lead) const;
    [[nodiscard]] bool is_following(local::Lead::Kind kind) const;
    [[nodiscard]] std::vector<local::Vector> images_of_latest() const;
    [[nodiscard]] local::Vector start_past_edge(const local::Lead &lead) const;
    void add_lead_behind(std::size_t source, local::Lead::Kind kind);
    void add_leads_of_latest();
    void take_lead(double value);
    [[nodiscard]] bool follow_leads();
    void end_following();
    void archive_leads(Archive &archive);

    std::size_t dimension_;
    SearchPlan plan_;
    Stage stage_ = Stage::origin;
    std::int64_t calls_ = 0;
    bool is_origin_inside_ = false;  // values are then turned round, to rise away from it
    local::Site origin_;
    local::Descent descent_;
    std::vector<DesignPoint> ended_;
    std::size_t fruitless_ = 0;  // descents in a row
    std::size_t rings_ = 0;
    double ring_radius_ = 0;
    local::Vector opposite_;      // the direction of the first probe
    local::Vector probe_values_;  // NaN once a descent has left from there
    StepChoice choice_;
    std::optional<local::NoiseSurvey> noise_survey_;  // from the site of the descent
    std::vector<local::Lead> leads_;
    std::size_t answered_leads_ = 0;
    std::size_t followed_lead_ = no_lead;  // by the descent in hand
    bool has_ridge_ = false;               // at the origin: the model may rise on several sides of it
    local::Vector saddle_;                 // at which an earlier search ended
};

}  // namespace rareprob
