#include "numeric/random.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/limits.hpp"
#include "numeric/philox.hpp"
#include "numeric/vector_quantiles.hpp"

namespace rareprob {

void Draws::uniforms(std::size_t slice, std::span<double> out) const {
    if (from_host_.empty())
        return philox_uniforms(key_, first_block_ + slice * philox_blocks(slice_size_), out);
    std::copy_n(from_host_.data() + slice * slice_size_, out.size(), out.begin());
}

void Draws::normals(std::size_t slice, std::span<double> out) const {
    if (from_host_.empty())
        return philox_normals(key_, first_block_ + slice * philox_blocks(slice_size_), out);
    // By inversion: the Box-Muller transform would magnify the lattice of a host's simple generator.
    uniforms(slice, out);
    normal_quantiles(out);
}

void RandomStream::set_host(HostGenerator host) {
    if (!host && drew_from_host_) {
        fail(RAREPROB_ERROR_ORDER,
             "rng is NULL, but this study has drawn from the host's generator; "
             "give a generator, or start a new study");
    }
    if (host && blocks_used_ > 0) {
        fail(RAREPROB_ERROR_ORDER,
             "this study has already drawn from the library's generator; "
             "call rareprob_study_set_rng before the first ask or run");
    }
    host_ = std::move(host);
    uses_host_ = static_cast<bool>(host_);
}

Draws RandomStream::take(std::size_t count, std::size_t slice_size) {
    Draws draws;
    draws.slice_size_ = slice_size;
    if (count == 0) return draws;
    if (host_) {
        draws.from_host_ = draw_from_host(count);
    } else {
        draws.key_ = static_cast<std::uint64_t>(seed_);
        draws.first_block_ = static_cast<std::uint64_t>(blocks_used_);
        blocks_used_ += static_cast<std::int64_t>(count / slice_size * philox_blocks(slice_size) +
                                                  philox_blocks(count % slice_size));
    }
    return draws;
}

void RandomStream::uniforms(std::span<double> out) { take(out.size(), out.size()).uniforms(0, out); }

std::vector<double> RandomStream::draw_from_host(std::size_t count) {
    std::vector<double> numbers(count, not_a_number);
    host_(numbers);
    for (double &number : numbers) {
        if (!(number >= 0 && number <= 1)) {
            fail(RAREPROB_ERROR_ARGUMENT, "the rng callback gave ", number,
                 "; it must fill its whole buffer with numbers from 0 to 1");
        }
        number = std::clamp(number, 0x1p-53, 1 - 0x1p-53);  // 0 and 1 have no finite quantile
    }
    drew_from_host_ = true;
    return numbers;
}

void RandomStream::archive(Archive &archive) {
    archive.any_integer("seed", seed_);
    archive.field("blocks_used", blocks_used_);
    archive.field("uses_host", uses_host_);
    archive.field("drew_from_host", drew_from_host_);
    archive.require(blocks_used_ >= 0, "blocks_used");
}

}  // namespace rareprob
