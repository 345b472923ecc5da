#include "methods/lipschitz/refinement.hpp"

#include <numeric>

#include "methods/lipschitz/side.hpp"

namespace rareprob {
namespace {

using Role = Cells::Role;
using Part = Survey::Part;

constexpr std::size_t splits_per_evaluation = 8;
constexpr double tail_share = 1e-3;
constexpr double lightest = 1e-300;

}  // namespace

Refinement::Refinement(const Task &task, const Metric &metric, std::size_t particles)
    : inputs_(task.inputs),
      metric_(metric),
      cones_(metric, task.goal),
      cells_(metric.size()),
      masses_(task, particles) {
    for (std::size_t axis = 0; axis < metric.size(); ++axis) {
        const auto [lower, upper] = inputs_.laws()[axis]->support();
        whole_.insert(whole_.end(), {lower, upper});
        if (lower < upper && metric.constant(axis) > 0) axes_.push_back(axis);
    }
}

void Refinement::start(RandomStream &random) {
    cells_.make_room();
    masses_.normalise(whole_, random);
    cells_.add(whole_, {1, false, Role::waiting});
    has_started_ = true;
}

void Refinement::add(std::span<const double> entry) {
    cones_.add(entry);
    free_splits_ += splits_per_evaluation;
}

void Refinement::unchoose() {
    for (const std::size_t cell : cells_.chosen())
        cells_.set(cell, {cells_[cell].mass, cells_[cell].leans_in, Role::waiting});
}

std::vector<double> Refinement::middle(std::size_t cell) const {
    const Box box = cells_.box(cell);
    std::vector<double> point(metric_.size());
    for (std::size_t axis = 0; axis < point.size(); ++axis) {
        const bool is_plain =
            std::isfinite(box[2 * axis + 1] - box[2 * axis]) && !inputs_.laws()[axis]->is_tabulated();
        point[axis] =
            is_plain ? std::midpoint(box[2 * axis], box[2 * axis + 1]) : Side(inputs_, box, axis).middle();
    }
    return point;
}

void Refinement::choose(std::size_t count, RandomStream &random) {
    while (cells_.chosen_count() < count) {
        // A batch does more in the parts of a heavy cell than in a much lighter one.
        const Cells::Totals totals = cells_.totals();
        if (totals.heaviest_chosen > 4 * totals.heaviest_waiting) {
            const std::optional<std::size_t> chosen = cells_.heaviest(Role::chosen);
            if (chosen && halve(*chosen, random)) continue;
        }
        const std::optional<std::size_t> cell = cells_.heaviest(Role::waiting);
        if (!cell) return;
        if (!use_cones(*cell, random)) work_on(*cell, random);
    }
}

void Refinement::work_on(std::size_t cell, RandomStream &random) {
    const std::vector<double> point = middle(cell);
    const Cones::Nearest nearest = cones_.nearest(point);
    const double radius = metric_.to_farthest(point, cells_.box(cell));
    const auto set_role = [&](Role role) {
        cells_.set(cell, {cells_[cell].mass, nearest.is_in_event, role});
    };
    const bool is_tiny = radius > 0 && radius < 2 * cones_.noise(point, cones_.threshold());
    if ((is_tiny && nearest.distance < infinity) || cells_[cell].mass < lightest)
        return set_role(Role::spent);
    if (free_splits_ == 0 && nearest.distance > 0) return set_role(Role::chosen);
    if (const std::optional<Cut> cut = tail_cut(cells_.box(cell))) return split(cell, *cut, random);
    if (nearest.distance > 0.75 * radius) return set_role(Role::chosen);
    if (!halve(cell, random)) set_role(Role::spent);
}

// Cuts off a tail that has no end, or that is long and all but empty. It stays open, and is cut again in its
// turn.
std::optional<Cut> Refinement::tail_cut(Box box) const {
    for (const std::size_t axis : axes_) {
        const double lower = box[2 * axis];
        const double upper = box[2 * axis + 1];
        const Side side(inputs_, box, axis);
        if (lower == upper || side.mass() < 1e6 * side.rounding()) continue;
        const double below_middle = lower == -infinity  ? 0
                                    : upper == infinity ? 1
                                                        : side.share_to(std::midpoint(lower, upper));
        if (below_middle > tail_share && below_middle < 1 - tail_share) continue;
        const double position = side.value_at(below_middle < 0.5 ? tail_share : 1 - tail_share);
        return Cut{axis, std::min(position, std::nextafter(upper, -infinity))};
    }
    return std::nullopt;
}

bool Refinement::halve(std::size_t cell, RandomStream &random) {
    const Box box = cells_.box(cell);
    const auto width = [&](std::size_t axis) {
        return metric_.along(axis, box[2 * axis + 1] - box[2 * axis]);
    };
    if (axes_.empty()) return false;
    const std::size_t axis = std::ranges::max(axes_, {}, width);
    const Side side(inputs_, box, axis);
    if (width(axis) == 0 || side.mass() < 16 * side.rounding() || cells_[cell].mass < lightest) return false;
    const double position =
        std::isfinite(width(axis)) ? std::midpoint(box[2 * axis], box[2 * axis + 1]) : side.middle();
    split(cell, {axis, std::min(position, std::nextafter(box[2 * axis + 1], -infinity))}, random);
    return true;
}

std::pair<std::vector<double>, std::vector<double>> Refinement::parts(Box box, const Cut &cut) const {
    std::pair<std::vector<double>, std::vector<double>> both({box.begin(), box.end()},
                                                             {box.begin(), box.end()});
    both.first[2 * cut.axis + 1] = cut.position;
    both.second[2 * cut.axis] = std::nextafter(cut.position, infinity);
    if (!inputs_.laws()[cut.axis]->is_tabulated()) return both;
    for (std::vector<double> *part : {&both.first, &both.second}) {
        const Support ends = Side(inputs_, *part, cut.axis).trimmed();
        (*part)[2 * cut.axis] = ends.lower;
        (*part)[2 * cut.axis + 1] = ends.upper;
    }
    return both;
}

void Refinement::split(std::size_t cell, const Cut &cut, RandomStream &random) {
    const auto [lower, upper] = parts(cells_.box(cell), cut);
    const double lower_mass = masses_.of(lower, random);
    const double upper_mass = masses_.of(upper, random);
    cells_.make_room();
    if (upper_mass > 0) cells_.add(upper, {upper_mass, cells_[cell].leans_in, Role::waiting});
    keep_open(cell, lower, lower_mass);
    free_splits_ -= std::min<std::size_t>(free_splits_, 1);
}

void Refinement::keep_open(std::size_t cell, Box box, double mass) {
    mass > 0 ? cells_.replace(cell, box, {mass, cells_[cell].leans_in, Role::waiting}) : cells_.remove(cell);
}

void Refinement::settle(Box box, bool is_in_event, double mass) {
    cells_.settle(box, is_in_event, mass);
    if (!is_in_event) return;
    least_inside_ += masses_.are_exact() ? MassRange(inputs_, box).least : mass;
    most_inside_ += mass;
}

bool Refinement::use_cones(std::size_t cell, RandomStream &random) {
    // Along a line every sliver counts; in more dimensions it is not worth a cell.
    const Survey survey = cones_.survey(cells_.box(cell), dimension() == 1 ? 0 : 0.03);
    if (survey.proven == Part::none) return false;
    if (survey.proven == Part::whole) {
        cells_.make_room();
        settle(cells_.box(cell), survey.is_in_event, cells_[cell].mass);
        cells_.remove(cell);
    } else if (survey.proven == Part::middle) {
        split(cell, survey.cut, random);
    } else {
        auto [proven, rest] = parts(cells_.box(cell), survey.cut);
        if (survey.proven == Part::upper) std::swap(proven, rest);
        const double proven_mass = survey.is_in_event ? masses_.of(proven, random) : 0;
        const double rest_mass = masses_.of(rest, random);
        cells_.make_room();
        settle(proven, survey.is_in_event, proven_mass);
        keep_open(cell, rest, rest_mass);
    }
    return true;
}

void Refinement::sweep(RandomStream &random) {
    while (swept_ < cells_.size()) {
        if (use_cones(swept_, random)) continue;
        const Cells::Open cell = cells_[swept_];
        const bool leans_in = cones_.nearest(middle(swept_)).is_in_event;
        if (leans_in != cell.leans_in) cells_.set(swept_, {cell.mass, leans_in, cell.role});
        ++swept_;
    }
    swept_ = 0;
}

void Refinement::archive(Archive &archive) {
    archive.field("cones", cones_);
    archive.field("cells", cells_);
    archive.field("masses", masses_);
    archive.field("has_started", has_started_);
    archive.field("least_inside", least_inside_);
    archive.field("most_inside", most_inside_);
    archive.field("free_splits", free_splits_);
    archive.field("swept", swept_);
}

}  // namespace rareprob
