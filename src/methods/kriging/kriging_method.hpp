// What the kriging methods share: the design, its validation, and their random numbers.
#pragma once

#include "methods/kriging/design.hpp"
#include "methods/stream_key.hpp"

namespace rareprob {

class KrigingMethod : public Method {
public:
    KrigingMethod(const Task &task, const Options &options);

    [[nodiscard]] Space space() const final { return Space::own_units; }
    void add_evaluations(const Answers &added) final;
    [[nodiscard]] bool uses_added_evaluations() const final { return true; }
    [[nodiscard]] std::optional<Surrogate> surrogate() const final { return design_.surrogate(); }

    // Each with the method's `own` after those that all share.
    static OptionTable options(double usual_caution, const OptionTable &own);
    static std::vector<ResultSpec> results(const std::vector<ResultSpec> &own);

protected:
    [[nodiscard]] virtual bool takes_more_runs() const { return true; }

    // The user's design_size, or else this share of all runs, up to `usual_most`; within the budget.
    [[nodiscard]] std::size_t design_goal(const Settings &settings, double share,
                                          std::size_t usual_most) const;
    [[nodiscard]] Value shared_result(std::string_view name) const;
    [[nodiscard]] std::string design_account() const;
    void archive_shared(Archive &archive);

    const DesignRules rules_;
    const std::size_t surrogate_calls_;
    const double caution_;
    StreamKey key_;
    Design design_;
    Verdict verdict_;  // on the surrogate that the results rest on

    std::size_t late_ = 0;  // added when the design took no more

private:
    std::size_t added_ = 0;
    std::size_t repeats_ = 0;  // of those, the ones at a point that the design already had
};

}  // namespace rareprob
