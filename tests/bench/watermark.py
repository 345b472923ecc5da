"""Bias, spread and coverage of last_particle on `watermark` (Guyader, Hengartner and Matzner-Lober)."""

import argparse
import math
import sys

import numpy as np

import problems
from replicates import Experiment, coverage
from targets import Targets

PARTICLES = 100


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="path of librareprob.so")
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=1)
    args = parser.parse_args()

    problem = problems.load()["watermark"]
    truth = problem.probability
    options = {"particles": PARTICLES, "max_calls": 100_000}
    seeds = range(args.first_seed, args.first_seed + args.seeds)
    targets = Targets()
    print(f"last_particle on watermark (p = {truth}), {PARTICLES} particles, {len(seeds)} seeds")

    runs = Experiment(args.library, problem, "last_particle", options).repeat(seeds)
    ratios = np.array([run.estimate / truth for run in runs])
    spread = float(ratios.std(ddof=1))
    bias = float(ratios.mean() - 1)
    standard_errors = bias / (spread / math.sqrt(len(runs)))
    ideal = math.sqrt(truth ** (-1 / PARTICLES) - 1)
    covered = coverage(runs, truth)
    print(f"  calls {min(run.calls for run in runs)} to {max(run.calls for run in runs)}")
    targets.report(
        f"bias {bias:+.1%}, or {standard_errors:+.2f} standard errors", "within 3", abs(standard_errors) <= 3
    )
    targets.report(f"relative spread {spread:.3f} (ideal {ideal:.3f})", "at most 0.62", spread <= 0.62)
    targets.report(f"coverage {covered:.1%}", "at least 92%", covered >= 0.92)

    # The event is g <= 0, so the quantile of its probability is 0.
    covered = coverage(Experiment(args.library, problem, "last_particle", options, truth).repeat(seeds), 0)
    targets.report(f"coverage of the quantile {covered:.1%}", "at least 92%", covered >= 0.92)
    return int(targets.missed)


if __name__ == "__main__":
    sys.exit(main())
