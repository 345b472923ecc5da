"""The options that all scorecards share: which problems, in what disguise, over which seeds."""

import argparse
import math
import sys
from pathlib import Path

import problems
from disguise import Disguise

SETS = {"published": problems.PUBLISHED, "held_out": problems.HELD_OUT}


def count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def factor(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError("must be positive and finite")
    return float(text)


def problem_file(text: str) -> Path:
    path = SETS.get(text, Path(text))
    if not path.is_file():
        raise argparse.ArgumentTypeError(f"no file {path}")
    return path


def add_arguments(parser: argparse.ArgumentParser, default_seeds: int) -> None:
    add = parser.add_argument
    add("library", help="path of librareprob.so")
    add("--seeds", type=count, default=default_seeds)
    add("--first-seed", type=int, default=1)
    add("--jobs", type=count, help="processes that run at once; by default, one for each core")
    add("--problems", type=problem_file, default="published", help=f"{', '.join(SETS)} or a file")
    add("--only", nargs="+", metavar="NAME")
    add("--factor", type=factor, default=1.0, help="multiply the output by this")
    add("--shift", type=float, default=0.0, help="then add this to the output and to its threshold")
    add("--reorder", type=int, metavar="SEED", help="permute the inputs")


def seeds(args: argparse.Namespace) -> range:
    return range(args.first_seed, args.first_seed + args.seeds)


def disguise(args: argparse.Namespace) -> Disguise:
    return Disguise(args.factor, args.shift, args.reorder)


def chosen_problems(args: argparse.Namespace) -> dict[str, problems.Problem]:
    known = problems.load(args.problems)
    if unknown := set(args.only or []) - set(known):
        sys.exit(f"No problem {', '.join(sorted(unknown))}. There are: {', '.join(known)}")
    return {name: disguise(args).apply(known[name]) for name in args.only or known}
