// What a rareprob_study pointer points to.
#pragma once

#include "api/handle_calls.hpp"
#include "study/driver.hpp"

struct rareprob_study : rareprob::Driver {
    using Driver::Driver;

    static constexpr std::string_view kind = "study";
    static constexpr std::string_view callback_rights = "read and save";

    void set(std::string_view name, rareprob::Value value);
    [[nodiscard]] rareprob::Value read(std::string_view name) const;

    rareprob::Reentry reentry;
};
