#include "numeric/sobol.hpp"

#include <boost/random/detail/sobol_table.hpp>

#include "numeric/scrambling.hpp"

namespace rareprob {

using Table = boost::random::detail::qrng_tables::sobol;
static_assert(sobol_dimensions <= Table::max_dimension);

// With the primitive polynomial x^s + a_1 x^(s-1) + ... + 1, the directions past the table's first s are
// v_k = a_1 v_(k-1) xor ... xor v_(k-s) xor v_(k-s) / 2^s.
SobolCoordinate::SobolCoordinate(std::size_t coordinate) {
    if (coordinate == 0) {
        for (std::size_t k = 0; k < directions_.size(); ++k) directions_[k] = std::uint64_t{1} << k;
        return;
    }
    const std::uint64_t polynomial = Table::polynomial(coordinate - 1);
    const auto degree = static_cast<std::size_t>(63 - std::countl_zero(polynomial));
    for (std::size_t k = 0; k < degree; ++k)
        directions_[k] = reversed_bits(Table::minit(coordinate - 1, k)) >> (63 - k);
    for (std::size_t k = degree; k < directions_.size(); ++k) {
        directions_[k] = directions_[k - degree] << degree;
        for (std::size_t back = 1; back <= degree; ++back)
            directions_[k] ^= (polynomial >> (degree - back) & 1U) * directions_[k - back];
    }
}

std::uint64_t SobolCoordinate::at(std::uint64_t index) const {
    std::uint64_t digits = 0;
    for (std::uint64_t gray = index ^ (index >> 1U); gray != 0; gray &= gray - 1)
        digits ^= directions_[static_cast<std::size_t>(std::countr_zero(gray))];
    return digits;
}

}  // namespace rareprob
