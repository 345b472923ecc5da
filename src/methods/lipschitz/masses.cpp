#include "methods/lipschitz/masses.hpp"

#include <numeric>

#include "methods/lipschitz/side.hpp"
#include "numeric/resampling.hpp"

namespace rareprob {
namespace {

constexpr std::size_t for_flat_box = 8;  // particles
constexpr std::size_t for_steep_box = 64;
constexpr std::size_t sample_size = 1000;

// The inputs' own laws within a box, as a map from standard normal space.
class BoxLaw {
public:
    BoxLaw(const InputMap &inputs, Box box) : inputs_(inputs) {
        for (std::size_t axis = 0; axis < inputs.point_size(); ++axis) sides_.emplace_back(inputs, box, axis);
    }

    [[nodiscard]] double log_mass() const {
        double sum = 0;
        for (const Side &side : sides_) sum += std::log(side.mass());
        return sum;
    }

    void append_inputs(const PointMatrix &standard, PointMatrix &points) const {
        std::vector<double> point(sides_.size());
        for (std::size_t row = 0; row < standard.rows(); ++row) {
            for (std::size_t i = 0; i < point.size(); ++i)
                point[i] = sides_[i].value_at(tail_at(i, standard[row][i]));
            points.append(point);
        }
    }

    // `host` is null without a log-weight.
    [[nodiscard]] std::vector<double> log_weights(const PointMatrix &standard, const HostLaw *host) const {
        std::vector<double> logs(standard.rows());
        if (host != nullptr) {
            PointMatrix points(sides_.size());
            append_inputs(standard, points);
            logs = host->log_weights(points);
        }
        std::vector<double> scores(sides_.size());
        for (std::size_t row = 0; row < logs.size() && !inputs_.is_independent(); ++row) {
            for (std::size_t i = 0; i < scores.size(); ++i)
                scores[i] = std::apply(normal_quantile, tail_at(i, standard[row][i]));
            logs[row] += inputs_.copula_log_density(scores);
        }
        return logs;
    }

private:
    [[nodiscard]] std::pair<Tail, double> tail_at(std::size_t axis, double normal) const {
        const double share = normal_tail(Tail::upper, std::abs(normal));
        return normal < 0 ? sides_[axis].tail_at(share, 1 - share) : sides_[axis].tail_at(1 - share, share);
    }

    const InputMap &inputs_;
    std::vector<Side> sides_;
};

const HostLaw *weighting_host(const Task &task) {
    return task.problem.kind() == ProblemKind::log_weight ? &task.host : nullptr;
}

// Stages and moves that adapt to few particles bias the mean by about this share.
double bias_of(const Tempering &tempering, std::size_t particles) {
    return static_cast<double>(tempering.stages() - 1) * 2 / static_cast<double>(particles);
}

std::vector<std::size_t> counts_of(std::span<const double> masses, std::size_t total) {
    std::vector<std::size_t> counts(masses.size());
    for (const std::size_t pick : spaced_picks(masses, total, 0.5)) ++counts[pick];
    return counts;
}

}  // namespace

SampledMass &SampledMass::operator+=(const SampledMass &more) {
    return *this = {value + more.value, std::hypot(sd, more.sd), bias + more.bias};
}

Masses::Masses(const Task &task, std::size_t particles)
    : task_(task),
      particles_(particles),
      are_exact_(task.inputs.is_independent() && weighting_host(task) == nullptr) {}

void Masses::normalise(Box whole, RandomStream &random) {
    if (weighting_host(task_) == nullptr) return;
    const BoxLaw law(task_.inputs, whole);
    const LogWeights weigh = [&](const PointMatrix &points) { return law.log_weights(points, &task_.host); };
    constexpr std::size_t most_draws = std::size_t{1} << 23U;
    Tempering tempering(weigh, task_.inputs.point_size(), particles_, most_draws, random);
    tempering.check_found();
    tempering.run();
    constant_ = tempering.mean_weight();
    constant_bias_ = bias_of(tempering, particles_);
}

SampledMass Masses::sample(Box box, std::size_t particles, RandomStream &random, std::size_t wanted_points,
                           PointMatrix &points) const {
    const BoxLaw law(task_.inputs, box);
    if (law.log_mass() == -infinity) return {};
    const LogWeights weigh = [&](const PointMatrix &standard) {
        return law.log_weights(standard, weighting_host(task_));
    };
    const bool may_be_steep = particles >= for_steep_box;
    Tempering tempering(weigh, task_.inputs.point_size(), particles, (may_be_steep ? 16 : 1) * particles,
                        random);
    if (!may_be_steep && !tempering.is_flat())
        return sample(box, for_steep_box, random, wanted_points, points);
    if (tempering.is_empty()) return {};
    tempering.run();
    if (wanted_points > 0) law.append_inputs(tempering.sample(wanted_points), points);
    const LogEstimate mean = tempering.mean_weight();
    const double mass = std::exp(std::min(law.log_mass() + mean.log_p - constant_.log_p, 5.0));
    return {mass, mass * mean.cov(), mass * bias_of(tempering, particles)};
}

double Masses::of(Box box, RandomStream &random) const {
    PointMatrix none;
    return are_exact_ ? MassRange(task_.inputs, box).most : sample(box, for_flat_box, random, 0, none).value;
}

Weighing Masses::weigh(Cells &cells, RandomStream &random) const {
    Weighing weighing(task_.inputs.point_size());
    std::vector<double> inside_masses = cells.inside_masses();
    const double inside = std::accumulate(inside_masses.begin(), inside_masses.end(), 0.0);
    const auto count = static_cast<double>(inside_masses.size() + cells.size());
    const auto weigh_box = [&](Box box, double former, double total,
                               std::size_t wanted_points) -> SampledMass {
        if (former * count <= 1e-4 * total) return {former, 0, 10 * former};
        const auto particles = static_cast<std::size_t>(former / total * static_cast<double>(particles_));
        return sample(box, std::max(particles, for_flat_box), random, wanted_points, weighing.event_points);
    };
    const std::vector<std::size_t> wanted = counts_of(inside_masses, sample_size);
    for (std::size_t i = 0; i < inside_masses.size(); ++i) {
        const SampledMass mass = weigh_box(cells.inside()[i], inside_masses[i], inside, wanted[i]);
        weighing.inside += mass;
        inside_masses[i] = mass.value;
    }
    std::vector<double> open_masses(cells.size());
    for (std::size_t i = 0; i < cells.size(); ++i) {
        const SampledMass mass = weigh_box(cells.box(i), cells[i].mass, inside + cells.totals().mass, 0);
        weighing.open += mass;
        open_masses[i] = mass.value;
    }
    std::vector<std::size_t> order(weighing.event_points.rows());
    std::iota(order.begin(), order.end(), 0);
    shuffle(order, random);
    weighing.event_points = weighing.event_points.select(order);
    cells.set_inside_masses(std::move(inside_masses));
    for (std::size_t i = 0; i < cells.size(); ++i)
        cells.set(i, {open_masses[i], cells[i].leans_in, cells[i].role});
    weighing.leaning_in = cells.totals().leaning_in;
    return weighing;
}

double Masses::bound(const SampledMass &mass, Tail side, double risk) const {
    if (mass.value == 0) return 0;
    const double degrees =
        std::clamp(constant_.degrees, 1.0, 30.0);  // the variances are themselves estimates
    const double sd = std::sqrt(std::pow(mass.sd / mass.value, 2) + constant_.variance);
    const double margin = student_quantile(Tail::upper, risk, degrees) * sd +
                          std::log1p(mass.bias / mass.value + constant_bias_) + 1e-9;
    return std::min(1.0, mass.value * std::exp(side == Tail::upper ? margin : -margin));
}

void SampledMass::archive(Archive &archive) {
    archive.field("value", value);
    archive.field("sd", sd);
    archive.field("bias", bias);
}

void Weighing::archive(Archive &archive) {
    archive.field("inside", inside);
    archive.field("open", open);
    archive.field("leaning_in", leaning_in);
    archive.field("event_points", event_points);
}

void Masses::archive(Archive &archive) {
    archive.field("constant", constant_);
    archive.field("constant_bias", constant_bias_);
}

double cut_mass(const Cells &cells) {
    double mass = 0;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
        if (std::ranges::any_of(cells.box(cell), [](double end) { return std::isinf(end); }))
            mass += cells[cell].mass;
    }
    return mass;
}

PointMatrix points_inside(const InputMap &inputs, const Cells &cells) {
    RandomStream fixed;
    std::vector<std::size_t> picks = spaced_picks(cells.inside_masses(), sample_size, 0.5);
    shuffle(picks, fixed);
    PointMatrix points(inputs.point_size());
    PointMatrix standard(inputs.point_size());
    standard.resize(1);
    for (const std::size_t pick : picks) {
        fixed.normals(standard.all());
        BoxLaw(inputs, cells.inside()[pick]).append_inputs(standard, points);
    }
    return points;
}

}  // namespace rareprob
