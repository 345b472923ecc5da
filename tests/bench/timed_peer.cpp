// Times one run of OpenTURNS at its best: a compiled model over whole samples, on one thread.
// Prints the same JSON as timed_study.c.

#include <chrono>
#include <cstdio>
#include <exception>
#include <openturns/ComposedDistribution.hxx>
#include <openturns/CompositeRandomVector.hxx>
#include <openturns/Greater.hxx>
#include <openturns/Gumbel.hxx>
#include <openturns/LogNormal.hxx>
#include <openturns/MonteCarloExperiment.hxx>
#include <openturns/Normal.hxx>
#include <openturns/Null.hxx>
#include <openturns/PlatformInfo.hxx>
#include <openturns/ProbabilitySimulationAlgorithm.hxx>
#include <openturns/SubsetSampling.hxx>
#include <openturns/TBB.hxx>
#include <openturns/ThresholdEvent.hxx>
#include <openturns/WeibullMin.hxx>
#include <string>
#include <vector>

#include "workload.h"

namespace {

class Sum : public OT::EvaluationImplementation {
public:
    Sum(OT::UnsignedInteger dimension, int64_t &calls) : dimension_(dimension), calls_(&calls) {
        setCheckOutput(false);
    }
    Sum *clone() const override { return new Sum(*this); }
    OT::UnsignedInteger getInputDimension() const override { return dimension_; }
    OT::UnsignedInteger getOutputDimension() const override { return 1; }

    using OT::EvaluationImplementation::operator();
    OT::Point operator()(const OT::Point &x) const override {
        OT::Point y(1);
        evaluate(1, x.data(), &y[0]);
        return y;
    }
    OT::Sample operator()(const OT::Sample &x) const override {
        OT::Sample y(x.getSize(), 1);
        evaluate(static_cast<int64_t>(x.getSize()), x.data(), &y(0, 0));
        return y;
    }

private:
    void evaluate(int64_t count, const double *x, double *y) const {
        sum_each_point(count, static_cast<int64_t>(dimension_), x, y);
        *calls_ += count;
    }

    OT::UnsignedInteger dimension_;
    int64_t *calls_;  // shared by the clones
};

OT::Distribution joint_law(const std::string &laws, OT::UnsignedInteger dimension) {
    if (laws == "normal") return OT::Normal(dimension);  // faster than a product of marginals
    const std::vector<OT::Distribution> mix = {OT::LogNormal(LOGNORMAL_MEANLOG, LOGNORMAL_SDLOG),
                                               OT::Gumbel(GUMBEL_SCALE, GUMBEL_LOCATION),
                                               OT::WeibullMin(WEIBULL_SCALE, WEIBULL_SHAPE)};
    OT::Collection<OT::Distribution> marginals;
    for (OT::UnsignedInteger j = 0; j < dimension; ++j) marginals.add(mix[j % mix.size()]);
    return OT::ComposedDistribution(marginals);
}

void time_run(OT::EventSimulation &algorithm, OT::UnsignedInteger size, OT::UnsignedInteger block,
              const int64_t &calls) {
    algorithm.setBlockSize(block);
    algorithm.setMaximumOuterSampling(size / block);
    algorithm.setConvergenceStrategy(OT::Null());

    const auto start = std::chrono::steady_clock::now();
    algorithm.run();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;

    std::printf(R"({"seconds": %.9g, "calls": %lld, "estimate": %.17g, "version": "%s"})"
                "\n",
                elapsed.count(), static_cast<long long>(calls),
                algorithm.getResult().getProbabilityEstimate(), OT::PlatformInfo::GetVersion().c_str());
}

}  // namespace

int main(int argc, char **argv) try {
    if (argc != 7) {
        std::fputs("usage: timed_peer monte_carlo|subset normal|mixed INPUTS THRESHOLD SIZE BLOCK\n", stderr);
        return 2;
    }
    const std::string method = argv[1];
    const auto dimension = std::stoul(argv[3]);
    const auto size = std::stoul(argv[5]);  // of the sample, or of each level
    const auto block = std::stoul(argv[6]);

    OT::TBB::SetThreadsNumber(1);
    int64_t calls = 0;
    const OT::CompositeRandomVector output(OT::Function(Sum(dimension, calls)),
                                           OT::RandomVector(joint_law(argv[2], dimension)));
    const OT::ThresholdEvent event(output, OT::Greater(), std::stod(argv[4]));
    if (method == "subset") {
        OT::SubsetSampling algorithm(event);
        time_run(algorithm, size, block, calls);
    } else {
        OT::ProbabilitySimulationAlgorithm algorithm(event, OT::MonteCarloExperiment());
        algorithm.setMaximumCoefficientOfVariation(0);
        time_run(algorithm, size, block, calls);
    }
    return 0;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
