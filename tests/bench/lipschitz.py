"""The bounds of `lipschitz` on its authors' problems, and how its own cost grows with the calls."""

import argparse
import sys
from pathlib import Path

import problems
from capi import Study
from cost import Benchmark, measure, normal_sum


def bounds(library: str, name: str, constant: float, calls: int) -> tuple[float, float]:
    problem = problems.load()[name]
    study = Study(library, problem, "lipschitz", {"lipschitz_constant": constant, "max_calls": calls})
    study.run(problem.model())
    lower, upper = study.real("lower"), study.real("upper")
    # The problem's probability is given to six digits.
    if not lower * (1 - 5e-6) <= problem.probability <= upper * (1 + 5e-6):
        sys.exit(f"{name}: {problem.probability} is not in [{lower}, {upper}]")
    return lower, upper


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="path of librareprob.so")
    parser.add_argument("programs", type=Path, help="the folder of timed_study")
    args = parser.parse_args()
    benchmark = Benchmark(args.programs, 1)

    print("Bounds")
    lower, upper = bounds(args.library, "lipschitz-1d", 1.61, 35)
    benchmark.report(
        f"lipschitz-1d, 35 calls: a gap of {upper - lower:.1e}", "at most 1e-7", upper - lower <= 1e-7
    )
    lower, upper = bounds(args.library, "sinc-toy", 0.873, 5000)
    benchmark.report(f"sinc-toy, 5,000 calls: [{lower:.2e}, {upper:.2e}]", "up to 7.4e-4", upper <= 7.4e-4)

    print("Time and peak memory on the sum of 2 normal inputs, with twice the least constant")
    work = normal_sum("lipschitz", 1e-3, inputs=2)
    short, long = (
        measure(benchmark.ours(work, lipschitz_constant=4, max_calls=calls)) for calls in (1e5, 1e6)
    )
    for unit, before, after in (("s", short.seconds, long.seconds), ("MB", short.megabytes, long.megabytes)):
        benchmark.report(
            f"{before:.1f} {unit} at {short.calls} calls, {after:.1f} at {long.calls}: "
            f"{after / before:.1f} times",
            "about 10; at most 13",
            after <= 13 * before,
        )
    return int(benchmark.missed)


if __name__ == "__main__":
    sys.exit(main())
