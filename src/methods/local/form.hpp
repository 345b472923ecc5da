// FORM and SORM: the boundary is replaced, at each design point, by its tangent plane or by the paraboloid
// that has its curvatures. Nothing bounds the error of that.
//
// For a quantile the search stays on the sphere of radius -Phi^-1(p), whose highest score is the first-order
// answer. Curvatures, or further points, then call for another radius, and one last call gives the score
// there.
#pragma once

#include "methods/local/curvature.hpp"
#include "methods/local/host_gradient.hpp"
#include "methods/local/modes.hpp"

namespace rareprob::local {

class Form final : public Method {
public:
    Form(const Task &task, const Options &options, bool is_second_order);

    [[nodiscard]] std::size_t extra_answers() const override {
        return plan_.has_gradients ? task_.inputs.point_size() : 0;
    }
    bool propose(const Context &context, PointMatrix &points) override;
    void absorb(const Answers &answers, const Settings &settings, Workers &workers) override;

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override;
    [[nodiscard]] Report report(const Settings &settings) const override;
    [[nodiscard]] PointMatrix event_points() const override { return PointMatrix(task_.inputs.dimension()); }
    [[nodiscard]] Value result(std::string_view name, const Settings &settings) const override;
    [[nodiscard]] std::vector<Influence> influences() const override;

    void archive(Archive &archive) override;

    static std::vector<ResultSpec> result_specs(bool is_second_order);

private:
    struct State {
        DesignSearch search;
        Vector start{};  // of that search, after a saddle
        std::size_t restarts = 0;
        std::vector<Shape> shapes{};              // of the first of `chosen()`
        std::optional<CurvatureSurvey> survey{};  // of the next
        double curvature_step = 0;                // of that survey
        double last_radius = not_a_number;        // of a quantile's last call, if it needs one
        double last_score = not_a_number;
        GradientAudit audit{};
    };

    [[nodiscard]] DesignSearch search_from(const Vector &start) const;
    [[nodiscard]] std::vector<DesignPoint> chosen(const State &state) const;
    [[nodiscard]] std::vector<Mode> modes(const State &state) const;
    [[nodiscard]] std::size_t wanted() const;
    [[nodiscard]] double curvature_step(const State &state) const;
    void advance(State &state) const;
    [[nodiscard]] bool leave_saddle(State &state, const DesignPoint &site) const;

    // Those that the results show: a quantile's are at its last radius.
    [[nodiscard]] std::vector<Mode> final_modes() const;
    [[nodiscard]] std::size_t tangents() const {
        return std::max<std::size_t>(task_.inputs.dimension(), 1) - 1;
    }
    [[nodiscard]] Vector row_of(std::string_view name, const Mode &mode) const;
    [[nodiscard]] Vector in_own_units(const Vector &point) const;
    [[nodiscard]] Vector normal_scores(const Vector &direction) const;
    [[nodiscard]] std::string account(const std::vector<Mode> &modes) const;
    void warn_of_search(const Settings &settings, std::vector<std::string> &warnings) const;
    void warn_of_findings(std::vector<std::string> &warnings) const;
    void warn_of_shape(const std::vector<Mode> &modes, std::vector<std::string> &warnings) const;

    Task task_;
    bool is_second_order_;
    SearchPlan plan_;
    State state_;
};

}  // namespace rareprob::local
