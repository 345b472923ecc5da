// Random numbers, from the library's Philox stream or from the host.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/archive.hpp"

namespace rareprob {

// Numbers taken from a stream, cut in slices that any thread may read in any order. Each slice is
// read once, as uniform or as normal numbers; what it gives depends on nothing but its place.
class Draws {
public:
    // Strictly between 0 and 1.
    void uniforms(std::size_t slice, std::span<double> out) const;
    void normals(std::size_t slice, std::span<double> out) const;

private:
    friend class RandomStream;

    std::uint64_t key_ = 0;
    std::uint64_t first_block_ = 0;
    std::size_t slice_size_ = 0;
    std::vector<double> from_host_;  // empty for the library's own stream
};

class RandomStream {
public:
    // Fills its argument with numbers of [0, 1], or throws.
    using HostGenerator = std::function<void(std::span<double>)>;

    void set_seed(std::int64_t seed) { seed_ = seed; }
    void set_host(HostGenerator host);
    // Whether the stream was saved with a generator of the host's, and has not been given one since.
    [[nodiscard]] bool lacks_host() const { return uses_host_ && !host_; }

    // `count` numbers in slices of `slice_size`; the last slice may be shorter.
    Draws take(std::size_t count, std::size_t slice_size);
    void uniforms(std::span<double> out);
    void normals(std::span<double> out) { take(out.size(), out.size()).normals(0, out); }

    void archive(Archive &archive);

private:
    std::vector<double> draw_from_host(std::size_t count);

    std::int64_t seed_ = 0;
    std::int64_t blocks_used_ = 0;
    bool uses_host_ = false;
    bool drew_from_host_ = false;
    HostGenerator host_;
};

// One of 0 ... count - 1, from a uniform number.
inline std::size_t random_index(double uniform, std::size_t count) {
    return std::min(static_cast<std::size_t>(uniform * static_cast<double>(count)), count - 1);
}

}  // namespace rareprob
