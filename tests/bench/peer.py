"""Runs OpenTURNS on a problem, so that it can be scored like the library.

It gets the benefit of the doubt: the size of its levels is tuned from the true probability, and it may
spend up to twice the budget. A run that fails or spends more is wrong and not covered.
"""

import io
import math
import time
from collections.abc import Callable
from contextlib import redirect_stderr
from dataclasses import dataclass
from typing import Any

import numpy as np
import openturns as ot  # type: ignore[import-not-found, import-untyped, unused-ignore]

from problems import Points, Problem
from replicates import Run

VERSION: str = ot.__version__
ot.Log.Show(ot.Log.NONE)

# Sampling needs only a rough design point. At 1e-3, 9 searches of 33 fail within 400 calls, against 6.
ROUGH_TOLERANCE = 1e-2
# Widens each interval, as a share of the estimate. On a flat boundary line sampling's has no width.
ROUNDING = 1e-3

LAWS = {
    "normal(mean,sd)": ot.Normal,
    "normal(mean,sd,lower)": lambda mean, sd, lower: above(ot.Normal(mean, sd), lower),
    "normal(mean,sd,lower,upper)": lambda mean, sd, *ends: ot.TruncatedDistribution(
        ot.Normal(mean, sd), ot.Interval(*ends)
    ),
    "lognormal(mean,sd)": lambda mean, sd: ot.LogNormalMuSigma(mean, sd).getDistribution(),
    "lognormal(meanlog,sdlog)": ot.LogNormal,
    "uniform(lower,upper)": ot.Uniform,
    "triangular(lower,mode,upper)": ot.Triangular,
    "exponential(rate)": ot.Exponential,
    "weibull(shape,scale)": lambda shape, scale: ot.WeibullMin(scale, shape),
    "rayleigh(scale)": ot.Rayleigh,
    "gumbel(mean,sd)": lambda mean, sd: ot.GumbelMuSigma(mean, sd).getDistribution(),
    "gumbel(location,scale)": lambda location, scale: ot.Gumbel(scale, location),
    "gumbel(location,scale,lower)": lambda location, scale, lower: above(ot.Gumbel(scale, location), lower),
    "gamma(shape,rate)": ot.Gamma,
    "beta(alpha,beta,lower,upper)": ot.Beta,
    "logistic(location,scale)": ot.Logistic,
}


def above(law: Any, lower: float) -> Any:
    return ot.TruncatedDistribution(law, lower, ot.TruncatedDistribution.LOWER)


def joint_law(problem: Problem) -> Any:
    laws = [LAWS[law](*map(float, parameters)) for law, parameters in problem.inputs]
    if problem.correlation:
        return ot.JointDistribution(laws, ot.NormalCopula(ot.CorrelationMatrix(problem.correlation)))
    return ot.JointDistribution(laws)


class CountedEvent:
    """The problem's event, with a model that counts its calls and refuses those past `most_calls`."""

    def __init__(self, problem: Problem, most_calls: int) -> None:
        self.problem, self.most_calls, self.calls = problem, most_calls, 0
        self._model = problem.model()
        self.law = joint_law(problem)
        self.sds = np.array(self.law.getStandardDeviation())
        g = self.g = ot.PythonFunction(len(self.sds), 1, func_sample=self._evaluate)
        # One-sided differences cost half the calls of its default.
        g.setGradient(ot.NonCenteredFiniteDifferenceGradient(1e-5 * self.sds, g.getEvaluation()))
        g.setHessian(ot.CenteredFiniteDifferenceHessian(1e-4 * self.sds, g.getEvaluation()))
        self.event = event_of(g, self.law, problem.threshold)

    def _evaluate(self, sample: Any) -> Points:
        x = np.array(sample)
        self.calls += len(x)
        if self.calls > self.most_calls:
            raise RuntimeError("over budget")
        with np.errstate(all="ignore"):
            return self._model(x)[:, None]


def event_of(g: Any, law: Any, threshold: float) -> Any:
    return ot.ThresholdEvent(ot.CompositeRandomVector(g, ot.RandomVector(law)), ot.LessOrEqual(), threshold)


def with_tolerance(solver: Any, tolerance: float) -> Any:
    for kind in ("Absolute", "Relative", "Residual", "Constraint"):
        getattr(solver, f"setMaximum{kind}Error")(tolerance)
    # A search that ends at its limit of steps still gives its last point.
    solver.setCheckStatus(False)
    return solver


def form(counted: CountedEvent, tolerance: float) -> Any:
    """Abdo and Rackwitz's search, from the inputs' means."""
    solver = with_tolerance(ot.AbdoRackwitz(), tolerance)
    solver.setStartingPoint(counted.law.getMean())
    algorithm = ot.FORM(solver, counted.event)
    algorithm.run()
    return algorithm.getResult()


def in_blocks(algorithm: Any, blocks: int, size: int) -> Any:
    algorithm.setMaximumOuterSampling(blocks)
    algorithm.setBlockSize(max(1, size // blocks))
    return algorithm


def subset(counted: CountedEvent, budget: int) -> Any:
    # A chain moves on only between blocks, so its ten steps need ten blocks.
    levels = math.ceil(-math.log10(counted.problem.probability))
    return in_blocks(ot.SubsetSampling(counted.event), 10, budget // levels)


def form_importance_sampling(counted: CountedEvent, budget: int) -> Any:
    algorithm = ot.PostAnalyticalImportanceSampling(form(counted, ROUGH_TOLERANCE))
    return in_blocks(algorithm, 1, max(10, budget - counted.calls))


def line_sampling(counted: CountedEvent, budget: int) -> Any:
    """As in its manual's example, but with the cheapest search for a root, which solves more problems."""
    roots = ot.RiskyAndFast(ot.Brent(1e-3, 1e-3, 1e-3, 5))
    direction = form(counted, ROUGH_TOLERANCE).getStandardSpaceDesignPoint()
    algorithm = ot.LineSampling(counted.event, direction, roots)
    algorithm.setAdaptiveImportantDirection(False)
    # Only the budget stops it.
    algorithm.setMaximumOuterSampling(budget)
    algorithm.setMaximumCoefficientOfVariation(-1)
    algorithm.setMaximumStandardDeviation(-1)
    algorithm.setStopCallback(lambda: counted.calls >= budget)
    return algorithm


def cross_entropy(counted: CountedEvent, budget: int) -> Any:
    algorithm = ot.StandardSpaceCrossEntropyImportanceSampling(counted.event)
    levels = math.ceil(math.log(counted.problem.probability, algorithm.getQuantileLevel()))
    return in_blocks(algorithm, 1, max(10, budget // levels))


METHODS: dict[str, Callable[[CountedEvent, int], Any]] = {
    "subset": subset,
    "form_is": form_importance_sampling,
    "line_sampling": line_sampling,
    "cross_entropy": cross_entropy,
}


@dataclass(frozen=True)
class PeerExperiment:
    problem: Problem
    method: str
    budget: int

    def run(self, seed: int) -> Run:
        start = time.process_time()
        ot.RandomGenerator.SetSeed(seed)
        counted = CountedEvent(self.problem, 2 * self.budget)
        try:
            # OpenTURNS prints a traceback for each run that is cut off.
            with redirect_stderr(io.StringIO()):
                algorithm = METHODS[self.method](counted, self.budget)
                algorithm.run()
            result = algorithm.getResult()
            estimate, half = result.getProbabilityEstimate(), result.getConfidenceLength(0.95) / 2
        except Exception:  # Its failures arrive as several unrelated types.
            return Run()
        half += ROUNDING * estimate
        seconds = time.process_time() - start
        return Run(counted.calls, estimate, estimate - half, estimate + half, seconds=seconds)
