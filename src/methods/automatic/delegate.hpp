// `auto` for a mean, or for another kind of problem: it picks another method, and runs it with its default
// options.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

class Delegate final : public Method {
public:
    explicit Delegate(const Task &task);

    [[nodiscard]] Space space() const override { return chosen_->space(); }
    [[nodiscard]] bool absorbs_in_pieces() const override { return chosen_->absorbs_in_pieces(); }

    bool propose(const Context &context, PointMatrix &points) override;
    void absorb(const Answers &answers, const Settings &settings, Workers &workers) override;
    [[nodiscard]] bool awaits_digest(const Settings &settings) const override {
        return chosen_->awaits_digest(settings);
    }
    void digest(const Context &context) override { chosen_->digest(context); }
    void add_evaluations(const Answers &added) override;
    [[nodiscard]] bool uses_added_evaluations() const override {
        return !is_chosen_ || chosen_->uses_added_evaluations();
    }
    [[nodiscard]] std::size_t batch_still_wanted(const Settings &settings) const override {
        return chosen_->batch_still_wanted(settings);
    }

    [[nodiscard]] StopReason stop_reason(const Settings &settings) const override {
        return chosen_->stop_reason(settings);
    }
    [[nodiscard]] Report report(const Settings &settings) const override;
    [[nodiscard]] PointMatrix event_points() const override { return chosen_->event_points(); }
    [[nodiscard]] PointMatrix live_states() const override { return chosen_->live_states(); }
    [[nodiscard]] Value result(std::string_view name, const Settings &settings) const override;

    void archive(Archive &archive) override;

private:
    void choose(const Settings &settings);
    [[nodiscard]] std::unique_ptr<Method> make(std::string_view name) const;

    Task task_;
    std::string name_;
    std::unique_ptr<Method> chosen_;
    bool is_chosen_ = false;    // the budget decides, and that is known only with the first point
    PointMatrix added_points_;  // until then
    std::vector<double> added_scores_;
};

}  // namespace rareprob
