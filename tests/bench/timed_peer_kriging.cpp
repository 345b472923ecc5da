// Times OpenTURNS' kriging on one thread, with a constant trend: a fit, then means and variances.
// The standard input holds the points of the data, their values, and the points to predict at.

#include <cstdio>
#include <ctime>
#include <exception>
#include <iostream>
#include <openturns/ConstantBasisFactory.hxx>
#include <openturns/KrigingAlgorithm.hxx>
#include <openturns/Log.hxx>
#include <openturns/MaternModel.hxx>
#include <openturns/PlatformInfo.hxx>
#include <openturns/SquaredExponential.hxx>
#include <openturns/TBB.hxx>
#include <string>

namespace {

OT::Sample read_sample(OT::UnsignedInteger size, OT::UnsignedInteger dimension) {
    OT::Sample sample(size, dimension);
    for (OT::UnsignedInteger i = 0; i < size; ++i)
        for (OT::UnsignedInteger j = 0; j < dimension; ++j) std::cin >> sample(i, j);
    return sample;
}

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

}  // namespace

int main(int argc, char **argv) try {
    if (argc != 6) {
        std::fputs("usage: timed_peer_kriging matern52|gaussian INPUTS POINTS TARGETS fit|fixed <NUMBERS\n",
                   stderr);
        return 2;
    }
    std::cin.exceptions(std::ios::failbit);
    const auto dimension = std::stoul(argv[2]);
    const OT::Sample x = read_sample(std::stoul(argv[3]), dimension);
    const OT::Sample y = read_sample(x.getSize(), 1);
    const OT::Sample targets = read_sample(std::stoul(argv[4]), dimension);

    OT::TBB::SetThreadsNumber(1);
    OT::Log::Show(OT::Log::ERROR);
    const OT::Point start(dimension, 1.0);
    const OT::CovarianceModel kernel = std::string(argv[1]) == "gaussian"
                                           ? OT::CovarianceModel(OT::SquaredExponential(start))
                                           : OT::CovarianceModel(OT::MaternModel(start, 2.5));
    const double before_fit = processor_seconds();
    OT::KrigingAlgorithm algorithm(x, y, kernel, OT::ConstantBasisFactory(dimension).build());
    // By default no range may pass twice its input's extent, which would cost it much of the likelihood.
    algorithm.setOptimizationBounds({OT::Point(dimension, 1e-2), OT::Point(dimension, 1e2)});
    algorithm.setOptimizeParameters(std::string(argv[5]) == "fit");
    algorithm.run();
    const OT::KrigingResult result = algorithm.getResult();
    const double before_prediction = processor_seconds();
    const OT::Sample means = result.getConditionalMean(targets);
    const OT::Sample variances = result.getConditionalMarginalVariance(targets);
    const double end = processor_seconds();

    std::printf(R"({"fit": %.9g, "prediction": %.9g, "mean": %.17g, "version": "%s", "ranges": [)",
                before_prediction - before_fit, end - before_prediction, means(0, 0),
                OT::PlatformInfo::GetVersion().c_str());
    const OT::Point ranges = result.getCovarianceModel().getScale();
    for (OT::UnsignedInteger j = 0; j < dimension; ++j) std::printf("%s%.17g", j == 0 ? "" : ", ", ranges[j]);
    std::puts("]}");
    return 0;
} catch (const std::exception &error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
