#include "methods/lipschitz/cells.hpp"

#include <bit>

namespace rareprob {
namespace {

constexpr std::size_t block_size = 16;

using Totals = Cells::Totals;

Totals joined(const Totals &left, const Totals &right) {
    return {left.mass + right.mass, left.leaning_in + right.leaning_in,
            std::max(left.heaviest_waiting, right.heaviest_waiting),
            std::max(left.heaviest_chosen, right.heaviest_chosen)};
}

}  // namespace

Totals Cells::block_totals(std::size_t block) const {
    Totals totals;
    for (std::size_t i = block * block_size; i < std::min((block + 1) * block_size, size()); ++i) {
        const auto &[mass, leans_in, role] = cells_[i];
        totals = joined(totals, {mass, leans_in ? mass : 0, role == Role::waiting ? mass : 0,
                                 role == Role::chosen ? std::max(mass, 1e-305) : 0});
    }
    return totals;
}

void Cells::build_tree(std::size_t capacity) {
    tree_ = std::vector<Totals>(2 * std::bit_ceil(capacity / block_size + 1));
    for (std::size_t block = 0; block < blocks(); ++block) tree_[blocks() + block] = block_totals(block);
    for (std::size_t node = blocks() - 1; node > 0; --node)
        tree_[node] = joined(tree_[2 * node], tree_[2 * node + 1]);
}

void Cells::update(std::size_t cell) {
    std::size_t node = blocks() + cell / block_size;
    tree_[node] = block_totals(cell / block_size);
    while ((node /= 2) > 0) tree_[node] = joined(tree_[2 * node], tree_[2 * node + 1]);
}

std::optional<std::size_t> Cells::heaviest(Role role) const {
    const auto field = role == Role::chosen ? &Totals::heaviest_chosen : &Totals::heaviest_waiting;
    const double mass = totals().*field;
    if (!(mass > 0)) return std::nullopt;
    std::size_t node = 1;
    while (node < blocks()) node = tree_[2 * node].*field == mass ? 2 * node : 2 * node + 1;
    for (std::size_t cell = (node - blocks()) * block_size; cell < size(); ++cell) {
        if (cells_[cell].role == role && cells_[cell].mass == mass) return cell;
    }
    return std::nullopt;
}

void Cells::find_chosen(std::size_t node, std::vector<std::size_t> &cells) const {
    if (tree_[node].heaviest_chosen == 0) return;
    if (node < blocks()) {
        find_chosen(2 * node, cells);
        find_chosen(2 * node + 1, cells);
        return;
    }
    const std::size_t first = (node - blocks()) * block_size;
    for (std::size_t cell = first; cell < std::min(first + block_size, size()); ++cell) {
        if (cells_[cell].role == Role::chosen) cells.push_back(cell);
    }
}

std::vector<std::size_t> Cells::chosen() const {
    std::vector<std::size_t> cells;
    if (!tree_.empty()) find_chosen(1, cells);
    return cells;
}

void Cells::make_room() {
    for (PointMatrix *boxes : {&boxes_, &inside_, &outside_}) boxes->reserve_more(2);
    reserve_more(cells_, 2);
    reserve_more(inside_masses_, 2);
    if (size() + 2 > blocks() * block_size) build_tree(size() + 2);
}

void Cells::add(Box box, const Open &cell) {
    boxes_.append(box);
    cells_.push_back({0, false, Role::waiting});
    set(size() - 1, cell);
}

void Cells::settle(Box box, bool is_in_event, double mass) {
    (is_in_event ? inside_ : outside_).append(box);
    if (is_in_event) inside_masses_.push_back(mass);
}

void Cells::set(std::size_t cell, const Open &value) {
    chosen_count_ += value.role == Role::chosen ? 1 : 0;
    chosen_count_ -= cells_[cell].role == Role::chosen ? 1 : 0;
    cells_[cell] = value;
    update(cell);
}

void Cells::replace(std::size_t cell, Box box, const Open &value) {
    std::ranges::copy(box, boxes_[cell].begin());
    set(cell, value);
}

void Cells::remove(std::size_t cell) {
    const std::size_t last = size() - 1;
    if (cell < last) replace(cell, boxes_[last], cells_[last]);
    set(last, {0, false, Role::waiting});
    cells_.pop_back();
    boxes_.resize(last);
}

void Cells::archive(Archive &archive) {
    std::vector<double> masses;
    std::vector<std::uint8_t> marks;
    for (const Open &cell : cells_) {
        masses.push_back(cell.mass);
        marks.push_back(static_cast<std::uint8_t>(2 * static_cast<int>(cell.role) + (cell.leans_in ? 1 : 0)));
    }
    archive.field("boxes", boxes_);
    archive.field("masses", masses);
    archive.field("marks", marks);
    archive.field("inside", inside_);
    archive.field("inside_masses", inside_masses_);
    archive.field("outside", outside_);
    if (!archive.loading()) return;
    archive.require(masses.size() == boxes_.rows() && marks.size() == masses.size() &&
                        inside_masses_.size() == inside_.rows() &&
                        std::ranges::all_of(marks, [](std::uint8_t mark) { return mark < 6; }),
                    "the cells");
    const auto is_mass = [](double mass) { return mass >= 0 && mass < infinity; };
    archive.require(std::ranges::all_of(masses, is_mass) && std::ranges::all_of(inside_masses_, is_mass),
                    "masses");
    cells_.clear();
    for (std::size_t i = 0; i < masses.size(); ++i)
        cells_.push_back({masses[i], marks[i] % 2 == 1, static_cast<Role>(marks[i] / 2)});
    build_tree(size());
    chosen_count_ = static_cast<std::size_t>(std::ranges::count(cells_, Role::chosen, &Open::role));
}

}  // namespace rareprob
