// Runs a check with the vector kernels of each instruction set that this processor has.
#pragma once

#include <hwy/targets.h>

#include "check.h"

template <class Check>
void on_every_target(const Check &check) {
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
        hwy::SetSupportedTargetsForTest(target);
        hwy::GetChosenTarget().Update(target);
        print_message("on %s\n", hwy::TargetName(target));
        check();
    }
    hwy::SetSupportedTargetsForTest(0);
}
