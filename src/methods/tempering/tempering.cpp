#include "methods/tempering/tempering.hpp"

#include <cmath>
#include <numeric>

#include "methods/splitting/families.hpp"
#include "numeric/resampling.hpp"
#include "numeric/roots.hpp"

namespace rareprob {
namespace {

// The largest correlation of a coordinate with its former self.
double memory(const PointMatrix &before, const PointMatrix &after) {
    struct Sums {
        double x = 0, y = 0, xx = 0, xy = 0, yy = 0;
    };
    std::vector<Sums> all(before.columns());
    for (std::size_t row = 0; row < before.rows(); ++row) {
        for (std::size_t i = 0; i < all.size(); ++i) {
            const double x = before[row][i];
            const double y = after[row][i];
            all[i] = {all[i].x + x, all[i].y + y, all[i].xx + x * x, all[i].xy + x * y, all[i].yy + y * y};
        }
    }
    const auto count = static_cast<double>(before.rows());
    double largest = 0;
    for (const auto &[x, y, xx, xy, yy] : all) {
        const double spread = std::sqrt((count * xx - x * x) * (count * yy - y * y));
        largest = std::max(largest, spread > 0 ? (count * xy - x * y) / spread : 1);
    }
    // Less what chance alone gives.
    return largest - std::sqrt(2 * std::log(static_cast<double>(all.size())) / count);
}

// With the log-weight as one more coordinate: it shows the parts of a law, and the distance from its middle.
PointMatrix traits(const Walkers &walkers) {
    const std::vector<double> &log_weights = walkers.log_weights();
    const auto [lowest, highest] = std::ranges::minmax(log_weights);
    const std::size_t size = walkers.whitened().columns();
    PointMatrix traits(size + 1);
    traits.resize(log_weights.size());
    for (std::size_t row = 0; row < traits.rows(); ++row) {
        std::ranges::copy(walkers.whitened()[row], traits[row].begin());
        traits[row][size] = highest - lowest > 0.01 ? log_weights[row] - highest : traits[row][0];
    }
    return traits;
}

}  // namespace

double Pool::stir(Walkers &walkers, std::size_t round) const {
    walkers.walk(1);
    walkers.leap(landmarks, round % 2 == 0 ? 1 : 1 / std::sqrt(points.columns()));
    return walkers.walk(step);
}

void Pool::archive(Archive &archive) {
    archive.field("frame", frame);
    archive.field("points", points);
    archive.field("landmarks", landmarks);
    archive.field("step", step);
    archive.field("rounds", rounds);
    archive.field("mixes", mixes);
    archive.require(points.rows() == 0 || (landmarks.rows() > 0 && step > 0 && step <= 1), "a pool");
}

Tempering::Tempering(const LogWeights &weigh, std::size_t dimension, std::size_t size, std::size_t most_draws,
                     RandomStream &random)
    : weigh_(weigh), random_(random), size_(size), pool_(dimension) {
    PointMatrix draws(dimension);
    draws.resize(size);
    for (; log_weights_.size() < size && draws_ < most_draws; draws_ += size) {
        random.normals(draws.all());
        const std::vector<double> log_weights = weigh(draws);
        for (std::size_t row = 0; row < size; ++row) {
            if (log_weights[row] == -infinity) continue;
            pool_.points.append(draws[row]);
            log_weights_.push_back(log_weights[row]);
        }
    }
    ancestors_.resize(log_weights_.size());
    std::iota(ancestors_.begin(), ancestors_.end(), 0);
    log_mean_ = std::log(static_cast<double>(log_weights_.size()) / static_cast<double>(draws_));
}

bool Tempering::is_flat() const {
    return log_weights_.size() == draws_ &&
           std::ranges::max(log_weights_) - std::ranges::min(log_weights_) < 1;
}

void Tempering::check_found() const {
    if (constexpr std::size_t fewest_points = 10; log_weights_.size() >= fewest_points) return;
    fail(RAREPROB_ERROR_ARGUMENT, "the log_weight callback gave -infinity at ", draws_ - log_weights_.size(),
         " of ", draws_, " draws of the inputs; narrow their laws to where the weight lies");
}

void Tempering::run() {
    constexpr std::size_t most_stages = 500;
    for (raise_heat(false); heat_ < 1; raise_heat(stages_ == most_stages)) {
        resample();
        settle(0.5, stages_ < 100 ? 20 : 5);
    }
}

// By as much as leaves the points worth half their number.
void Tempering::raise_heat(bool is_last) {
    const double highest = std::ranges::max(log_weights_);
    const auto count = static_cast<double>(log_weights_.size());
    shares_.resize(log_weights_.size());
    const auto share_out = [&](double rise) {
        std::ranges::transform(log_weights_, shares_.begin(),
                               [&](double term) { return rise * (term - highest); });
        return normalise_logs(shares_);
    };
    const auto loss = [&](double rise) {
        share_out(rise);
        return count / effective_count(shares_);
    };
    const double rest = 1 - heat_;
    const double rise = is_last || loss(rest) < 2 ? rest : solve_increasing(loss, 2, 1e-300, rest, 4);
    log_mean_ += rise * highest + share_out(rise) - std::log(count);
    pool_.mixes = !is_last;
    heat_ = rise == rest ? 1 : heat_ + rise;
    ++stages_;
}

void Tempering::resample() {
    std::vector<std::size_t> picks = spaced_picks(shares_, size_, one_uniform(random_));
    pool_.points = pool_.points.select(picks);
    for (std::size_t &pick : picks) pick = ancestors_[pick];
    ancestors_ = std::move(picks);
}

// Fits the moves to the points, and stirs them until their memory is this low. Gives the rounds.
std::size_t Tempering::settle(double most_memory, std::size_t most_rounds) {
    const std::size_t landmarks = std::min<std::size_t>(size_, 500);
    pool_.frame.fit(pool_.points);
    Walkers walkers(weigh_, pool_.frame, heat_, pool_.points, random_);
    pool_.landmarks = walkers.whitened().select(spaced_picks(std::vector(size_, 1.0), landmarks, 0.5));
    const PointMatrix before = traits(walkers);
    std::size_t round = 0;
    do {
        const double accepted = pool_.stir(walkers, round++);
        pool_.step = std::clamp(pool_.step * std::exp(2 * (accepted - 0.35)), 1e-9, Pool::longest_step);
    } while (round < most_rounds && memory(before, traits(walkers)) > most_memory);
    pool_.points = walkers.points();
    log_weights_ = walkers.log_weights();
    return round;
}

LogEstimate Tempering::mean_weight() const {
    std::vector<double> family_shares(ancestors_.back() + 1);
    for (std::size_t i = 0; i < shares_.size(); ++i) family_shares[ancestors_[i]] += shares_[i];
    const double families = effective_count(family_shares);
    return {log_mean_, std::max(0.0, family_variance(1 / families, draws_)), families - 1};
}

PointMatrix Tempering::sample(std::size_t count) {
    return pool_.points.select(spaced_picks(shares_, count, one_uniform(random_)));
}

Pool Tempering::into_pool() && {
    constexpr std::size_t most_rounds = 70;
    resample();
    const std::size_t rounds = settle(0.3, most_rounds);
    // Three times as many leave a memory of 0.03. That is checked, with moves that no longer adapt.
    pool_.rounds = rounds < most_rounds ? 3 * rounds : 10;
    Walkers walkers(weigh_, pool_.frame, 1, pool_.points, random_);
    const PointMatrix before = traits(walkers);
    for (std::size_t round = 0; round < pool_.rounds; ++round) pool_.stir(walkers, round);
    pool_.points = walkers.points();
    pool_.mixes = pool_.mixes && memory(before, traits(walkers)) < 0.2;
    return std::move(pool_);
}

}  // namespace rareprob
