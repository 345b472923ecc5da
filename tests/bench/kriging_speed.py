"""The time of a kriging's fit and predictions, beside OpenTURNS, libKriging and the bare dtrmm."""

import argparse
import ctypes as ct
import importlib
import resource
import sys
import time
from collections.abc import Callable, Mapping
from ctypes.util import find_library
from functools import partial
from typing import Any

import numpy as np
import openturns as ot  # type: ignore[import-not-found, import-untyped, unused-ignore]

from capi import Handle, Option
from cost import Targets
from peer import VERSION
from problems import Points

INPUTS = 6
LIBKRIGING_KERNELS = {"matern52": "matern5_2", "gaussian": "gauss"}
BLOCKS = (100, 1_000, 10_000)  # each library predicts so many points at once, whichever suits it best


class Kriging(Handle):
    """With a constant trend and the plain likelihood, which is what both peers maximise."""

    def __init__(self, library: str, **options: Option) -> None:
        super().__init__(library)
        self._call("kriging_create", INPUTS, ct.byref(self._handle))
        self._set("kriging", {"likelihood": "plain", **options})

    def __del__(self) -> None:
        self._dll.rareprob_kriging_free(self._handle)

    def fit(self, x: Points, y: Points, ranges: Points | None = None) -> None:
        if ranges is not None:
            self._call("kriging_set_array", self._handle, "ranges", ranges, INPUTS)
        self._call("kriging_fit", self._handle, len(y), x, y)

    def predict(self, x: Points, answers: Points) -> None:
        """Writes the means in the first row of `answers`, and the variances in the second."""
        self._call("kriging_predict", self._handle, len(x), x, answers[0], answers[1])

    def ranges(self) -> Points:
        ranges = np.empty(INPUTS)
        self._call("kriging_get_array", self._handle, "ranges", INPUTS, ranges, ct.byref(ct.c_int64()))
        return ranges


class PeerKriging:
    """OpenTURNS', with a constant trend. Its ranges start at 1."""

    def __init__(self, kernel: str, x: Points, y: Points) -> None:
        start = [1.0] * INPUTS
        self._kernel = ot.SquaredExponential(start) if kernel == "gaussian" else ot.MaternModel(start, 2.5)
        self._data = ot.Sample(x), ot.Sample(y[:, None])

    def fit(self, keeps_ranges: bool = False) -> None:
        fitter = ot.GaussianProcessFitter(*self._data, self._kernel, ot.ConstantBasisFactory(INPUTS).build())
        # By default no range may pass twice its input's extent, which would cost it much of the likelihood.
        fitter.setOptimizationBounds(ot.Interval([1e-2] * INPUTS, [1e2] * INPUTS))
        fitter.setOptimizeParameters(not keeps_ranges)
        fitter.run()
        regression = ot.GaussianProcessRegression(fitter.getResult())
        regression.run()
        self._result = regression.getResult()
        self._conditional = ot.GaussianProcessConditionalCovariance(self._result)

    def predict(self, targets: Any) -> tuple[Any, Any]:
        conditional = self._conditional
        return conditional.getConditionalMean(targets), conditional.getConditionalMarginalVariance(targets)

    def ranges(self) -> Points:
        return np.array(self._result.getCovarianceModel().getScale())


def uniform_points(count: int, seed: int) -> Points:
    return np.random.default_rng(seed).random((count, INPUTS))


def runs(count: int) -> tuple[Points, Points]:
    x = uniform_points(count, 1)
    return x, np.sin(8 * x / np.arange(1, INPUTS + 1) ** 0.5).sum(axis=1) + 4 * x[:, 0] * x[:, -1]


def log_likelihood(kernel: str, ranges: Points, x: Points, y: Points) -> float:
    """At the likeliest trend and variance, with nothing from any of the three libraries."""
    squares = (((x[:, None] - x[None, :]) / ranges) ** 2).sum(axis=2)
    t = np.sqrt(5 * squares)
    factor = np.linalg.cholesky(
        np.exp(-squares / 2) if kernel == "gaussian" else (1 + t + t * t / 3) * np.exp(-t)
    )
    ones, values = np.linalg.solve(factor, np.column_stack([np.ones(len(y)), y])).T
    variance = np.mean((values - ones * (ones @ values) / (ones @ ones)) ** 2)
    return float(-len(y) / 2 * (np.log(2 * np.pi * variance) + 1) - np.log(np.diag(factor)).sum())


def seconds(
    work: Callable[[], object], share: int = 1, clock: Callable[[], float] = time.process_time
) -> float:
    start = clock()
    work()
    return (clock() - start) / share


def fastest(timers: Mapping[Any, Callable[[], float]], repeats: int) -> dict[Any, float]:
    """They take turns, so that a busy spell of the machine hits them alike."""
    rounds = [{name: timer() for name, timer in timers.items()} for _ in range(repeats)]
    return {name: min(times[name] for times in rounds) for name in timers}


class KrigingBenchmark(Targets):
    def __init__(self, library: str, repeats: int) -> None:
        super().__init__()
        self.library, self.repeats = library, repeats
        self.libkriging = importlib.import_module("pylibkriging")

    def dtrmm_seconds(self, size: int, count: int) -> float:
        """For each column, in the system's OpenBLAS."""
        triangle, columns = np.tril(np.ones((size, size))), np.ones((count, size))
        by_columns, left, upper, transposed, not_unit = 102, 141, 121, 112, 131
        a, b = (ct.c_void_p(matrix.ctypes.data) for matrix in (triangle, columns))
        arguments = (
            by_columns,
            left,
            upper,
            transposed,
            not_unit,
            size,
            count,
            ct.c_double(1),
            a,
            size,
            b,
            size,
        )
        return seconds(partial(ct.CDLL(find_library("openblas")).cblas_dtrmm, *arguments), count)

    def fit(self, kernel: str) -> None:
        x, y = runs(200)
        ours, default = Kriging(self.library, kernel=kernel), Kriging(self.library, likelihood="restricted")
        theirs = self.libkriging.Kriging(LIBKRIGING_KERNELS[kernel])
        peer = PeerKriging(kernel, x, y)
        timers: dict[str, Callable[[], float]] = {
            "ours": partial(seconds, partial(ours.fit, x, y)),
            "default": partial(seconds, partial(default.fit, x, y)),
            "libKriging": partial(seconds, partial(theirs.fit, y, x)),
            "OpenTURNS": partial(seconds, peer.fit),
        }
        times = fastest(timers, self.repeats)
        own = log_likelihood(kernel, ours.ranges(), x, y)
        print(
            f"Fit of 200 points, {kernel}: {1e3 * times['ours']:.1f} ms, log-likelihood {own:.3f};"
            f" with the default options, which choose the kernel, {1e3 * times['default']:.1f} ms"
        )
        for name, version, ranges, least in (
            ("OpenTURNS", VERSION, peer.ranges(), 10),
            ("libKriging", self.libkriging.__version__, theirs.theta().ravel(), 1),
        ):
            ratio = times[name] / times["ours"]
            figures = f"{name} {version}: {1e3 * times[name]:.0f} ms, {ratio:.1f} times"
            self.report(figures, f"at least {least}", ratio >= least)
            # libKriging's Matern kernels are products over the inputs, and so another model.
            if name == "OpenTURNS" or kernel == "gaussian":
                value = log_likelihood(kernel, ranges, x, y)
                self.report(
                    f"its log-likelihood: {value:.3f}", "no higher, within 0.001", value <= own + 1e-3
                )

    def prediction(self, kernel: str, size: int) -> None:
        x, y = runs(size)
        targets = uniform_points(2_000_000 // size, 2)
        answers = np.empty((2, len(targets)))
        ours = Kriging(self.library, kernel=kernel)
        ours.fit(x, y, np.ones(INPUTS))
        ours.predict(targets, answers)
        fixed = {"theta": np.full((1, INPUTS), 0.5), "sigma2": 1.0}
        theirs = self.libkriging.Kriging(y, x, LIBKRIGING_KERNELS[kernel], optim="none", parameters=fixed)
        peer = PeerKriging(kernel, x, y)
        peer.fit(keeps_ranges=True)
        peer_mean = peer.predict(ot.Sample(targets[:1]))[0][0, 0]
        if abs(peer_mean - answers[0, 0]) > 1e-3:
            sys.exit(f"The means differ: {answers[0, 0]} and {peer_mean}")

        timers: dict[tuple[str, int], Callable[[], float]] = {}
        for block in (block for block in BLOCKS if block <= len(targets)):
            timers["ours", block] = partial(seconds, partial(ours.predict, targets[:block], answers), block)
            timers["OpenTURNS", block] = partial(
                seconds, partial(peer.predict, ot.Sample(targets[:block])), block
            )
            timers["libKriging", block] = partial(seconds, partial(theirs.predict, targets[:block]), block)
            timers["dtrmm", block] = partial(self.dtrmm_seconds, size, block)
        times = fastest(timers, self.repeats)
        best = {name: min(value for key, value in times.items() if key[0] == name) for name, _ in times}
        print(f"Mean and variance from {size} points, {kernel}: {1e6 * best['ours']:.2f} us a point")
        for name, least in (("OpenTURNS", 15), ("libKriging", 1), ("dtrmm", 0.5)):
            ratio = best[name] / best["ours"]
            figures = f"{name}: {1e6 * best[name]:.2f} us, {ratio:.2f} times"
            if size == 200:
                self.report(figures, f"at least {least}", ratio >= least)
            else:
                print(f"  {figures}")

    def large_fit(self) -> None:
        x, y = runs(2000)
        ours = seconds(partial(Kriging(self.library, kernel="matern52").fit, x, y))
        default = seconds(partial(Kriging(self.library, likelihood="restricted").fit, x, y))
        theirs = seconds(partial(self.libkriging.Kriging, y, x, LIBKRIGING_KERNELS["matern52"]))
        print(f"Fit of 2000 points, matern52, timed once: {ours:.1f} s; by default {default:.1f} s")
        self.report(f"libKriging: {theirs:.1f} s, {theirs / ours:.1f} times", "at least 1", theirs >= ours)

    def threads(self) -> None:
        print("The gain from a second thread, by the wall clock")
        for size in (200, 2000):
            x, y = runs(size)
            targets = uniform_points(10_000_000 // size, 2)
            answers = np.empty((2, 2, len(targets)))
            timers = {}
            for threads in (1, 2):
                kriging = Kriging(self.library, kernel="matern52", threads=threads)
                predict = partial(kriging.predict, targets, answers[threads - 1])
                for name, work in (("fit", partial(kriging.fit, x, y)), ("prediction", predict)):
                    timers[name, threads] = partial(seconds, work, clock=time.perf_counter)
            times = fastest(timers, self.repeats if size == 200 else 2)
            if not np.array_equal(answers[0], answers[1]):
                sys.exit("The predictions depend on the threads")
            fit, prediction = (times[name, 1] / times[name, 2] for name in ("fit", "prediction"))
            print(f"  {size} points: fit {fit:.2f} times, prediction {prediction:.2f} times", flush=True)

    def memory(self) -> None:
        """Comes first, since it reads the peak of the whole process."""
        kriging = Kriging(self.library, kernel="matern52")
        kriging.fit(*runs(200))
        targets = uniform_points(1_000_000, 2)
        answers = np.ones((2, len(targets)))
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        kriging.predict(targets, answers)
        growth = (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1024
        print("Memory of a prediction at 1e6 points")
        self.report(f"{growth:.1f} MB beyond the caller's arrays", "under 1", growth < 1)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("library", help="the path of librareprob.so")
    parser.add_argument("--repeats", type=int, default=5, help="times are the best of this many runs")
    parser.add_argument("--small", action="store_true", help="only the comparisons at 200 points")
    args = parser.parse_args()
    ot.TBB.SetThreadsNumber(1)
    benchmark = KrigingBenchmark(args.library, args.repeats)
    benchmark.memory()
    for kernel in LIBKRIGING_KERNELS:
        benchmark.fit(kernel)
        benchmark.prediction(kernel, 200)
    if not args.small:
        benchmark.large_fit()
        benchmark.prediction("matern52", 2000)
        benchmark.threads()
    return int(benchmark.missed)


if __name__ == "__main__":
    sys.exit(main())
