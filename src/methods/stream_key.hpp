// Work on a surrogate takes millions of random numbers, also when answers arrive. They come from streams
// whose key is drawn from the study's generator with each batch.
#pragma once

#include <array>

#include "numeric/random.hpp"

namespace rareprob {

class StreamKey {
public:
    // One key serves until it is spent, so work that memory cut short is done again alike.
    void draw(RandomStream &random) {
        if (!is_spent_) return;
        // A host's generator may give few bits a number.
        std::array<double, 3> uniforms{};
        random.uniforms(uniforms);
        is_spent_ = false;
        key_ = 0;
        for (const double uniform : uniforms)
            key_ = key_ * 0x100000 + static_cast<std::int64_t>(uniform * 0x1p20);
    }
    void spend() noexcept { is_spent_ = true; }

    enum class Use { proposing, assessing, fitting };
    [[nodiscard]] RandomStream stream(Use use) const {
        RandomStream random;
        random.set_seed(use == Use::proposing ? key_ : use == Use::assessing ? -1 - key_ : key_ + keys);
        return random;
    }

    void archive(Archive &archive) {
        archive.any_integer("key", key_);
        archive.field("is_key_spent", is_spent_);
        archive.require(key_ >= 0 && key_ < keys, "the key of the random streams");
    }

private:
    static constexpr std::int64_t keys = 0x1000'0000'0000'0000;

    std::int64_t key_ = 0;
    bool is_spent_ = true;
};

}  // namespace rareprob
