"""Repeats a study over seeds, and scores the answers against the truth."""

import math
import sys
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from capi import Option, RefusedError, Study
from problems import Problem

SOLVED_ERROR = 0.10


@dataclass(frozen=True)
class Run:
    """A run that was refused keeps these defaults, and so counts as wrong and as not covered."""

    calls: int = 0
    estimate: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    upper_bound: float = math.nan
    seconds: float = 0.0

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
        # Processor time, which other programs on the machine hardly change.
        start = time.process_time()
        try:
            study = Study(self.library, self.problem, self.method, {"seed": seed, **self.options})
            with np.errstate(all="ignore"):
                calls = study.run(self.problem.model())
            estimate, lower, upper, bound = map(study.real, ("probability", "lower", "upper", "upper_bound"))
            return Run(calls, estimate, lower, upper, bound, time.process_time() - start)
        except RefusedError as refusal:
            print(f"{self.problem.name}, seed {seed}: {refusal}", file=sys.stderr)
            return Run()

    def repeat(self, seeds: range, jobs: int | None = None) -> list[Run]:
        return repeat(self.run, seeds, jobs)


def repeat(run: Callable[[int], Run], seeds: range, jobs: int | None) -> list[Run]:
    """In that many processes; by default, one for each core."""
    with ProcessPoolExecutor(jobs) as pool:
        return list(pool.map(run, seeds))


def coverage(runs: Sequence[Run], truth: float) -> float:
    return fmean(run.lower <= truth <= run.upper for run in runs)


def median_error(runs: Sequence[Run], truth: float) -> float:
    return median(math.inf if math.isnan(run.estimate) else abs(run.estimate / truth - 1) for run in runs)


def median_width(runs: Sequence[Run]) -> float:
    """upper/lower: it keeps a wide interval from passing for a good one."""
    return median(run.upper / run.lower if run.lower > 0 else math.inf for run in runs)


@dataclass(frozen=True)
class Score:
    """Of one method on one problem."""

    error: float
    coverage: float
    width: float
    seconds: float

    @staticmethod
    def of(runs: Sequence[Run], truth: float) -> "Score":
        seconds = fmean(run.seconds for run in runs)
        return Score(median_error(runs, truth), coverage(runs, truth), median_width(runs), seconds)


@dataclass(frozen=True)
class Summary:
    """Of one method on several problems."""

    solved: int
    error: float
    coverage: float
    worst_coverage: float
    width: float
    seconds: float

    @staticmethod
    def of(scores: Collection[Score]) -> "Summary":
        return Summary(
            solved=sum(score.error <= SOLVED_ERROR for score in scores),
            error=median(score.error for score in scores),
            coverage=fmean(score.coverage for score in scores),
            worst_coverage=min(score.coverage for score in scores),
            width=median(score.width for score in scores),
            seconds=fmean(score.seconds for score in scores),
        )
