// Divides the inputs' space into cells, the heaviest open one first. What a cone covers is settled for
// nothing. A cell is paid for, at its middle, only once no evaluation lies near that.
#pragma once

#include "methods/lipschitz/cones.hpp"
#include "methods/lipschitz/masses.hpp"

namespace rareprob {

// Each change is a run of small steps. If one throws, those before it stand, and the same call goes on.
class Refinement {
public:
    Refinement(const Task &task, const Metric &metric, std::size_t particles);

    [[nodiscard]] const Cones &cones() const { return cones_; }
    [[nodiscard]] const Cells &cells() const { return cells_; }
    [[nodiscard]] const Masses &masses() const { return masses_; }
    [[nodiscard]] Box whole() const { return whole_; }
    [[nodiscard]] bool has_started() const { return has_started_; }
    // The inputs that vary and have an effect.
    [[nodiscard]] std::size_t dimension() const { return axes_.size(); }
    // The mass in the event lies between these, if masses are exact.
    [[nodiscard]] double least_inside() const { return least_inside_; }
    [[nodiscard]] double most_inside() const { return most_inside_; }

    void start(RandomStream &random);
    // A point, then its score.
    void add(std::span<const double> entry);
    void unchoose();
    // Fewer only if no cell is left to learn from.
    void choose(std::size_t count, RandomStream &random);
    [[nodiscard]] std::vector<double> middle(std::size_t cell) const;
    // Brings every open cell up to date with the cones.
    void sweep(RandomStream &random);
    [[nodiscard]] Weighing weigh(RandomStream &random) { return masses_.weigh(cells_, random); }

    void archive(Archive &archive);

private:
    // Each gives whether it changed the cell.
    bool use_cones(std::size_t cell, RandomStream &random);
    bool halve(std::size_t cell, RandomStream &random);

    void work_on(std::size_t cell, RandomStream &random);
    [[nodiscard]] std::optional<Cut> tail_cut(Box box) const;
    [[nodiscard]] std::pair<std::vector<double>, std::vector<double>> parts(Box box, const Cut &cut) const;
    void split(std::size_t cell, const Cut &cut, RandomStream &random);
    void settle(Box box, bool is_in_event, double mass);
    void keep_open(std::size_t cell, Box box, double mass);

    const InputMap &inputs_;
    const Metric &metric_;
    std::vector<double> whole_;
    std::vector<std::size_t> axes_;
    Cones cones_;
    Cells cells_;
    Masses masses_;
    bool has_started_ = false;
    double least_inside_ = 0;
    double most_inside_ = 0;
    std::size_t free_splits_ = 100;  // each evaluation earns more: in many dimensions they would never end
    std::size_t swept_ = 0;          // while a sweep is under way
};

}  // namespace rareprob
