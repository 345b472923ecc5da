"""Repeats a study over seeds, and scores the answers against the truth."""

import math
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from capi import Option, RefusedError, Study
from problems import Problem


@dataclass(frozen=True)
class Run:
    """A run that was refused keeps these defaults, and so counts as wrong and as not covered."""

    calls: int = 0
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    upper_bound: float = math.nan

    @property
    def has_interval(self) -> bool:
        return (self.lower, self.upper) != (0, 1)


@dataclass(frozen=True)
class Experiment:
    library: str
    problem: Problem
    method: str
    options: Mapping[str, Option]

    def run(self, seed: int) -> Run:
        try:
            study = Study(self.library, self.problem, self.method, {"seed": seed, **self.options})
            with np.errstate(all="ignore"):
                calls = study.run(self.problem.model())
            return Run(calls, *map(study.real, ("probability", "lower", "upper", "upper_bound")))
        except RefusedError as refusal:
            print(f"{self.problem.name}, seed {seed}: {refusal}", file=sys.stderr)
            return Run()

    def repeat(self, seeds: range) -> list[Run]:
        with ProcessPoolExecutor() as pool:
            return list(pool.map(self.run, seeds))


def coverage(runs: Sequence[Run], truth: float) -> float:
    return fmean(run.lower <= truth <= run.upper for run in runs)


def median_error(runs: Sequence[Run], truth: float) -> float:
    return median(math.inf if math.isnan(run.estimate) else abs(run.estimate / truth - 1) for run in runs)


def median_width(runs: Sequence[Run]) -> float:
    """upper/lower: it keeps a wide interval from passing for a good one."""
    return median(run.upper / run.lower if run.lower > 0 else math.inf for run in runs)
