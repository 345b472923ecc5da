// Sobol's sequence, against Boost's own generator.
#include "numeric/sobol.hpp"

#include <boost/random/sobol.hpp>
#include <vector>

#include "check.h"
#include "numeric/scrambling.hpp"

namespace rareprob {
namespace {

// Point 2^k brings in direction k, so these points use all of them up to 2^50.
void every_coordinate_agrees_with_boost(void ** /*state*/) {
    std::vector<SobolCoordinate> coordinates;
    coordinates.reserve(sobol_dimensions);
    for (std::size_t axis = 0; axis < sobol_dimensions; ++axis) coordinates.emplace_back(axis);
    boost::random::sobol peer(sobol_dimensions);
    for (std::uint64_t index = 1; index <= std::uint64_t{1} << 50U; index *= 2) {
        peer.seed(index - 1);  // it leaves out point 0
        for (const SobolCoordinate &coordinate : coordinates) {
            assert_int_equal(reversed_bits(coordinate.at(index)), peer());
            assert_int_equal(coordinate.after(index - 1, coordinate.at(index - 1)), coordinate.at(index));
        }
    }
}

}  // namespace
}  // namespace rareprob

int main() {
    using namespace rareprob;
    const CMUnitTest tests[] = {cmocka_unit_test(every_coordinate_agrees_with_boost)};
    return cmocka_run_group_tests(tests, nullptr, nullptr);
}
