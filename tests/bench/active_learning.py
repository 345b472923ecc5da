"""`auto` beside OpenTURNS' active learning, at the number of calls at which that stops.

OpenTURNS runs AK-SS: a kriging with a constant trend and a Matern 5/2 kernel, subset simulation on it, and
Echard's learning function U, until U is over 2 at every point of that simulation. It gets help twice.
It works in standard normal space, from a wide Latin hypercube, and its last kriging is integrated again,
with far more points. Its subset simulation never ends on a kriging that cannot fail: that run is cut off.
"""

import argparse
import math
import sys
import time
from dataclasses import replace
from statistics import median

import openturns as ot  # type: ignore[import-not-found, import-untyped, unused-ignore]
from openturns import experimental  # type: ignore[import-not-found, import-untyped, unused-ignore]

import selection
from card_tables import markdown
from peer import VERSION, CountedEvent, event_of, in_blocks
from problems import Problem
from replicates import Experiment, Run, median_error, median_width

TEXTBOOK_PROBLEMS = [
    "R-S",
    "RP22",
    "RP14",
    "RP38",
    "four-branch-k7",
    "undamped-oscillator",
    "bss-cantilever",
    "flood-low-dyke",
]
MOST_CALLS = 120
DESIGN_REACH = 4.0  # in standard deviations
LEVEL_SIZE, LAST_LEVEL_SIZE = 2_000, 200_000
MOST_SECONDS = 10.0  # of one subset simulation


def learn(problem: Problem, seed: int) -> tuple[Run, Run]:
    """Its own answer, and that with the last integral done again."""
    start = time.process_time()
    ot.RandomGenerator.SetSeed(seed)
    counted = CountedEvent(problem, MOST_CALLS)
    inputs = len(problem.inputs)
    standard = ot.Normal(inputs)
    g = ot.ComposedFunction(counted.g, counted.law.getInverseIsoProbabilisticTransformation())
    box = ot.JointDistribution([ot.Uniform(-DESIGN_REACH, DESIGN_REACH)] * inputs)
    design = ot.LHSExperiment(box, max(12, 2 * inputs)).generate()
    kernel, trend = ot.MaternModel([DESIGN_REACH] * inputs, 2.5), ot.ConstantBasisFactory(inputs).build()
    fitter = ot.GaussianProcessFitter(design, g(design), kernel, trend)

    simulation = in_blocks(ot.SubsetSampling(event_of(g, standard, problem.threshold)), 10, LEVEL_SIZE)
    simulation.setMaximumTimeDuration(MOST_SECONDS)
    criterion = experimental.ActiveLearningUFunction(problem.threshold, 2.0)
    algorithm = experimental.ActiveLearningReliabilityAlgorithm(fitter, simulation, criterion)
    algorithm.setConvergenceCriterion(algorithm.ACTIVE_LEARNING)
    algorithm.setMaximumIterations(MOST_CALLS - counted.calls)
    algorithm.setSimulationAlgorithmSeed(seed)
    algorithm.run()
    result = algorithm.getResult()
    interval = result.getProbabilityConfidenceInterval()
    ends = interval.getLowerBound()[0], interval.getUpperBound()[0]
    own = Run(counted.calls, result.getProbabilityEstimate(), *ends, seconds=time.process_time() - start)

    on_kriging = event_of(result.getGprResult().getMetaModel(), standard, problem.threshold)
    integral = in_blocks(ot.SubsetSampling(on_kriging), 10, LAST_LEVEL_SIZE)
    integral.run()
    result = integral.getResult()
    estimate, half = result.getProbabilityEstimate(), result.getConfidenceLength(0.95) / 2
    # The error of the new integral, widened by that of the kriging as its own interval has it.
    spread = math.sqrt(own.upper / own.lower) if own.lower > 0 else math.inf
    return own, replace(
        own, estimate=estimate, lower=(estimate - half) / spread, upper=(estimate + half) * spread
    )


def relative(run: Run, truth: float) -> Run:
    return replace(run, estimate=run.estimate / truth, lower=run.lower / truth, upper=run.upper / truth)


def score(runs: list[Run]) -> str:
    """Of runs whose true answer is 1."""
    held = sum(run.lower <= 1 <= run.upper for run in runs)
    return f"{median_error(runs, 1):.1%}, {held}, {median_width(runs):.2f}"


def line(title: str, runs: dict[str, list[Run]]) -> list[str]:
    calls = [run.calls for run in runs["own"]]
    failed = sum(math.isnan(run.estimate) for run in runs["own"])
    times = [f"{median(run.seconds for run in runs[kind]):.2f}" for kind in ("own", "auto")]
    return [title, f"{min(calls)} to {max(calls)}", str(failed), *map(score, runs.values()), *times]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    selection.add_arguments(parser, default_seeds=3)
    parser.set_defaults(only=TEXTBOOK_PROBLEMS)
    args = parser.parse_args()
    lines = []
    everything: dict[str, list[Run]] = {"own": [], "helped": [], "auto": []}
    for name, problem in selection.chosen_problems(args).items():
        runs: dict[str, list[Run]] = {kind: [] for kind in everything}
        for seed in selection.seeds(args):
            try:
                own, helped = learn(problem, seed)
            except (RuntimeError, TypeError, ValueError) as error:
                print(f"{name}, seed {seed}: {error}", file=sys.stderr)
                own = helped = Run(MOST_CALLS)
            ours = Experiment(args.library, problem, "auto", {"max_calls": own.calls, "target_cov": 0.0})
            for kind, run in zip(runs, (own, helped, ours.run(seed)), strict=True):
                runs[kind].append(relative(run, problem.probability))
        lines.append(line(f"`{name}`", runs))
        for kind in everything:
            everything[kind] += runs[kind]
    head = ["Problem", "Calls", "Failed", f"OpenTURNS {VERSION}", "with help", "`auto`", "Seconds", "`auto`"]
    print("Median error, intervals that hold, and median upper/lower\n")
    print(markdown(head, [*lines, line("all", everything)]))
    return 0


if __name__ == "__main__":
    sys.exit(main())
