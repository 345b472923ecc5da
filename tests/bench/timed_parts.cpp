// Times alone each step that a call of the workload cannot do without, on points that stay in the cache.
// Prints nanoseconds for each point, as JSON.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <limits>
#include <vector>

#include "numeric/philox.hpp"
#include "numeric/vector_quantiles.hpp"
#include "workload.h"

namespace {

constexpr std::size_t rows = 192;

// Lowers `best` to the time of the step for each point, if that is less.
template <class Step>
void time_step(double &best, const Step &step) {
    constexpr int repeats = 10;
    const auto start = std::chrono::steady_clock::now();
    for (int i = 0; i < repeats; ++i) step();
    const std::chrono::duration<double, std::nano> taken = std::chrono::steady_clock::now() - start;
    best = std::min(best, taken.count() / repeats / rows);
}

void model(std::span<const double> x, std::span<double> y) {
    sum_each_point(std::ssize(y), std::ssize(x) / std::ssize(y), x.data(), y.data());
}

}  // namespace

int main() {
    using namespace rareprob;
    constexpr std::size_t inputs = 10;
    std::vector<double> x(rows * inputs);
    std::vector<double> y(rows);
    auto *volatile called = model;  // as the library calls it: not inlined
    double bits = std::numeric_limits<double>::infinity();
    double normals = bits;
    double sum = bits;
    double inverted = bits;
    // Many runs, each too short to be interrupted.
    for (int run = 0; run < 2000; ++run) {
        // The 64 bits of one uniform number make two normal ones.
        time_step(bits, [&] { philox_uniforms(1, 0, std::span(x).first(x.size() / 2)); });
        time_step(normals, [&] { philox_normals(1, 0, x); });
        time_step(sum, [&] { called(x, y); });
        time_step(inverted, [&] {
            philox_uniforms(1, 0, x);
            normal_quantiles(x);
        });
    }
    std::printf(R"({"bits": %.3f, "box_muller": %.3f, "model": %.3f, "quantile": %.3f})"
                "\n",
                bits, normals - bits, sum, inverted - 2 * bits);
    return 0;
}
