"""Times one run of OpenTURNS on the workload of workload.h, and prints the same JSON as timed_study.c.

The model is a formula that OpenTURNS compiles, so no Python runs while the clock does.
"""

import argparse
import json
import re
import time
from pathlib import Path
from typing import Any

import openturns as ot  # type: ignore[import-not-found, import-untyped, unused-ignore]

from peer import VERSION

WORKLOAD = Path(__file__).with_name("workload.h")


def joint_law(laws: str, inputs: int) -> Any:
    if laws == "normal":
        return ot.Normal(inputs)  # faster than a product of marginals
    given = {
        name: float(value) for name, value in re.findall(r"#define (\w+) ([\d.]+)", WORKLOAD.read_text())
    }
    mix = [
        ot.LogNormal(given["LOGNORMAL_MEANLOG"], given["LOGNORMAL_SDLOG"]),
        ot.Gumbel(given["GUMBEL_SCALE"], given["GUMBEL_LOCATION"]),
        ot.WeibullMin(given["WEIBULL_SCALE"], given["WEIBULL_SHAPE"]),
    ]
    return ot.JointDistribution([mix[j % len(mix)] for j in range(inputs)])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("method", choices=["monte_carlo", "subset", "model"], help="model: the model alone")
    parser.add_argument("laws", choices=["normal", "mixed"])
    parser.add_argument("inputs", type=int)
    parser.add_argument("threshold", type=float)
    parser.add_argument("size", type=int, help="of the sample, or of each level")
    parser.add_argument("block", type=int)
    args = parser.parse_args()

    ot.TBB.SetThreadsNumber(1)
    names = [f"x{j}" for j in range(args.inputs)]
    model = ot.SymbolicFunction(names, ["+".join(names)])
    law = joint_law(args.laws, args.inputs)
    points = law.getSample(args.block)
    model(points)  # compiles it
    event = ot.ThresholdEvent(
        ot.CompositeRandomVector(model, ot.RandomVector(law)), ot.Greater(), args.threshold
    )
    if args.method == "subset":
        algorithm = ot.SubsetSampling(event)
    else:
        algorithm = ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())
        algorithm.setMaximumCoefficientOfVariation(0)
    blocks = args.size // args.block
    algorithm.setBlockSize(args.block)
    algorithm.setMaximumOuterSampling(blocks)
    algorithm.setConvergenceStrategy(ot.Null())

    start, processor_start = time.perf_counter(), time.process_time()
    if args.method == "model":
        for _ in range(blocks):
            model(points)
    else:
        algorithm.run()
    times = {
        "seconds": time.perf_counter() - start,
        "processor_seconds": time.process_time() - processor_start,
    }
    result = algorithm.getResult()
    calls = args.block * (blocks if args.method == "model" else result.getOuterSampling())
    print(
        json.dumps({**times, "calls": calls, "estimate": result.getProbabilityEstimate(), "version": VERSION})
    )


if __name__ == "__main__":
    main()
