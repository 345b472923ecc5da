"""Runs one method over problems with known answers.

A problem is solved when the median relative error over the seeds is at most 10%. Coverage is the
share of runs whose 95% interval holds the truth.
"""

import argparse
import json
import math
import sys
from pathlib import Path
from statistics import fmean, median

import problems
from capi import Option
from replicates import Experiment, coverage, median_error, median_width

SOLVED_ERROR = 0.10


def option(text: str) -> tuple[str, Option]:
    name, value = text.split("=", 1)
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="path of librareprob.so")
    parser.add_argument("--method", default="auto")
    parser.add_argument("--calls", type=int, default=20000, help="the budget of one run")
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--problems", type=Path, default=problems.PUBLISHED)
    parser.add_argument("--only", nargs="+", metavar="NAME")
    parser.add_argument("--set", type=option, action="append", default=[], metavar="OPTION=VALUE")
    parser.add_argument("--solved", type=int, default=0, help="fail if fewer problems are solved")
    parser.add_argument("--coverage", type=float, default=0, help="fail if the pooled coverage is lower")
    parser.add_argument("--width", type=float, default=math.inf, help="fail if upper/lower is higher")
    return parser.parse_args()


def main() -> int:
    args = parse_arguments()
    known = problems.load(args.problems)
    if unknown := set(args.only or []) - set(known):
        sys.exit(f"No problem {', '.join(sorted(unknown))}. There are: {', '.join(known)}")

    # target_cov = 0 spends the whole budget, so that errors compare at equal cost.
    options = {"max_calls": args.calls, "target_cov": 0.0, **dict(args.set)}
    seeds = range(args.first_seed, args.first_seed + args.seeds)
    errors, coverages, widths = [], [], []
    held_when_given: list[bool] = []
    for name in args.only or known:
        problem = known[name]
        runs = Experiment(args.library, problem, args.method, options).repeat(seeds)
        errors.append(median_error(runs, problem.probability))
        coverages.append(coverage(runs, problem.probability))
        widths.append(median_width(runs))
        given = [run for run in runs if run.has_interval]
        held_when_given += [run.lower <= problem.probability <= run.upper for run in given]
        print(
            f"{name:28} calls {median(run.calls for run in runs):7.0f}  error {errors[-1]:8.1%}"
            f"  coverage {coverages[-1]:4.0%}  upper/lower {widths[-1]:7.2f}"
            + (f"  no interval {1 - len(given) / len(runs):4.0%}" if len(given) < len(runs) else ""),
            flush=True,
        )

    solved = sum(error <= SOLVED_ERROR for error in errors)
    print(
        f"{args.method}, {args.calls} calls: solved {solved}/{len(errors)},"
        f" median error {median(errors):.1%}, coverage {fmean(coverages):.1%}"
        f" (worst problem {min(coverages):.0%}), median upper/lower {median(widths):.2f}"
    )
    if 0 < (share := len(held_when_given) / len(seeds) / len(errors)) < 1:
        print(f"{share:.1%} of the runs give an interval, and {fmean(held_when_given):.1%} of those hold")
    return int(solved < args.solved or fmean(coverages) < args.coverage or median(widths) > args.width)


if __name__ == "__main__":
    sys.exit(main())
