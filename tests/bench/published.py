"""The kriging methods on the cases that their authors published."""

import argparse
import math
import sys
from statistics import fmean, median, stdev

import problems
from capi import Option, Study
from replicates import Experiment, coverage

# The authors' code is not public. This stand-in has their laws.
FLAWED_COMPONENT = problems.Problem(
    name="flawed-component",
    inputs=[
        ("uniform(lower,upper)", [7.5, 9]),
        ("weibull(shape,scale)", [1.8, 3.09]),
        ("lognormal(meanlog,sdlog)", [-1.516, 0.504]),
        ("normal(mean,sd)", [0, 1]),
        ("normal(mean,sd)", [0, 1]),
    ],
    correlation=[],
    g="(36.5 + 30*exp(-0.2*x4))*exp(0.15*x5) - 18*sqrt(8.25*x2/(x1*(1 + 1.464*x3**1.65)))",
    probability=6.43115e-4,
)


def bounds_sinc(library: str, method: str, calls: int, seeds: range, tightest: float = 1) -> bool:
    problem = problems.load()["sinc-toy"]
    options: dict[str, Option] = {"max_calls": calls, "confidence": 0.99}
    runs = Experiment(library, problem, method, options).repeat(seeds)
    held = fmean(run.upper_bound >= problem.probability for run in runs)
    bound = median(run.upper_bound for run in runs)
    print(
        f"sinc-toy, {method}, {calls} calls: estimate {median(run.estimate for run in runs):.2e},"
        f" 99% bound {bound:.2e} (medians); the bound holds in {held:.1%},"
        f" and is 1 in {fmean(run.upper_bound == 1 for run in runs):.1%}"
    )
    if method == "kriging_posterior":
        variances = []
        for seed in seeds[:40]:
            study = Study(library, problem, method, {"seed": seed, **options})
            study.run(problem.model())
            variances.append(study.real("posterior_variance"))
        print(f"    posterior variance {median(variances):.2e} (median of {len(variances)})")
    return held >= 0.95 and bound <= tightest


def defends(library: str, label: str, options: dict[str, Option], seeds: range, least_gain: float) -> bool:
    truth = FLAWED_COMPONENT.probability
    options = {"max_calls": 500, "design_size": 100, **options}
    runs = Experiment(library, FLAWED_COMPONENT, "kriging_defensive", options).repeat(seeds)
    errors = [run.estimate / truth - 1 for run in runs]
    standard_errors = fmean(errors) / stdev(errors) * math.sqrt(len(errors))
    gain = (1 - truth) / (500 * truth) / fmean(error**2 for error in errors)
    print(
        f"flawed component, {label}: bias {fmean(errors):+.2%} ({standard_errors:+.1f} standard errors),"
        f" variance {gain:.0f} times below Monte Carlo's, coverage {coverage(runs, truth):.1%}"
    )
    return abs(standard_errors) <= 3 and gain >= least_gain


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="path of librareprob.so")
    parser.add_argument("--seeds", type=int, default=200)
    args = parser.parse_args()
    seeds = range(1, args.seeds + 1)
    met = [
        bounds_sinc(args.library, "kriging_posterior", 100, seeds, 1.8e-3),
        bounds_sinc(args.library, "kriging_region", 100, seeds, 2.5e-3),
        bounds_sinc(args.library, "kriging_posterior", 20, seeds),
        bounds_sinc(args.library, "kriging_region", 20, seeds),
        defends(args.library, "its own epsilon", {}, seeds, 300),
        defends(args.library, "epsilon 1e-2", {"epsilon": 1e-2}, seeds, 1),
        defends(args.library, "Dubourg's weight", {"weight": "dubourg"}, seeds, 1),
        defends(args.library, "the range of x2 at 1e-3", {"ranges": [0, 1e-3, 0, 0, 0]}, seeds, 1),
        defends(args.library, "the range of x2 at 1e6", {"ranges": [0, 1e6, 0, 0, 0]}, seeds, 1),
    ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
