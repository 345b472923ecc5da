// The options of a study: those of every method, and its method's own.
#pragma once

#include "methods/method.hpp"

namespace rareprob {

const OptionTable &common_options();

enum class FailedCallPolicy { error, event, safe };

class StudyOptions {
public:
    explicit StudyOptions(const MethodEntry &method)
        : method_(&method), common_(common_options()), own_(method.options) {}

    [[nodiscard]] bool has(std::string_view name) const;
    // Whether it shapes the method, and so cannot change once points are drawn.
    [[nodiscard]] bool is_fixed_at_start(std::string_view name) const;
    void set(std::string_view name, Value value);
    // With the defaults that depend on other options, or on the size of an evaluation, worked out.
    [[nodiscard]] Value get(std::string_view name, std::size_t row_size) const;

    [[nodiscard]] const Options &common() const { return common_; }
    [[nodiscard]] const Options &own() const { return own_; }
    [[nodiscard]] Settings settings(std::size_t row_size) const;
    [[nodiscard]] FailedCallPolicy failed_call_policy() const;

    void archive(Archive &archive);

private:
    const MethodEntry *method_;
    Options common_;
    Options own_;
};

// Throws RAREPROB_ERROR_NAME. If `name` is an option or a result of other methods, it names them.
[[noreturn]] void fail_unknown_for(const MethodEntry &method, std::string_view what, std::string_view name,
                                   const std::vector<std::string> &choices);

std::vector<std::string> option_names(const MethodEntry *method);

}  // namespace rareprob
