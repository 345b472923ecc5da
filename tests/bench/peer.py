"""Runs OpenTURNS on a problem, so that it can be scored like the library.

It gets the benefit of the doubt: the size of its subset samples is tuned from the true probability,
and it may spend up to twice the budget. A run that fails or spends more is wrong and not covered.
"""

import io
import math
import time
from contextlib import redirect_stderr
from dataclasses import dataclass
from typing import Any

import numpy as np
import openturns as ot  # type: ignore[import-not-found, import-untyped, unused-ignore]

from problems import Points, Problem
from replicates import Run

VERSION: str = ot.__version__
ot.Log.Show(ot.Log.NONE)

LAWS = {
    "normal(mean,sd)": ot.Normal,
    "normal(mean,sd,lower)": lambda mean, sd, lower: above(ot.Normal(mean, sd), lower),
    "normal(mean,sd,lower,upper)": lambda mean, sd, *ends: ot.TruncatedDistribution(
        ot.Normal(mean, sd), *ends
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
    # Renamed in OpenTURNS 1.23.
    joint = getattr(ot, "JointDistribution", None) or ot.ComposedDistribution
    if problem.correlation:
        return joint(laws, ot.NormalCopula(ot.CorrelationMatrix(problem.correlation)))
    return joint(laws)


class CountedModel:
    def __init__(self, problem: Problem, most_calls: int) -> None:
        self.model, self.most_calls = problem.model(), most_calls
        self.calls = 0

    def evaluate(self, sample: Any) -> Points:
        x = np.array(sample)
        self.calls += len(x)
        if self.calls > self.most_calls:
            raise RuntimeError("over budget")
        with np.errstate(all="ignore"):
            return self.model(x)[:, None]


def importance_sampling_at_design_point(event: Any, start: Any) -> Any:
    solver = ot.AbdoRackwitz()
    for kind in ("Absolute", "Relative", "Residual", "Constraint"):
        getattr(solver, f"setMaximum{kind}Error")(1e-3)
    form = ot.FORM(solver, event, start)
    form.run()
    return ot.PostAnalyticalImportanceSampling(form.getResult())


@dataclass(frozen=True)
class PeerExperiment:
    problem: Problem
    method: str  # subset or form_is
    budget: int

    def run(self, seed: int) -> Run:
        # OpenTURNS prints a traceback for each run that is cut off.
        with redirect_stderr(io.StringIO()):
            return self._run(seed)

    def _run(self, seed: int) -> Run:
        start = time.process_time()
        ot.RandomGenerator.SetSeed(seed)
        law, model = joint_law(self.problem), CountedModel(self.problem, 2 * self.budget)
        g = ot.PythonFunction(law.getDimension(), 1, func_sample=model.evaluate)
        # One-sided differences cost half the calls of its default.
        steps = 1e-5 * np.array(law.getStandardDeviation())
        g.setGradient(ot.NonCenteredFiniteDifferenceGradient(steps, g.getEvaluation()))
        output = ot.CompositeRandomVector(g, ot.RandomVector(law))
        event = ot.ThresholdEvent(output, ot.LessOrEqual(), self.problem.threshold)
        try:
            if self.method == "subset":
                algorithm = ot.SubsetSampling(event)
                levels = math.ceil(-math.log10(self.problem.probability))
                size = self.budget // levels // 10 * 10
            else:
                algorithm = importance_sampling_at_design_point(event, law.getMean())
                size = self.budget - model.calls
            algorithm.setBlockSize(max(10, size))
            algorithm.setMaximumOuterSampling(1)
            algorithm.run()
        except Exception:  # Its failures arrive as several unrelated types.
            return Run()
        result = algorithm.getResult()
        estimate, half = result.getProbabilityEstimate(), result.getConfidenceLength(0.95) / 2
        seconds = time.process_time() - start
        return Run(model.calls, estimate, estimate - half, estimate + half, seconds=seconds)
