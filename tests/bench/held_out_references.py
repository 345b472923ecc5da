"""Recomputes the probabilities of held_out.json, and fails if one differs from the file's.

Those problems show whether a method's constants carry over from the published ones. They can do so
only while nothing is tuned on them.
"""

import argparse
import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import stats  # type: ignore[import-not-found, import-untyped, unused-ignore]

import problems
from problems import Points

TOLERANCE = 1e-5
NORMAL = stats.norm()
Laws = list[Any]


def lognormal(mean: float, sd: float) -> Any:
    spread = 1 + (sd / mean) ** 2
    return stats.lognorm(math.sqrt(math.log(spread)), scale=mean / math.sqrt(spread))


LAWS: dict[str, Callable[..., Any]] = {
    "normal(mean,sd)": stats.norm,
    "lognormal(mean,sd)": lognormal,
    "uniform(lower,upper)": lambda lower, upper: stats.uniform(lower, upper - lower),
    "exponential(rate)": lambda rate: stats.expon(scale=1 / rate),
    "weibull(shape,scale)": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "rayleigh(scale)": lambda scale: stats.rayleigh(scale=scale),
    "gumbel(location,scale)": stats.gumbel_r,
    "gamma(shape,rate)": lambda shape, rate: stats.gamma(shape, scale=1 / rate),
    "beta(alpha,beta,lower,upper)": lambda a, b, lower, upper: stats.beta(a, b, lower, upper - lower),
    "logistic(location,scale)": stats.logistic,
}


def from_normal(law: Any, u: Points) -> Any:
    """Each tail from its own side, where it keeps its digits."""
    tail = NORMAL.sf(np.abs(u))
    return np.where(u < 0, law.ppf(tail), law.isf(tail))


class Grid:
    """The trapezoid rule over independent standard normals: it converges geometrically if all is smooth."""

    def __init__(self, nodes: int) -> None:
        self._u, step = np.linspace(-10, 10, nodes, retstep=True)
        self._weights = NORMAL.pdf(self._u) * step

    def axes(self, dimension: int) -> list[Points]:
        return list(np.meshgrid(*[self._u] * dimension, indexing="ij", sparse=True))

    def mean(self, values: Any) -> float:
        while np.ndim(values):
            values = values @ self._weights
        return float(values)


def two_tails(x: Laws, _: Grid) -> float:
    return float(x[0].cdf(0.02) + x[0].sf(19))


def island(_x: Laws, _: Grid) -> float:
    return float(stats.ncx2.cdf(0.81, 3, 2.5**2 + 2**2 + 1.5**2))


def behind_gentle_slope(_x: Laws, _: Grid) -> float:
    plain, hidden = NORMAL.sf([4.4, 4])
    return float(plain + hidden - plain * hidden)


def parallel_system(x: Laws, grid: Grid) -> float:
    (common,) = grid.axes(1)
    levels = [NORMAL.ppf(law.cdf(demand)) for law, demand in zip(x, (3.5, 6.5, 6), strict=True)]
    # With all correlations 1/2, the inputs are independent given one common factor.
    return grid.mean(math.prod(NORMAL.cdf(math.sqrt(2) * level - common) for level in levels))


def chain(x: Laws, grid: Grid) -> float:
    load = from_normal(x[6], *grid.axes(1))
    return grid.mean(-np.expm1(sum(link.logsf(load) for link in x[:6])))


def jump(x: Laws, grid: Grid) -> float:
    strength = from_normal(x[0], *grid.axes(1))
    return grid.mean(x[2].cdf(3) * x[1].sf(strength) + x[2].sf(3) * x[1].sf(strength / 1.6))


def crack_growth(x: Laws, grid: Grid) -> float:
    """Paris' law with exponent 3. Its constant times the stress range cubed is lognormal."""
    depth, toughness = map(from_normal, x[:2], grid.axes(2))
    shape = 1.12 * math.sqrt(math.pi)
    fatal_rate = 2 * (depth**-0.5 - 250 * shape / toughness) / (shape**3 * 400_000)
    sdlog = math.hypot(x[2].args[0], 3 * x[3].args[0])
    return grid.mean(stats.lognorm.sf(fatal_rate, sdlog, scale=x[2].median() * x[3].median() ** 3))


def footing(x: Laws, grid: Grid) -> float:
    """The bearing capacity of a strip 1.5 m wide and 0.8 m deep."""
    u, v, w = grid.axes(3)
    friction, cohesion, weight = map(from_normal, x[:3], (u, -0.5 * u + math.sqrt(0.75) * v, w))
    slope = np.tan(friction)
    n_q = np.exp(np.pi * slope) * np.tan(np.pi / 4 + friction / 2) ** 2
    n_c, n_gamma = (n_q - 1) / slope, 2 * (n_q - 1) * slope
    return grid.mean(x[3].sf(cohesion * n_c + weight * (0.8 * n_q + 1.5 * n_gamma / 2)))


def supply_and_demand(_x: Laws, _: Grid) -> float:
    """Supply is gamma(80), and demand 1.5 times gamma(20)."""
    return float(stats.beta.cdf(1.5 / 2.5, 80, 20))


def far_saddle(_x: Laws, grid: Grid) -> float:
    u, v, w = grid.axes(3)
    radius_squared = from_normal(stats.chi2(2), u)
    return grid.mean(NORMAL.sf(6.3 - 0.04 * radius_squared + 0.3 * (v - 1) ** 2 + 0.3 * np.sin(w)))


def sum_of_excesses(x: Laws, _: Grid) -> float:
    """An exponential's excess is exponential again."""
    exceeding = np.arange(1, len(x) + 1)
    return float(stats.binom.pmf(exceeding, len(x), x[0].sf(1)) @ stats.gamma.sf(33, exceeding))


def few_among_many(x: Laws, grid: Grid) -> float:
    u, v, rest = grid.axes(3)
    margin = 2.7 + 0.5 * np.cos(2 * v) - 0.1 * math.sqrt(len(x) - 3) * rest
    return grid.mean(x[0].sf(margin / (1 + 0.3 * np.sin(u))))


REFERENCES: dict[str, Callable[[Laws, Grid], float]] = {
    "H01": two_tails,
    "H02": island,
    "H03": behind_gentle_slope,
    "H04": parallel_system,
    "H05": chain,
    "H06": jump,
    "H07": crack_growth,
    "H08": footing,
    "H09": supply_and_demand,
    "H10": far_saddle,
    "H11": sum_of_excesses,
    "H12": few_among_many,
}


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    differs = False
    for name, problem in problems.load(problems.HELD_OUT).items():
        laws = [LAWS[law](*parameters) for law, parameters in problem.inputs]
        coarse, fine = (REFERENCES[name](laws, Grid(nodes)) for nodes in (101, 151))
        grid_error, file_error = abs(coarse / fine - 1), abs(problem.probability / fine - 1)
        print(f"{name} {fine:.5e}; a coarser grid differs by {grid_error:.0e}, the file by {file_error:.0e}")
        differs |= not (grid_error <= TOLERANCE and file_error <= TOLERANCE)
    return int(differs)


if __name__ == "__main__":
    sys.exit(main())
