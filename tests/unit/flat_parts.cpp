// The stretches of normal scores over which an input keeps one value.
#include "problem/flat_parts.hpp"

#include <array>
#include <cmath>

#include "check.h"

namespace rareprob {
namespace {

void a_table_has_one_for_each_atom(void ** /*state*/) {
    Problem problem;
    problem.add_input(Input::make("fixed", "constant(value)", std::array{1.0}));
    problem.add_input(Input::make("smooth", "normal(mean,sd)", std::array{0.0, 1.0}));
    problem.add_input(Input::make("load", "table(exceedance,value)",
                                  std::array{1.0, 0.0, 0.5, 0.0, 1e-3, 2.0, 1e-20, 2.0, 0.0, 3.0}));
    const std::vector<FlatPart> parts = flat_parts(InputMap(problem));
    assert_int_equal(parts.size(), 2);
    assert_true(parts[0].input == 2 && parts[0].coordinate == 1 && parts[0].holds(-50));
    assert_near(parts[0].to, 0, 1e-12);
    assert_near(parts[1].from, normal_quantile(Tail::upper, 1e-3), 1e-9);
    assert_near(parts[1].to, normal_quantile(Tail::upper, 1e-20), 1e-9);
}

void so_has_a_quantile_function(void ** /*state*/) {
    Problem problem;
    problem.add_input(Input::make_custom("load", [](auto /*below*/, auto above, auto x) {
        for (std::size_t i = 0; i < x.size(); ++i) x[i] = std::max(std::log(1e-3 / above[i]), 0.0);
    }));
    const FlatPart part = flat_parts(InputMap(problem)).at(0);
    assert_true(part.holds(-50));
    assert_near(part.to, normal_quantile(Tail::upper, 1e-3), 1e-4);
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {cmocka_unit_test(a_table_has_one_for_each_atom),
                                cmocka_unit_test(so_has_a_quantile_function)};
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
