// The Gauss rules of one input.
#pragma once

#include "numeric/gauss_rule.hpp"
#include "problem/law.hpp"

namespace rareprob {

class InputRules {
public:
    // Those of the law itself, up to `most_nodes`. Where its tail is so heavy that they do not exist, or
    // would go absurdly far out, those of its normal score. A null `law` is the standard normal one.
    InputRules(const Law *law, std::size_t most_nodes);

    // It has fewer nodes if the law has fewer values.
    [[nodiscard]] Rule rule(std::size_t count) const;

private:
    [[nodiscard]] bool stays_in_reach(std::size_t count) const;

    const Law *law_;
    Recurrence recurrence_;
    bool is_of_score_ = true;
    Moments moments_{};
};

}  // namespace rareprob
