// libFuzzer's target for rareprob_study_load. An input is a file.
#include <algorithm>

#include "core/error.hpp"
#include "damage.hpp"
#include "trials.hpp"

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names
extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t *data, std::size_t size, std::size_t capacity);

extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t *data, std::size_t size, std::size_t capacity,
                                               unsigned seed) {
    fuzz::Dice dice(seed);
    const auto change = [&](fuzz::Bytes &content) {
        if (dice() % 8 != 0 || content.empty()) {
            fuzz::change_a_field(content, dice);
        } else {
            content.resize(LLVMFuzzerMutate(content.data(), content.size(), content.size()));
        }
    };
    if (dice() % 50 == 0) return LLVMFuzzerMutate(data, size, capacity);
    try {
        const fuzz::Bytes file = fuzz::with_changed_record({data, data + size}, dice, change);
        if (file.size() > capacity) return size;
        std::ranges::copy(file, data);
        return file.size();
    } catch (const rareprob::Error &) {
        return LLVMFuzzerMutate(data, size, capacity);
    }
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
    fuzz::try_file({data, size});
    return 0;
}
// NOLINTEND(readability-identifier-naming)
