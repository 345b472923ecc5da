#include "methods/levels/allocation.hpp"

#include <cmath>
#include <numeric>

namespace rareprob {

double Allocation::cost_of(const Part &part) const {
    const Term &term = *part.term;
    return problem_.costs()[term.level] + (term.coarse_level ? problem_.costs()[*term.coarse_level] : 0);
}

double Allocation::cost_of(const Counts &counts) const {
    double cost = 0;
    for (std::size_t i = 0; i < counts.size(); ++i) cost += counts[i] * cost_of(sum_.parts[i]);
    return cost;
}

double Allocation::calls_of(const Counts &counts) const {
    double calls = 0;
    for (std::size_t i = 0; i < counts.size(); ++i)
        calls += counts[i] * static_cast<double>(sum_.parts[i].term->calls());
    return calls;
}

// Costs are added as the study adds them, so that rounding cannot pass max_cost.
std::size_t Allocation::affordable(std::span<const std::uint8_t> draws) const {
    double cost = settings_.cost;
    std::size_t calls = 0;
    for (std::size_t draw = 0; draw < draws.size(); ++draw) {
        const Term &term = *sum_.parts[draws[draw]].term;
        cost += problem_.costs()[term.level];
        if (term.coarse_level) cost += problem_.costs()[*term.coarse_level];
        calls += term.calls();
        if (cost > settings_.max_cost || settings_.affordable(calls) < calls) return draw;
    }
    return draws.size();
}

// The parts take turns, so that a batch that is cut short has some of each.
std::vector<std::uint8_t> Allocation::pilot(double sets) const {
    std::vector<std::uint8_t> draws;
    for (double set = 0; set < sets; ++set) {
        for (std::size_t i = 0; i < sum_.parts.size(); ++i) {
            if (sum_.parts[i].term->sums.count() <= set) draws.push_back(static_cast<std::uint8_t>(i));
        }
    }
    return draws;
}

bool Allocation::can_draw() const {
    const std::vector<std::uint8_t> least =
        sum_.fewest_draws() == 0 ? pilot(1) : std::vector<std::uint8_t>{0};
    return affordable(least) == least.size();
}

// A part's share of the cost goes as its sd times the root of its cost (Giles, 2008). A little is shared out
// evenly: a part whose variance came out too low would otherwise never get the draws that show it.
Allocation::Counts Allocation::draws_per_cost() const {
    constexpr double even_share = 0.15;
    Counts rates;
    for (const Part &part : sum_.parts) rates.push_back(part.sd(sum_.goal) * std::sqrt(cost_of(part)));
    const double total = std::accumulate(rates.begin(), rates.end(), 0.0);
    for (std::size_t i = 0; i < rates.size(); ++i) {
        const double share = total > 0 && std::isfinite(total) ? rates[i] / total : 0;
        rates[i] = ((1 - even_share) * share + even_share / static_cast<double>(rates.size())) /
                   cost_of(sum_.parts[i]);
    }
    return rates;
}

Allocation::Counts Allocation::best_counts(double cov) const {
    const Counts rates = draws_per_cost();
    const auto counts_at = [&](double whole_cost) {
        Counts counts(rates.size());
        for (std::size_t i = 0; i < rates.size(); ++i)
            counts[i] = std::max(std::floor(whole_cost * rates[i]) - sum_.parts[i].term->sums.count(), 0.0);
        return counts;
    };
    const auto error_with = [&](const Counts &counts) {
        double error = 0;
        for (std::size_t i = 0; i < counts.size(); ++i) {
            const Part &part = sum_.parts[i];
            error = std::hypot(error, part.sd(sum_.goal) / std::sqrt(part.term->sums.count() + counts[i]));
        }
        return error;
    };
    // A batch at most doubles the cost, so that the variances are measured again on the way.
    const double wanted_error =
        std::isfinite(cov) ? 0.98 * sum_.standard_error() * settings_.target_cov / cov : 0;
    const auto most_calls =
        static_cast<double>(settings_.affordable(settings_.largest_batch(problem_.point_size())));
    const auto is_too_many = [&](const Counts &counts) {
        const double cost = cost_of(counts);
        if (calls_of(counts) > most_calls || settings_.cost + cost > settings_.max_cost) return true;
        return calls_of(counts) > static_cast<double>(settings_.batch) &&
               (cost > settings_.cost || (cost > 0.03 * settings_.cost && error_with(counts) < wanted_error));
    };
    double low = 0;
    double high = settings_.cost;
    while (!is_too_many(counts_at(high))) high *= 2;
    for (int halving = 0; halving < 60; ++halving) {
        const double middle = std::midpoint(low, high);
        (is_too_many(counts_at(middle)) ? high : low) = middle;
    }
    // One draw past a precision, but never past a budget: the caller cuts that.
    return calls_of(counts_at(low)) > 0 ? counts_at(low) : counts_at(high);
}

std::vector<std::uint8_t> Allocation::next_draws(double cov) const {
    const Counts one_of_each(sum_.parts.size(), 1);
    const auto set_calls = static_cast<std::size_t>(calls_of(one_of_each));
    const std::size_t usual_sets = std::max<std::size_t>(20, settings_.batch / set_calls);
    // A fifth of the budget; or up to two thirds, since a variance from under ten draws says little.
    const std::size_t all_sets = settings_.groups_left(cost_of(one_of_each), set_calls);
    const std::size_t sets = std::clamp<std::size_t>(
        std::max(all_sets / 5, std::min<std::size_t>(2 * all_sets / 3, 10)), 2, usual_sets);
    std::vector<std::uint8_t> draws;
    if (sum_.fewest_draws() < static_cast<double>(std::min<std::size_t>(sets, 20))) {
        draws = pilot(static_cast<double>(sets));
    } else {
        const Counts counts = best_counts(cov);
        for (std::size_t i = 0; i < counts.size(); ++i)
            draws.insert(draws.end(), static_cast<std::size_t>(counts[i]), static_cast<std::uint8_t>(i));
    }
    if (affordable(draws) == 0) {  // what is left goes to the cheapest part
        const Part &cheapest = sum_.parts.front();
        const std::size_t count =
            std::min(settings_.groups_left(cost_of(cheapest), cheapest.term->calls()) + 1,
                     settings_.largest_batch(problem_.point_size()));
        draws.assign(count, 0);
    }
    draws.resize(affordable(draws));
    return draws;
}

}  // namespace rareprob
