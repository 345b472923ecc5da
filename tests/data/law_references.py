#!/usr/bin/env python3
"""Writes law_references.txt, the values that tests/api/laws_references.c holds the laws to.

Everything comes from the textbook distribution functions in 140-digit arithmetic: quantiles by bisection
over the doubles, moments from their formulas or, after truncation, by integrating the tails.
Needs mpmath; takes a few minutes.
"""

from __future__ import annotations

import math
import struct
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import mpmath as mp  # type: ignore[import-untyped,import-not-found,unused-ignore]

Real: TypeAlias = Any  # mpmath's number, which has no type hints
Tails: TypeAlias = tuple[Real, Real]  # P(X <= x) and P(X > x)

mp.mp.dps = 140

PROBABILITIES = (0.499, 0.1, 1e-3, 1e-9, 1e-30, 1e-100)
INF = math.inf


@dataclass(frozen=True)
class Law:
    """A law by its two tails inside the support."""

    inner: Callable[[Real], Tails]
    lower: Real = -mp.inf
    upper: Real = mp.inf
    powers: tuple[Real, Real] = (INF, INF)  # each tail falls as |x|^-power
    kinks: tuple[Real, ...] = ()
    moments: tuple[Real, Real] | None = None  # found by integration if not given

    def tails(self, x: Real) -> Tails:
        if x <= self.lower:
            return mp.mpf(0), mp.mpf(1)
        if x >= self.upper:
            return mp.mpf(1), mp.mpf(0)
        return self.inner(mp.mpf(x))

    def at(self, location: Real, scale: Real = 1) -> Law:
        def moved(x: Real) -> Real:
            return location + scale * mp.mpf(x)

        return Law(
            lambda x: self.tails((x - location) / scale),
            moved(self.lower),
            moved(self.upper),
            self.powers,
            tuple(map(moved, self.kinks)),
            self.moments and (moved(self.moments[0]), scale * self.moments[1]),
        )

    def between(self, left: Real, right: Real) -> Real:
        (left_below, left_above), (right_below, right_above) = self.tails(left), self.tails(right)
        return right_below - left_below if right_below < left_above else left_above - right_above

    def cut(self, lower: float, upper: float) -> Law:
        mass = self.between(lower, upper)
        return Law(
            lambda x: (self.between(lower, x) / mass, self.between(x, upper) / mass),
            max(self.lower, mp.mpf(lower)),
            min(self.upper, mp.mpf(upper)),
            (self.powers[0] if lower == -INF else INF, self.powers[1] if upper == INF else INF),
            self.kinks,
        )


def survival(hazard: Real) -> Tails:
    """The tails when P(X > x) = exp(-hazard)."""
    return (mp.mpf(1), mp.mpf(0)) if hazard > 1e4 else (-mp.expm1(-hazard), mp.exp(-hazard))


def bounded(x: Real) -> Real:
    """Keeps a wild trial point from making a number with a huge exponent."""
    return max(min(x, 10**5), -(10**5))


def beta_tails(a: Real, b: Real, x: Real, y: Real) -> Tails:
    if x > y:
        return beta_tails(b, a, y, x)[::-1]
    front = x**a * y**b / (a * mp.beta(a, b))
    if x > a / (a + b) and front < 1e-130:
        return mp.mpf(1), mp.mpf(0)
    below = front * mp.hyp2f1(a + b, 1, a + 1, x, maxterms=10**7)
    return below, 1 - below


def from_raw(first: Real, second: Real) -> tuple[Real, Real]:
    """The mean and sd, from E[X] and E[X^2]."""
    return first, mp.sqrt(second - first**2) if second < INF else mp.inf


def factorial(x: Real) -> Real:
    """E[E^x] for an exponential E."""
    return mp.gamma(1 + mp.mpf(x)) if x > -1 else mp.inf


def box_cox(law: Law, power: tuple[Real, Real], shape: Real) -> Law:
    """Completes the law of (Y - 1) / shape, from the mean and sd of Y."""
    law = replace(law, moments=((power[0] - 1) / shape, power[1] / abs(shape)))
    bound = -1 / mp.mpf(shape)
    if shape < 0:
        return replace(law, upper=bound)
    return replace(law, lower=max(law.lower, bound), powers=(INF, -bound))


NORMAL = Law(lambda x: (mp.ncdf(bounded(x)), mp.ncdf(-bounded(x))), moments=(0, 1))
LOGISTIC = Law(
    lambda x: (1 / (1 + mp.exp(-bounded(x))), 1 / (1 + mp.exp(bounded(x)))), moments=(0, mp.pi / mp.sqrt(3))
)
EXPONENTIAL = Law(survival, 0, moments=(1, 1))
GUMBEL_MIN = Law(lambda x: survival(mp.exp(bounded(x))), moments=(-mp.euler, mp.pi / mp.sqrt(6)))
GUMBEL = Law(lambda x: survival(mp.exp(-bounded(x)))[::-1], moments=(mp.euler, mp.pi / mp.sqrt(6)))
RAYLEIGH = Law(lambda x: survival(x * x / 2), 0, moments=from_raw(mp.sqrt(mp.pi / 2), 2))
UNIFORM = Law(lambda x: (x, 1 - x), 0, 1, moments=(0.5, 1 / mp.sqrt(12)))


def lognormal(meanlog: Real, sdlog: Real) -> Law:
    raw = (mp.exp(k * meanlog + (k * mp.mpf(sdlog)) ** 2 / 2) for k in (1, 2))
    return Law(lambda x: NORMAL.tails((mp.log(x) - meanlog) / sdlog), 0, moments=from_raw(*raw))


def power_moments(exponent: Real) -> tuple[Real, Real]:
    return from_raw(factorial(exponent), factorial(2 * exponent))


def weibull(shape: Real) -> Law:
    return Law(lambda x: survival(x**shape), 0, moments=power_moments(1 / mp.mpf(shape)))


def frechet(shape: Real) -> Law:
    law = Law(lambda x: survival(x**-shape)[::-1], 0, powers=(INF, shape))
    return replace(law, moments=power_moments(-1 / mp.mpf(shape)))


def gev(shape: Real) -> Law:
    law = Law(lambda x: survival((1 + shape * x) ** (-1 / mp.mpf(shape)))[::-1])
    return box_cox(law, power_moments(-shape), shape)


def pareto(shape: Real) -> Law:
    raw = (1 / (1 - k * mp.mpf(shape)) if k * shape < 1 else mp.inf for k in (1, 2))
    return box_cox(Law(lambda x: survival(mp.log1p(shape * x) / shape), 0), from_raw(*raw), shape)


def student(degrees: Real) -> Law:
    n = mp.mpf(degrees)

    def inner(x: Real) -> Tails:
        beyond = beta_tails(n / 2, mp.mpf(0.5), n / (n + x * x), x * x / (n + x * x))[0] / 2
        return (beyond, 1 - beyond) if x < 0 else (1 - beyond, beyond)

    moments = (mp.nan, mp.nan) if n <= 1 else (0, mp.sqrt(n / (n - 2)) if n > 2 else mp.inf)
    return Law(inner, powers=(n, n), moments=moments)


def gamma(shape: Real) -> Law:
    a = mp.mpf(shape)

    def inner(x: Real) -> Tails:
        log_front = a * mp.log(x) - x - mp.loggamma(a + 1)
        if x > a and log_front < -300:
            return mp.mpf(1), mp.mpf(0)
        below = mp.exp(log_front) * mp.hyp1f1(1, a + 1, x, maxterms=10**7)
        return below, 1 - below

    return Law(inner, 0, moments=(a, mp.sqrt(a)))


def beta(alpha: Real, other: Real) -> Law:
    a, b = mp.mpf(alpha), mp.mpf(other)
    moments = a / (a + b), mp.sqrt(a * b / (a + b + 1)) / (a + b)
    return Law(lambda x: beta_tails(a, b, x, 1 - x), 0, 1, moments=moments)


def log_uniform(lower: Real, upper: Real) -> Law:
    width = mp.log(mp.mpf(upper) / lower)
    return Law(lambda x: (mp.log(x / lower) / width, mp.log(upper / x) / width), lower, upper)


def triangular(lower: Real, mode: Real, upper: Real) -> Law:
    a, c, b = mp.mpf(lower), mp.mpf(mode), mp.mpf(upper)

    def inner(x: Real) -> Tails:
        if x < c:
            below = (x - a) ** 2 / ((b - a) * (c - a))
            return below, 1 - below
        above = (b - x) ** 2 / ((b - a) * (b - c))
        return 1 - above, above

    return Law(inner, a, b, kinks=(c,))


def table(belows: list[Real], values: list[float]) -> Law:
    def inner(x: Real) -> Tails:
        i = max(i for i, value in enumerate(values) if value <= x)
        slope = (mp.mpf(belows[i + 1]) - belows[i]) / (mp.mpf(values[i + 1]) - values[i])
        below = belows[i] + slope * (x - values[i])
        return below, 1 - below

    return Law(inner, values[0], values[-1], kinks=tuple(values))


def nth_double(index: int) -> float:
    size: float = struct.unpack("<d", struct.pack("<q", abs(index)))[0]
    return math.copysign(size, index)


@cache
def quantile(law: Law, side: int, probability: float) -> float:
    """The double next to the quantile on the side of the median; `side` is 0 for the lower tail."""
    high = 0x7FEFFFFFFFFFFFFF
    low = -high
    while high - low > 1:
        middle = (low + high) // 2
        if (law.tails(nth_double(middle))[side] < probability) == (side == 0):
            low = middle
        else:
            high = middle
    return nth_double(low if side else high)


def half_moment(law: Law, median: float, side: int, order: int) -> Real:
    """E[|X - median|^order] from one side: the integral of order d^order tail, over log d."""
    if law.powers[side] <= order:
        return mp.inf
    sign = 1 if side else -1
    end = sign * ((law.upper if side else law.lower) - mp.mpf(median))
    marks = [quantile(law, side, p) for p in (0.4, 0.1, 1e-3, 1e-9, 1e-30, 1e-100, 1e-200)]
    distances = {sign * (x - mp.mpf(median)) for x in (*marks, *law.kinks)}
    logs = sorted(mp.log(d) for d in distances if 0 < d < end)
    if end < mp.inf:
        logs.append(mp.log(end))
    elif law.powers[side] < INF:
        logs += [logs[-1] + 10**k for k in range(1, 5)]
    logs = [logs[0] - 60, logs[0] - 8, *logs]

    def term(t: Real) -> Real:
        with mp.workdps(40):
            return order * mp.exp(order * t) * law.tails(median + sign * mp.exp(t))[side] / unit

    unit = mp.mpf(1)
    unit = max(map(term, logs))  # mpmath's tolerance is absolute
    with mp.workdps(14):
        integral = mp.quad(term, logs)
    return unit * integral


def moments(law: Law) -> tuple[Real, Real]:
    if law.moments:
        return law.moments
    median = quantile(law, 0, 0.5)
    offset = half_moment(law, median, 1, 1) - half_moment(law, median, 0, 1)
    if not mp.isfinite(offset):
        return offset, abs(offset)
    square = half_moment(law, median, 1, 2) + half_moment(law, median, 0, 2)
    return median + offset, mp.sqrt(square - offset**2)


def fitted(law: Law, mean: float, sd: float) -> Law:
    """Moved and scaled to these moments."""
    own_mean, own_sd = moments(law)
    return law.at(mean - sd * own_mean / own_sd, sd / own_sd)


def with_mean(law: Law, mean: float) -> Law:
    return law.at(0, mean / moments(law)[0])


def lognormal_of(mean: float, sd: float) -> Law:
    variance = mp.log1p((mp.mpf(sd) / mean) ** 2)
    return lognormal(mp.log(mean) - variance / 2, mp.sqrt(variance))


def power_law_of(sign: int, mean: float, sd: float) -> Law:
    """The Weibull law for `sign` 1, the Frechet law for -1."""
    target = mp.log1p((mp.mpf(sd) / mean) ** 2)
    exponent = mp.findroot(
        lambda c: mp.loggamma(1 + 2 * c) - 2 * mp.loggamma(1 + c) - target,
        (mp.mpf(0), mp.mpf(20 if sign > 0 else -0.4999)),
        solver="bisect",
        maxsteps=500,
    )
    law = weibull(1 / exponent) if sign > 0 else frechet(-1 / exponent)
    return law.at(0, mean / mp.gamma(1 + exponent))


def log_uniform_of(mean: float, sd: float) -> Law:
    def excess(ratio: Real) -> Real:
        return (ratio + 1) * mp.log(ratio) / (2 * (ratio - 1)) - 1 - (mp.mpf(sd) / mean) ** 2

    return with_mean(log_uniform(1, mp.findroot(excess, (1.0001, 1e3), solver="bisect", maxsteps=500)), mean)


def cases() -> Iterator[tuple[str, list[float], Law]]:
    yield "normal(mean,sd)", [0, 1], NORMAL
    yield "normal(sd,mean)", [35000, 250000], NORMAL.at(250000, 35000)
    for mean, sd in ((300, 30), (1e-6, 1e-3), (5, 0.005)):
        yield "lognormal(mean,sd)", [mean, sd], lognormal_of(mean, sd)
    yield "lognormal(mean,sd,location)", [10, 2, 4], lognormal_of(6, 2).at(4)
    yield "lognormal(meanlog,sdlog)", [-3, 8], lognormal(-3, 8)
    yield "lognormal(meanlog,sdlog,location)", [1, 0.5, -7], lognormal(1, 0.5).at(-7)
    yield "lognormal(median,sdlog)", [0.8, 0.4], lognormal(mp.log(0.8), 0.4)
    yield "logistic(location,scale)", [0, 3], LOGISTIC.at(0, 3)
    yield "logistic(mean,sd)", [5, 2], fitted(LOGISTIC, 5, 2)
    for degrees in (0.1, 1, 2, 2.5, 30.5, 1e4):
        yield "student(degrees)", [degrees], student(degrees)
    yield "student(degrees,location,scale)", [4, 10, 3], student(4).at(10, 3)
    yield "student(mean,sd,degrees)", [10, 3, 5], fitted(student(5), 10, 3)

    yield "uniform(lower,upper)", [0, 3], UNIFORM.at(0, 3)
    yield "uniform(lower,upper)", [-3, 0], UNIFORM.at(-3, 3)
    yield "uniform(mean,sd)", [75, 2], fitted(UNIFORM, 75, 2)
    for lower, upper in ((1e-9, 1e3), (2, 2.000001)):
        yield "log_uniform(lower,upper)", [lower, upper], log_uniform(lower, upper)
    yield "log_uniform(mean,sd)", [10, 7], log_uniform_of(10, 7)
    for corners in ([49.0, 50, 51], [0.0, 0, 2], [-2.0, 0, 0], [0.0, 1e-12, 5], [-4.0, -3, 0]):
        yield "triangular(lower,mode,upper)", corners, triangular(*corners)
    yield "triangular(mean,sd,mode)", [5, math.sqrt(19 / 6), 3], triangular(2, 3, 10)

    yield "exponential(rate)", [4], EXPONENTIAL.at(0, 0.25)
    yield "exponential(rate,location)", [4, 1], EXPONENTIAL.at(1, 0.25)
    yield "exponential(scale)", [4], EXPONENTIAL.at(0, 4)
    yield "exponential(scale,location)", [4, -1], EXPONENTIAL.at(-1, 4)
    yield "exponential(mean)", [7], EXPONENTIAL.at(0, 7)
    yield "exponential(mean,location)", [7, 2], EXPONENTIAL.at(2, 5)
    yield "exponential(mean,sd)", [7, 3], EXPONENTIAL.at(4, 3)
    for shape in (0.05, 1.5, 300):
        yield "weibull(shape,scale)", [shape, 3], weibull(shape).at(0, 3)
    yield "weibull(shape,scale,location)", [2.5, 3, 10], weibull(2.5).at(10, 3)
    for mean, sd in ((100, 10), (1, 30), (50, 0.05)):
        yield "weibull(mean,sd)", [mean, sd], power_law_of(1, mean, sd)
    yield "weibull(mean,sd,location)", [100, 10, 60], power_law_of(1, 40, 10).at(60)
    yield "weibull(mean,sd,shape)", [100, 10, 3], fitted(weibull(3), 100, 10)
    yield "rayleigh(scale)", [2], RAYLEIGH.at(0, 2)
    yield "rayleigh(scale,location)", [2, 1], RAYLEIGH.at(1, 2)
    yield "rayleigh(mean)", [2], with_mean(RAYLEIGH, 2)
    yield "rayleigh(mean,location)", [3, 1], with_mean(RAYLEIGH, 2).at(1)
    yield "rayleigh(mean,sd)", [9, 2], fitted(RAYLEIGH, 9, 2)
    for name, law in (("gumbel", GUMBEL), ("gumbel_min", GUMBEL_MIN)):
        yield f"{name}(location,scale)", [1013, 558], law.at(1013, 558)
        yield f"{name}(mean,sd)", [120, 20], fitted(law, 120, 20)
    for shape in (0.5, 1.5, 2.1, 50):
        yield "frechet(shape,scale)", [shape, 3], frechet(shape).at(0, 3)
    yield "frechet(shape,scale,location)", [4, 3, 10], frechet(4).at(10, 3)
    for mean, sd in ((10, 1), (1, 3)):
        yield "frechet(mean,sd)", [mean, sd], power_law_of(-1, mean, sd)
    yield "frechet(mean,sd,location)", [10, 1, 6], power_law_of(-1, 4, 1).at(6)
    yield "frechet(mean,sd,shape)", [10, 1, 6], fitted(frechet(6), 10, 1)
    for shape in (-2, -0.2, -1e-9, 1e-13, 0.03, 0.3, 0.7, 3):
        yield "generalised_extreme_value(location,scale,shape)", [5, 2, shape], gev(shape).at(5, 2)
        yield "generalised_pareto(scale,shape)", [2, shape], pareto(shape).at(0, 2)
    yield "generalised_extreme_value(location,scale,shape)", [5, 2, 0], GUMBEL.at(5, 2)
    yield "generalised_extreme_value(mean,sd,shape)", [50, 8, 0.2], fitted(gev(0.2), 50, 8)
    yield "generalised_pareto(scale,shape,location)", [1, -0.5, -2], pareto(-0.5).at(-2)
    yield "generalised_pareto(mean,sd)", [3, 6], pareto(0.375).at(0, 1.875)
    yield "generalised_pareto(mean,sd,location)", [4, 1.5, 1], pareto(-1.5).at(1, 7.5)
    yield "generalised_pareto(mean,sd,shape)", [9, 2, 0.1], fitted(pareto(0.1), 9, 2)

    for shape in (0.001, 0.3, 1, 7.5, 50, 999, 1001.5, 2e5):
        yield "gamma(shape,scale)", [shape, 3], gamma(shape).at(0, 3)
    yield "gamma(shape,scale,location)", [2, 3, 5], gamma(2).at(5, 3)
    yield "gamma(shape,rate)", [2, 8], gamma(2).at(0, 0.125)
    yield "gamma(shape,rate,location)", [2, 8, -1], gamma(2).at(-1, 0.125)
    yield "gamma(mean,sd)", [10, 2], gamma(25).at(0, mp.mpf(2) / 5)
    yield "gamma(mean,sd,location)", [10, 2, 2], gamma(16).at(2, 0.5)
    for a, b in ((0.001, 0.002), (0.5, 0.5), (2, 5), (0.02, 300), (10, 9991), (3000.5, 4000.5), (800, 0.3)):
        yield "beta(alpha,beta)", [a, b], beta(a, b)
    yield "beta(alpha,beta,lower,upper)", [2.5, 1.5, -4, 0], beta(2.5, 1.5).at(-4, 4)
    yield "beta(mean,sd)", [0.25, 0.125], beta(2.75, 8.25)
    yield "beta(mean,sd,lower,upper)", [12, 1, 10, 18], beta(2.75, 8.25).at(10, 8)

    rows = table([0, 0.2, 0.75, 1], [0, 1, 5, 6.5])
    pairs = [0, 0, 0.2, 1, 0.75, 5, 1, 6.5]
    yield "table(probability,value)", pairs, rows
    yield "table(probability,value,lower,upper)", [*pairs, 0.5, 4], rows.cut(0.5, 4)
    floods = table([0, 0.5, 1 - mp.mpf(1e-20), 1], [1, 2, 8, 9])
    yield "table(exceedance,value)", [1, 1, 0.5, 2, 1e-20, 8, 0, 9], floods
    yield from truncated_cases()


def truncated_cases() -> Iterator[tuple[str, list[float], Law]]:
    def cut(
        form: str, given: list[float], law: Law, *windows: tuple[float, float]
    ) -> Iterator[tuple[str, list[float], Law]]:
        for window in windows:
            yield form, [*given, *window], law.cut(*window)

    normal = "normal(mean,sd,lower,upper)"
    yield from cut(normal, [0, 1], NORMAL, (0, INF), (-INF, 0), (-1, 2), (30, 31), (-INF, -25))
    yield from cut(normal, [0, 1], NORMAL, (1, 1 + 1e-9), (-1e-12, 3e-12), (0, 0.01), (8, 8.01))
    yield from cut(normal, [30, 7.5], NORMAL.at(30, 7.5), (15, INF))
    yield from cut(normal, [1e9, 1], NORMAL.at(1e9), (1e9 + 20, 1e9 + 20.001))
    yield from cut(normal, [20, 1], NORMAL.at(20), (0, INF))
    yield from cut(normal, [-20, 1], NORMAL.at(-20), (0, INF))
    yield "gumbel(location,scale,lower)", [1013, 558, 0], GUMBEL.at(1013, 558).cut(0, INF)
    yield "gumbel_min(location,scale,upper)", [3, 2, 0], GUMBEL_MIN.at(3, 2).cut(-INF, 0)
    yield from cut("lognormal(meanlog,sdlog,lower,upper)", [0, 3], lognormal(0, 3), (-5, 2), (50, INF))
    yield from cut("exponential(rate,lower,upper)", [1], EXPONENTIAL, (400, INF), (0, 1e-20), (1, 3))
    yield from cut("weibull(shape,scale,lower,upper)", [0.5, 1], weibull(0.5), (1e-8, 9), (4, 4.01))
    yield from cut("logistic(location,scale,lower,upper)", [1, 2], LOGISTIC.at(1, 2), (0, 50))
    yield from cut("frechet(shape,scale,lower,upper)", [0.5, 1], frechet(0.5), (0, 1e6), (2, INF))
    yield from cut("gev(location,scale,shape,lower,upper)", [1, 2, -0.25], gev(-0.25).at(1, 2), (0, INF))
    yield from cut("gpd(scale,shape,lower,upper)", [1, 0.49], pareto(0.49), (3, INF), (0, 1e300), (5, 5.01))
    yield from cut("student(degrees,lower,upper)", [1], student(1), (0, INF), (-INF, 3), (-10, 1e5))
    yield from cut("student(degrees,lower,upper)", [2.05], student(2.05), (0, INF), (-1e-3, 2e-3))
    yield from cut("student(degrees,lower,upper)", [1.5], student(1.5), (1, INF), (1, 1e120))
    yield from cut("gamma(shape,scale,lower,upper)", [3.5, 1], gamma(3.5), (2, 9), (0, 1e-3))
    yield from cut("gamma(shape,scale,lower,upper)", [0.002, 1], gamma(0.002), (1e-6, 1))
    cuts = "truncate_lower,truncate_upper"
    yield from cut(f"beta(alpha,beta,{cuts})", [2, 0.5], beta(2, 0.5), (0.3, 1), (0.5, 0.501))
    yield from cut(f"uniform(lower,upper,{cuts})", [-1, 1], UNIFORM.at(-1, 2), (0, 5))
    yield from cut(f"log_uniform(lower,upper,{cuts})", [1, 100], log_uniform(1, 100), (2, 30))
    triangle = triangular(-1, 0.001, 3)
    yield from cut(f"triangular(lower,mode,upper,{cuts})", [-1, 0.001, 3], triangle, (0, 2), (0, 0.01))


def testable_probability(law: Law, given: list[float], side: int, x: float) -> float:
    """NaN next to a bound that the library must compute, as its rounding then decides the probability."""
    bound = law.upper if side else law.lower
    if bound not in (0, 1, *given) and abs(x - bound) < 1e-2 * abs(bound):
        return math.nan
    return float(law.tails(x)[side])


def lines() -> Iterator[str]:
    yield "# Written by law_references.py. A law is: form, count, parameters, mean, sd. A line under it is:"
    yield "# p, then for the lower and the upper tail the quantile of p and the tail's probability there."
    for form, given, law in cases():
        print(form, given, file=sys.stderr)
        yield " ".join(map(str, (form, len(given), *given, *(f"{float(m):.14g}" for m in moments(law)))))
        for probability in PROBABILITIES:
            row = [repr(probability)]
            for side in (0, 1):
                x = quantile(law, side, probability)
                row += [repr(x), f"{testable_probability(law, given, side, x):.14g}"]
            yield " " + " ".join(row)


if __name__ == "__main__":
    Path(__file__).with_suffix(".txt").write_text("".join(line + "\n" for line in lines()))
