"""Runs one method over problems with known answers.

A problem is solved when the median relative error over the seeds is at most 10%. Coverage is the
share of runs whose 95% interval holds the truth.
"""

import argparse
import json
import math
import sys
from statistics import fmean, median

import selection
from capi import Option
from replicates import Experiment, Score, Summary


def option(text: str) -> tuple[str, Option]:
    name, value = text.split("=", 1)
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    selection.add_arguments(parser, default_seeds=40)
    parser.add_argument("--method", default="auto")
    parser.add_argument("--calls", type=int, default=20000, help="the budget of one run")
    parser.add_argument("--set", type=option, action="append", default=[], metavar="OPTION=VALUE")
    parser.add_argument("--solved", type=int, default=0, help="fail if fewer problems are solved")
    parser.add_argument("--coverage", type=float, default=0, help="fail if the pooled coverage is lower")
    parser.add_argument("--width", type=float, default=math.inf, help="fail if upper/lower is higher")
    return parser.parse_args()


def main() -> int:
    args = parse_arguments()
    # target_cov = 0 spends the whole budget, so that errors compare at equal cost.
    options = {"max_calls": args.calls, "target_cov": 0.0, **dict(args.set)}
    seeds = selection.seeds(args)
    scores = []
    held_when_given: list[bool] = []
    for name, problem in selection.chosen_problems(args).items():
        runs = Experiment(args.library, problem, args.method, options).repeat(seeds, args.jobs)
        score = Score.of(runs, problem.probability)
        scores.append(score)
        given = [run for run in runs if run.has_interval]
        held_when_given += [run.lower <= problem.probability <= run.upper for run in given]
        print(
            f"{name:28} calls {median(run.calls for run in runs):7.0f}  error {score.error:8.1%}"
            f"  coverage {score.coverage:4.0%}  upper/lower {score.width:7.2f}"
            + (f"  no interval {1 - len(given) / len(runs):4.0%}" if len(given) < len(runs) else ""),
            flush=True,
        )

    total = Summary.of(scores)
    print(
        f"{args.method}, {args.calls} calls: solved {total.solved}/{len(scores)},"
        f" median error {total.error:.1%}, coverage {total.coverage:.1%}"
        f" (worst problem {total.worst_coverage:.0%}), median upper/lower {total.width:.2f}"
    )
    if 0 < (share := len(held_when_given) / len(seeds) / len(scores)) < 1:
        print(f"{share:.1%} of the runs give an interval, and {fmean(held_when_given):.1%} of those hold")
    return int(total.solved < args.solved or total.coverage < args.coverage or total.width > args.width)


if __name__ == "__main__":
    sys.exit(main())
