#include "methods/chains/ancestry.hpp"

namespace rareprob {

void Ancestry::reserve_more(std::size_t count) {
    nodes_.reserve_more(count);
    rareprob::reserve_more(parents_, count);
}

std::size_t Ancestry::add(std::size_t parent, std::span<const double> answer) {
    nodes_.append(answer.first(nodes_.columns()));
    parents_.push_back(parent);
    return parents_.size();
}

void Ancestry::mark(std::span<const std::size_t> tips, std::vector<std::size_t> &marks) const {
    for (std::size_t node : tips) {
        for (; node != start && marks[node] == 0; node = parents_[node - 1]) marks[node] = 1;
    }
}

void Ancestry::prune(std::initializer_list<std::span<std::size_t>> tips) {
    if (2 * parents_.size() <= 3 * size_when_pruned_) return;
    std::vector<std::size_t> numbers(parents_.size() + 1);
    for (const std::span<std::size_t> some : tips) mark(some, numbers);
    std::size_t kept = 0;
    for (std::size_t node = 1; node < numbers.size(); ++node) {
        if (numbers[node] == 0) continue;
        if (kept + 1 < node) std::ranges::copy(nodes_[node - 1], nodes_[kept].begin());
        parents_[kept] = numbers[parents_[node - 1]];
        numbers[node] = ++kept;
    }
    nodes_.resize(kept);
    parents_.resize(kept);
    size_when_pruned_ = kept;
    for (const std::span<std::size_t> some : tips) {
        for (std::size_t &tip : some) tip = numbers[tip];
    }
}

void Ancestry::write_path(std::size_t tip, std::span<double> path) const {
    std::ranges::fill(path, not_a_number);
    const std::size_t size = nodes_.columns();
    std::size_t length = 0;
    for (std::size_t node = tip; node != start; node = parents_[node - 1]) ++length;
    for (std::size_t node = tip; node != start; node = parents_[node - 1]) {
        if (--length < path.size() / size) std::ranges::copy(nodes_[node - 1], &path[length * size]);
    }
}

void Ancestry::add_states(std::initializer_list<std::span<const std::size_t>> tips,
                          PointMatrix &states) const {
    std::vector<std::size_t> marks(parents_.size() + 1);
    for (const std::span<const std::size_t> some : tips) mark(some, marks);
    for (std::size_t node = 1; node < marks.size(); ++node) {
        if (marks[node] == 1) states.append(nodes_[node - 1].subspan(1));
    }
}

bool Ancestry::holds(std::span<const std::size_t> tips) const {
    return std::ranges::all_of(tips, [&](std::size_t tip) { return tip <= parents_.size(); });
}

void Ancestry::archive(Archive &archive) {
    archive.field("nodes", nodes_);
    archive.field("parents", parents_);
    archive.field("size_when_pruned", size_when_pruned_);
    bool is_tree = parents_.size() == nodes_.rows();
    for (std::size_t i = 0; i < parents_.size(); ++i) is_tree = is_tree && parents_[i] <= i;
    archive.require(is_tree, "an ancestry");
}

}  // namespace rareprob
