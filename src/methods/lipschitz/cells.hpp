// Boxes that together hold all of the inputs' law: those proven to lie on one side, and the open ones.
#pragma once

#include <optional>

#include "core/point_matrix.hpp"
#include "methods/lipschitz/metric.hpp"

namespace rareprob {

class Cells {
public:
    enum class Role : std::uint8_t {
        waiting,
        chosen,  // its middle is to be evaluated
        spent,   // too small for the arithmetic to tell more
    };
    struct Open {
        double mass;
        bool leans_in;  // its nearest evaluation is in the event
        Role role;
    };
    // Sums are made anew from their parts, so that a small one keeps its digits when a large cell goes.
    struct Totals {
        double mass = 0;
        double leaning_in = 0;
        double heaviest_waiting = 0;
        double heaviest_chosen = 0;
    };

    explicit Cells(std::size_t inputs) : boxes_(2 * inputs), inside_(2 * inputs), outside_(2 * inputs) {}

    [[nodiscard]] std::size_t size() const { return cells_.size(); }
    [[nodiscard]] Box box(std::size_t cell) const { return boxes_[cell]; }
    [[nodiscard]] const Open &operator[](std::size_t cell) const { return cells_[cell]; }
    [[nodiscard]] Totals totals() const { return tree_.empty() ? Totals() : tree_[1]; }
    [[nodiscard]] std::optional<std::size_t> heaviest(Role role) const;
    [[nodiscard]] std::size_t chosen_count() const { return chosen_count_; }
    [[nodiscard]] std::vector<std::size_t> chosen() const;

    [[nodiscard]] const PointMatrix &inside() const { return inside_; }
    [[nodiscard]] const PointMatrix &outside() const { return outside_; }
    [[nodiscard]] const std::vector<double> &inside_masses() const { return inside_masses_; }

    // After it, none of the changes below can throw until two cells have been added or settled.
    void make_room();
    void add(Box box, const Open &cell);
    void settle(Box box, bool is_in_event, double mass);
    void set(std::size_t cell, const Open &value);
    void replace(std::size_t cell, Box box, const Open &value);
    // The last cell takes its place.
    void remove(std::size_t cell);
    void set_inside_masses(std::vector<double> masses) noexcept { inside_masses_ = std::move(masses); }

    void archive(Archive &archive);

private:
    [[nodiscard]] std::size_t blocks() const { return tree_.size() / 2; }
    [[nodiscard]] Totals block_totals(std::size_t block) const;
    void build_tree(std::size_t capacity);
    void update(std::size_t cell);
    void find_chosen(std::size_t node, std::vector<std::size_t> &cells) const;

    PointMatrix boxes_;
    std::vector<Open> cells_;
    std::vector<Totals> tree_;  // a heap from place 1, whose leaves are blocks of cells
    std::size_t chosen_count_ = 0;
    PointMatrix inside_;
    std::vector<double> inside_masses_;
    PointMatrix outside_;
};

}  // namespace rareprob
