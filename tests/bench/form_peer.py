"""`form` and `sorm` beside OpenTURNS' on the published problems.

OpenTURNS searches as in peer.py: Abdo and Rackwitz's method from the inputs' means, with one-sided
differences and tolerances of 1e-3. It gets the benefit of the doubt. Its point is polished free of charge,
and it has converged if that ends on the boundary. Calls are compared only where its steps did not run out.
The exit status is 1 if form's beta is larger, its calls are more at the median, or sorm differs by over 1%.
"""

import argparse
import ctypes as ct
import io
import math
import re
import statistics
import sys
from contextlib import redirect_stderr
from dataclasses import dataclass
from typing import Any

import numpy as np
import openturns as ot  # type: ignore[import-not-found, import-untyped, unused-ignore]

import problems
from capi import Option, Study
from disguise import Disguise
from peer import VERSION, CountedEvent, form, with_tolerance
from problems import Problem

FORMULAS = ("breitung", "hohenbichler", "tvedt")
MOST_CALLS = 200_000
BETA_TOLERANCE = 1e-3
SORM_TOLERANCE = 0.01
# A kink that sorm reports excuses it only in a model that can have one.
PIECEWISE = re.compile(r"\b(abs|floor|sign|minimum|maximum|where)\(")


@dataclass(frozen=True)
class Outcome:
    """`distance` is NaN if the search did not converge, and a probability where its formula fails."""

    calls: int
    distance: float = math.nan
    probabilities: tuple[float, ...] = (math.nan,) * len(FORMULAS)
    ran_out: bool = False


def warnings_of(study: Study) -> str:
    buffer = ct.create_string_buffer(10_000)
    study._call("study_get_text", study._handle, "warnings", len(buffer), buffer, None)
    return buffer.value.decode()


def ours(library: str, problem: Problem) -> tuple[Outcome, bool]:
    """Also gives whether the design point lies on a kink."""
    # One model is 0/0 at the origin.
    options: dict[str, Option] = {"max_calls": MOST_CALLS, "on_failed_call": "safe"}
    first, sorm = (Study(library, problem, method, options) for method in ("form", "sorm"))
    with np.errstate(all="ignore"):
        calls = first.run(problem.model())
        sorm.run(problem.model())
    if not first.integer("converged"):
        return Outcome(calls), False
    probabilities = tuple(sorm.real(name) for name in FORMULAS)
    return Outcome(calls, abs(first.real("beta")), probabilities), "kink" in warnings_of(sorm)


def peer_probability(result: Any, formula: str) -> float:
    try:
        return float(getattr(result, f"getEventProbability{formula.capitalize()}")())
    except Exception:  # Its failures arrive as several unrelated types.
        return math.nan


def theirs(problem: Problem) -> Outcome:
    counted = CountedEvent(problem, MOST_CALLS)
    g = counted.g
    try:
        found = form(counted, 1e-3)
    except Exception:
        return Outcome(counted.calls)
    calls, solver = counted.calls, with_tolerance(ot.AbdoRackwitz(), 1e-3)
    ran_out = found.getOptimizationResult().getIterationNumber() >= solver.getMaximumIterationNumber()
    polishers = [with_tolerance(kind(), 1e-6) for kind in (ot.AbdoRackwitz, ot.SQP)]
    for polisher in (*polishers, with_tolerance(ot.NLopt("LD_SLSQP"), 1e-9), solver):
        try:
            polisher.setStartingPoint(found.getPhysicalSpaceDesignPoint())
            sorm = ot.SORM(polisher, counted.event)
            sorm.run()
        except Exception:
            continue
        result = sorm.getResult()
        steps = result.getOptimizationResult().getIterationNumber()
        point = result.getPhysicalSpaceDesignPoint()
        slope = np.linalg.norm(np.array(g.gradient(point))[:, 0] * counted.sds)
        is_on_boundary = abs(g(point)[0] - problem.threshold) <= BETA_TOLERANCE * slope
        if is_on_boundary and (polisher is solver or steps < polisher.getMaximumIterationNumber()):
            probabilities = tuple(peer_probability(result, name) for name in FORMULAS)
            return Outcome(calls, result.getHasoferReliabilityIndex(), probabilities, ran_out)
    return Outcome(calls)


def disagreement(own: Outcome, peer: Outcome) -> float:
    """The largest relative difference over the formulas that OpenTURNS can apply; NaN if there is none."""
    gaps = [
        math.inf if math.isnan(a) else abs(a / b - 1)
        for a, b in zip(own.probabilities, peer.probabilities, strict=True)
        if 0 < b < 1
    ]
    return max(gaps, default=math.nan)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="path of librareprob.so")
    parser.add_argument("--held-out", action="store_true", help="the held-out problems instead")
    parser.add_argument("--reorder", type=int, help="seeds a permutation of each problem's inputs")
    args = parser.parse_args()

    print(f"| Problem | beta | OpenTURNS {VERSION} | Calls | OpenTURNS | sorm differs by | |")
    print("|---|---|---|---|---|---|---|")
    pairs: list[tuple[Outcome, Outcome]] = []
    gaps: list[float] = []
    converged = 0
    chosen = problems.load(problems.HELD_OUT if args.held_out else problems.PUBLISHED)
    for name, plain in chosen.items():
        problem = Disguise(reorder=args.reorder).apply(plain)
        own, is_kinked = ours(args.library, problem)
        with redirect_stderr(io.StringIO()):
            peer = theirs(problem)
        converged += not math.isnan(own.distance)
        gap, remark = math.nan, ""
        if not math.isnan(peer.distance):
            pairs.append((own, peer))
            if not own.distance <= peer.distance + BETA_TOLERANCE:
                remark = "MISSED"
            elif own.distance < peer.distance - BETA_TOLERANCE:
                remark = "a nearer point"
            elif is_kinked and PIECEWISE.search(problem.g):
                remark = "a kink"
            elif not math.isnan(gap := disagreement(own, peer)):
                gaps.append(gap)
                remark = "MISSED" if gap > SORM_TOLERANCE else ""
        cells = [f"{own.distance:.4f}", f"{peer.distance:.4f}", own.calls, peer.calls, f"{gap:.3%}", remark]
        print("|", " | ".join([name, *("" if "nan" in str(cell) else str(cell) for cell in cells)]), "|")

    as_small = sum(own.distance <= peer.distance + BETA_TOLERANCE for own, peer in pairs)
    timely = [(own, peer) for own, peer in pairs if not peer.ran_out]
    own_calls, peer_calls = (statistics.median(pair[side].calls for pair in timely) for side in (0, 1))
    ratio = statistics.median(own.calls / peer.calls for own, peer in timely)
    agreeing = sum(gap <= SORM_TOLERANCE for gap in gaps)
    print(f"\nOf {len(chosen)} problems, form converges on {converged}, and OpenTURNS on these {len(pairs)}:")
    print(f"- beta is as small, to {BETA_TOLERANCE}, on {as_small}")
    print(f"- median calls, on {len(timely)}: {own_calls:g} against {peer_calls:g}; median ratio {ratio:.2f}")
    print(f"- sorm is within 1% on {agreeing} of {len(gaps)} smooth shared points; at worst {max(gaps):.2%}")
    return int(as_small < len(pairs) or own_calls > peer_calls or ratio > 1 or agreeing < len(gaps))


if __name__ == "__main__":
    sys.exit(main())
