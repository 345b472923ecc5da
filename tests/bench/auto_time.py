"""The own time and memory of `auto`, on one thread, with a trivial model (timed_study.c)."""

import argparse
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

from cost import Benchmark, Workload, close, normal_sum

# The aim at 200 calls is about 2 s.
MOST_SECONDS = {200: 2.5, 20_000: 20}
MANY_CALLS, MOST_RATIO, MOST_MEGABYTES = 10_000_000, 3, 500
MODELS = ["linear", "curved"]


def time_alone(benchmark: Benchmark, label: str, work: Workload, calls: int) -> None:
    (run,) = benchmark.best([benchmark.ours(work, max_calls=calls, target_cov=0, threads=1)])
    benchmark.report(
        f"{label} {run.seconds:6.2f} s for {run.calls} calls, p = {run.estimate:.2e}",
        f"at most {MOST_SECONDS[calls]} s",
        run.seconds <= MOST_SECONDS[calls],
    )


def time_beside_subset(benchmark: Benchmark, label: str, work: Workload, calls: int) -> None:
    both = work, replace(work, method="subset")
    run, subset = benchmark.best(
        [benchmark.ours(one, max_calls=calls, target_cov=0, threads=1) for one in both]
    )
    if not close(run.estimate, subset.estimate, 1.2):
        sys.exit(f"{label} the answers differ, {run.estimate:.3g} and {subset.estimate:.3g}")
    ratio = run.seconds / subset.seconds
    benchmark.report(
        f"{label} {run.seconds:6.2f} s for {run.calls} calls, subset {subset.seconds:.2f} s:"
        f" {ratio:.1f} times; {run.megabytes:.0f} MB",
        f"at most {MOST_RATIO} times, and under {MOST_MEGABYTES} MB",
        ratio <= MOST_RATIO and 0 < run.megabytes < MOST_MEGABYTES,
    )


def main() -> int:
    budgets = [*MOST_SECONDS, MANY_CALLS]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder of timed_study")
    parser.add_argument("--calls", type=int, nargs="+", choices=budgets, default=budgets)
    parser.add_argument("--inputs", type=int, nargs="+", default=[2, 6, 10])
    parser.add_argument("--models", nargs="+", choices=MODELS, default=MODELS)
    parser.add_argument("--method", default="auto", help="time another method in its place")
    parser.add_argument("--repeats", type=int, default=1, help="times are the best of this many runs")
    args = parser.parse_args()
    benchmark = Benchmark(args.programs, args.repeats)
    for calls in args.calls:
        print(f"Own time of {args.method} with a budget of {calls:,} calls")
        time = time_beside_subset if calls == MANY_CALLS else time_alone
        for inputs, model in product(args.inputs, args.models):
            work = replace(normal_sum(args.method, 1e-4, inputs), model=model)
            time(benchmark, f"{inputs:2} inputs, {model}:", work, calls)
    return int(benchmark.missed)


if __name__ == "__main__":
    sys.exit(main())
