#include "trials.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <vector>

#include "rareprob.h"

namespace fuzz {
namespace {

using Study = std::unique_ptr<rareprob_study, decltype(&rareprob_study_free)>;

void expect(bool holds, const std::string &what) {
    if (!holds) throw std::logic_error(what + " [" + rareprob_last_error() + "]");
}

bool succeeds(rareprob_status status) {
    expect(status != RAREPROB_ERROR_INTERNAL, "a fault of the library");
    expect(status == RAREPROB_OK || *rareprob_last_error() != '\0', "a refusal without a message");
    return status == RAREPROB_OK;
}

std::size_t count_of(const Study &study, const char *name) {
    std::int64_t count = 0;
    expect(succeeds(rareprob_study_get_int(study.get(), name, &count)) && count >= 0, name);
    return static_cast<std::size_t>(count);
}

void read_all_results(const Study &study) {
    std::array<char, 100> method{};
    std::array<char, 4000> names{};
    expect(succeeds(rareprob_study_get_text(study.get(), "method", method.size(), method.data(), nullptr)) &&
               succeeds(rareprob_list("results", method.data(), names.size(), names.data(), nullptr)),
           "no results");
    std::istringstream lines(names.data());
    for (std::string name; std::getline(lines, name);) {
        // The value is worked out before its type or length is looked at.
        std::int64_t length = 0;
        succeeds(rareprob_study_get_array(study.get(), name.c_str(), 0, nullptr, &length));
    }
}

std::int32_t flat_weight(std::int64_t count, std::int64_t /*size*/, const double * /*x*/, double *y,
                         void * /*user*/) {
    std::fill_n(y, count, 0.0);
    return 0;
}

std::int32_t draw(std::int64_t count, std::int64_t size, std::int64_t seed, double *x, void * /*user*/) {
    for (std::int64_t i = 0; i < count * size; ++i) x[i] = 3 * std::sin(static_cast<double>(seed + i));
    return 0;
}

std::int32_t move(std::int64_t count, std::int64_t size, std::int64_t seed, double /*step*/, double *x,
                  void *user) {
    return draw(count, size, seed, x, user);
}

void go_on(const Study &study) {
    constexpr std::size_t capacity = 300;
    constexpr int rounds = 4;
    succeeds(rareprob_study_set_log_weight(study.get(), flat_weight, nullptr));
    succeeds(rareprob_study_set_sampler(study.get(), draw, move, nullptr));
    const std::size_t point_size = count_of(study, "point_size");
    const std::size_t answer_size = count_of(study, "answer_size");
    std::vector<double> x(capacity * point_size);
    std::vector<double> y(capacity * answer_size);
    std::vector<std::int64_t> ids(capacity);
    for (int round = 0; round < rounds; ++round) {
        std::int64_t count = 0;
        if (!succeeds(rareprob_study_ask(study.get(), capacity, x.data(), ids.data(), &count))) return;
        for (std::size_t i = 0; i < y.size(); ++i) y[i] = 40 + 60 * std::sin(x[i / answer_size * point_size]);
        if (!succeeds(rareprob_study_tell(study.get(), count, ids.data(), y.data()))) return;
    }
}

Study loaded(const std::string &path) {
    rareprob_study *study = nullptr;
    const rareprob_status status = rareprob_study_load(path.c_str(), &study);
    std::remove(path.c_str());
    expect(succeeds(status) || status == RAREPROB_ERROR_FORMAT, "another status than that of a bad file");
    return {study, rareprob_study_free};
}

}  // namespace

bool try_file(std::span<const std::uint8_t> file) {
    const std::string path = "fuzzed-" + std::to_string(getpid());
    std::ofstream(path, std::ios::binary) << std::string(file.begin(), file.end());
    const Study study = loaded(path);
    if (!study) return false;
    // The file may name any path, and any number of threads.
    expect(succeeds(rareprob_study_set_text(study.get(), "checkpoint", "")) &&
               succeeds(rareprob_study_set_int(study.get(), "threads", 1)) &&
               succeeds(rareprob_study_set_int(study.get(), "verbose", 0)),
           "it takes no option");
    read_all_results(study);
    go_on(study);
    read_all_results(study);
    expect(succeeds(rareprob_study_save(study.get(), path.c_str())), "it cannot be saved");
    loaded(path);
    return true;
}

bool try_law(const std::string &law, std::span<const double> parameters) {
    rareprob_problem *created = nullptr;
    expect(succeeds(rareprob_problem_create(&created)), "no problem");
    const std::unique_ptr<rareprob_problem, decltype(&rareprob_problem_free)> problem(created,
                                                                                      rareprob_problem_free);
    if (!succeeds(
            rareprob_problem_add_input(created, "x", law.c_str(), parameters.data(), std::ssize(parameters))))
        return false;

    constexpr std::array levels{1e-300, 1e-9, 0.1, 0.5, 0.9, 1 - 1e-9};
    std::array<double, levels.size()> x{};
    std::array<double, levels.size()> below{};
    expect(succeeds(
               rareprob_problem_input_quantile(created, "x", "<=", levels.size(), levels.data(), x.data())) &&
               std::ranges::none_of(x, [](double value) { return std::isnan(value); }) &&
               std::ranges::is_sorted(x),
           "the quantiles do not rise");
    expect(succeeds(rareprob_problem_input_cdf(created, "x", "<=", x.size(), x.data(), below.data())) &&
               std::ranges::all_of(below, [](double share) { return share >= 0 && share <= 1; }),
           "the CDF is no probability");
    double mean = 0;
    double sd = 0;
    expect(succeeds(rareprob_problem_input_moments(created, "x", &mean, &sd)) && !(sd < 0), "the moments");
    return true;
}

}  // namespace fuzz
