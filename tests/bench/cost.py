"""The library's own time and memory, with a trivial model: the sum of the inputs (workload.h)."""

import argparse
import json
import math
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path
from statistics import NormalDist

Command = list[str]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    processor_seconds: float
    calls: int
    estimate: float
    megabytes: float
    version: str

    @property
    def nanoseconds(self) -> float:
        """Of processor time, for each call."""
        return 1e9 * self.processor_seconds / self.calls


@dataclass(frozen=True)
class Workload:
    method: str
    laws: str
    level: float
    inputs: int = 10
    goal: str = "event"
    model: str = "linear"

    def __str__(self) -> str:
        return f"{self.method}, {self.inputs} {self.laws} inputs"


def normal_sum(method: str, probability: float, inputs: int = 10) -> Workload:
    return Workload(method, "normal", -NormalDist(0, math.sqrt(inputs)).inv_cdf(probability), inputs)


MONTE_CARLO = normal_sum("monte_carlo", 1e-3)
MIXED_MONTE_CARLO = Workload("monte_carlo", "mixed", 15)
SUBSET = normal_sum("subset", 2e-6)


def measure(command: Command) -> Measurement:
    figures = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    return Measurement(
        figures["seconds"],
        figures["processor_seconds"],
        figures["calls"],
        float(figures["estimate"]),
        figures.get("peak_kilobytes", math.nan) / 1024,
        figures.get("version", ""),
    )


def close(estimate: float, reference: float, factor: float) -> bool:
    return reference / factor <= estimate <= reference * factor


class Targets:
    def __init__(self) -> None:
        self.missed = False

    def report(self, figures: str, target: str, met: bool) -> None:
        print(f"  {figures}  [{target}: {'met' if met else 'MISSED'}]", flush=True)
        self.missed |= not met


class Benchmark(Targets):
    def __init__(self, programs: Path, repeats: int) -> None:
        super().__init__()
        self.programs, self.repeats = programs, repeats

    def ours(self, work: Workload, **options: float) -> Command:
        settings = [word for pair in options.items() for word in pair]
        words = [self.programs / "timed_study", work.method, work.laws, work.inputs, work.goal, work.level]
        return [str(word) for word in (*words, work.model, *settings)]

    def peer(self, work: Workload, size: int, block: int) -> Command:
        words = [work.method, work.laws, work.inputs, work.level, size, block]
        return [sys.executable, "-B", str(Path(__file__).with_name("timed_peer.py")), *map(str, words)]

    def best(self, commands: Sequence[Command], clock: str = "processor_seconds") -> list[Measurement]:
        """The fastest run of each. They take turns, so that a busy spell of the machine hits them alike."""
        rounds = [[measure(command) for command in commands] for _ in range(self.repeats)]
        return [min(runs, key=attrgetter(clock)) for runs in zip(*rounds, strict=True)]

    def limit(self) -> float:
        """Prints what no sampler of normal inputs can do without, and gives the model's nanoseconds."""
        rounds = [
            json.loads(subprocess.check_output([self.programs / "timed_parts"])) for _ in range(self.repeats)
        ]
        parts = min(rounds, key=lambda parts: parts["bits"] + parts["box_muller"])
        total = parts["bits"] + parts["box_muller"] + parts["model"]
        print(
            f"The limit for 10 normal inputs: {total:.1f} ns = random bits {parts['bits']:.1f}"
            f" + Box-Muller {parts['box_muller']:.1f} + model {parts['model']:.1f}."
            f" The normal quantile in place of Box-Muller: {parts['quantile']:.1f}"
        )
        return float(parts["model"])

    def speed(self) -> None:
        model = self.limit()
        print("Processor time per call on one thread, beside OpenTURNS at its best block size")
        # The peer's subset size is that of one level, of which there are six.
        for work, calls, size, blocks in (
            (MONTE_CARLO, 5_000_000, 600_000, (1_000, 3_000, 10_000, 100_000)),
            (MIXED_MONTE_CARLO, 5_000_000, 300_000, (1_000, 3_000, 10_000, 100_000)),
            (SUBSET, 600_000, 100_000, (1_000, 2_500, 10_000)),
        ):
            # The two take turns, and so have as many tries.
            pairs = [(self.ours(work, max_calls=calls), self.peer(work, size, block)) for block in blocks]
            runs = self.best([command for pair in pairs for command in pair])
            ours = min(runs[::2], key=attrgetter("nanoseconds"))
            peer, block = min(zip(runs[1::2], blocks, strict=True), key=lambda pair: pair[0].nanoseconds)
            if not close(ours.estimate, peer.estimate, 1.5):
                sys.exit(f"{work}: the answers differ, {ours.estimate:.3g} and {peer.estimate:.3g}")
            # Its formula is slower than a loop in C. Large blocks leave out Python's share.
            (peer_model,) = self.best([self.peer(replace(work, method="model"), 2_000_000, 10_000)])
            ratio = peer.nanoseconds / ours.nanoseconds
            own_ratio = (peer.nanoseconds - peer_model.nanoseconds + model) / ours.nanoseconds
            self.report(
                f"{work!s:30} {ours.nanoseconds:6.1f} ns, OpenTURNS {peer.version} {peer.nanoseconds:6.1f} ns"
                f" (blocks of {block}, model {peer_model.nanoseconds:.1f}): {ratio:4.1f} times;"
                f" {own_ratio:4.1f} if its model were as fast",
                "at least 10",
                ratio >= 10,
            )

    def threads(self) -> None:
        print("Time per call on one thread, and the gain from a second")
        for work, calls in ((MONTE_CARLO, 20_000_000), (MIXED_MONTE_CARLO, 10_000_000), (SUBSET, 6_000_000)):
            settings = ({"threads": 1}, {"threads": 2}, {"threads": 2, "model_threads": 2})
            one, own, both = self.best(
                [self.ours(work, max_calls=calls, **more) for more in settings], "seconds"
            )
            if not one.estimate == own.estimate == both.estimate:
                sys.exit(f"{work}: the answer depends on the threads")
            gain, gain_with_model = one.seconds / own.seconds, one.seconds / both.seconds
            self.report(
                f"{work!s:30} {one.nanoseconds:6.1f} ns; threads = 2: {gain:.2f} times;"
                f" with model_threads = 2: {gain_with_model:.2f} times",
                "at least 1.6",
                max(gain, gain_with_model) >= 1.6,
            )

    def memory(self) -> None:
        print("Peak memory of a process that runs monte_carlo")
        for goal, level in (
            ("event", MONTE_CARLO.level),
            ("quantile", 1e-3),
            ("quantile", 0.5),
            ("expectation", 0),
        ):
            work = Workload("monte_carlo", "normal", level, goal=goal)
            short, long = (measure(self.ours(work, max_calls=calls)).megabytes for calls in (1e7, 1e8))
            name = f"{goal} {level}" if goal == "quantile" else goal
            self.report(
                f"{name:15} {short:5.1f} MB at 1e7 calls, {long:5.1f} MB at 1e8",
                "the same within 1 MB, and under 64",
                0 < long < min(short + 1, 64),
            )

    def particles(self) -> None:
        print("Time per call of last_particle, which should grow as the logarithm of the particles")
        times = []
        for exponent in range(2, 7):
            # With one move a copy, the moves do not hide what a step costs.
            work = normal_sum("last_particle", 0.05, inputs=2)
            command = self.ours(work, particles=10**exponent, moves=1, max_calls=30 * 10**exponent)
            (run,) = self.best([command]) if exponent < 6 else (measure(command),)
            print(f"  1e{exponent} particles: {run.nanoseconds:6.1f} ns over {run.calls} calls", flush=True)
            times.append(run.nanoseconds)
        growth = times[-1] / times[1]
        # A logarithm gives at most 2; the rest allows for particles that no longer fit in the cache.
        self.report(f"from 1e3 to 1e6: {growth:.1f} times", "at most 4", growth <= 4)

    def inputs(self) -> None:
        truth = 1e-5
        print(f"Splitting with 10,000 inputs, p = {truth}")
        for method in ("subset", "last_particle"):
            run = measure(self.ours(normal_sum(method, truth, inputs=10_000), max_calls=30_000))
            self.report(
                f"{method:14} {run.estimate:.2e} from {run.calls} calls,"
                f" {run.seconds:.1f} s, {run.megabytes:.0f} MB",
                "within a factor of 3",
                close(run.estimate, truth, 3),
            )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder of timed_study and timed_parts")
    parser.add_argument("part", choices=["speed", "threads", "memory", "particles", "inputs"])
    parser.add_argument("--repeats", type=int, default=5, help="times are the best of this many runs")
    args = parser.parse_args()
    benchmark = Benchmark(args.programs, args.repeats)
    getattr(benchmark, args.part)()
    return int(benchmark.missed)


if __name__ == "__main__":
    sys.exit(main())
