"""Scores `auto` beside OpenTURNS at several budgets, and prints Markdown tables.

Scores are those of scorecard.py. The targets for solved problems and for upper/lower hold for the
whole published set only; those for coverage and for batches hold for any problems.
"""

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import card_tables
import problems
import selection
from capi import Option
from card_tables import PEER_METHODS, Row, Scores
from replicates import Experiment, Run, Score, Summary, repeat
from run_cache import RunCache, digest
from scorecard import option

# By budget: the fewest problems solved, and the highest median upper/lower.
TARGETS = {60: (18, math.inf), 200: (28, 1.30), 1_000: (31, 1.15), 20_000: (33, 1.06)}
LEAST_COVERAGE, LEAST_WORST_COVERAGE = 0.93, 0.70
BATCH, BATCH_CALLS, MOST_LOST_TO_BATCH = 8, 200, 2
# Calls and median error of Bayesian subset simulation, from 8 runs of its authors' code.
BSS = {"bss-four-branch": (153, 0.31), "bss-cantilever": (16, 0.23), "bss-oscillator": (42, 0.25)}


@dataclass(frozen=True)
class Part:
    """One method at one budget."""

    name: str
    build: Callable[[], str]
    runner: Callable[[problems.Problem], Callable[[int], Run]]


class Card:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        self.problems = selection.chosen_problems(args)

    def ours(self, calls: int, batch: int = 1) -> Part:
        args = self.args
        changed: dict[str, Option] = dict(args.set) | ({"batch": batch} if batch > 1 else {})
        # target_cov = 0 spends the whole budget, so that errors compare at equal cost.
        options = {"max_calls": calls, "target_cov": 0.0, **changed}
        return Part(
            f"{args.method}-{calls}" + "".join(f"-{name}{value}" for name, value in changed.items()),
            lambda: digest(Path(args.library).read_bytes()),
            lambda problem: Experiment(args.library, problem, args.method, options).run,
        )

    def scores(self, part: Part, names: list[str] | None = None) -> Scores:
        """Empty if only tabulating, and the cache lacks a problem."""
        args, seeds = self.args, selection.seeds(self.args)
        file = f"{args.problems.stem}{selection.disguise(args)}-{part.name}-seeds{seeds[0]}to{seeds[-1]}.json"
        cache = RunCache(args.cache and args.cache / file)
        build = None if args.tabulate else part.build()
        scores = {}
        for name in names or self.problems:
            problem = self.problems[name]
            runs = cache.get(problem, build)
            if runs is None:
                if build is None:
                    return {}
                print(f"{part.name}: {name}", file=sys.stderr, flush=True)
                runs = repeat(part.runner(problem), seeds, args.jobs)
                cache.put(problem, build, runs)
            scores[name] = Score.of(runs, problem.probability)
        return scores

    def rows(self) -> Iterator[Row]:
        args = self.args
        for calls in args.calls:
            ours = {} if args.only_peer else self.scores(self.ours(calls))
            methods = [] if args.no_peer else list(PEER_METHODS)
            yield Row(calls, 1, ours, {method: self.scores(peer_part(method, calls)) for method in methods})
            if calls == BATCH_CALLS and not (args.only_peer or args.no_batch):
                yield Row(calls, BATCH, self.scores(self.ours(calls, BATCH)), {})

    def beside_bss(self) -> None:
        lines = []
        for name, (calls, error) in BSS.items():
            score = self.scores(self.ours(calls), [name]).get(name)
            lines.append([f"`{name}`", str(calls), *card_tables.score_cells(score), f"{error:.0%}"])
        head = ["Problem", "Calls", f"`{self.args.method}`: error", "coverage", "Bayesian subset simulation"]
        print(card_tables.markdown(head, lines))


def peer_part(method: str, calls: int) -> Part:
    # Imported late: OpenTURNS need not be installed unless it is to run.
    def version() -> str:
        import peer

        return f"OpenTURNS {peer.VERSION}"

    def runner(problem: problems.Problem) -> Callable[[int], Run]:
        import peer

        return peer.PeerExperiment(problem, method, calls).run

    return Part(f"openturns_{method}-{calls}", version, runner)


def missed_targets(rows: list[Row], whole_published_set: bool) -> Iterator[str]:
    solved_singly = {}
    for row in rows:
        if not row.ours:
            yield f"{row} calls: not in the cache"
            continue
        summary = Summary.of(row.ours.values())
        if row.batch == 1:
            solved_singly[row.calls] = summary.solved
            solved, width = (
                TARGETS[row.calls] if whole_published_set and row.calls in TARGETS else (0, math.inf)
            )
        else:
            solved, width = solved_singly.get(row.calls, 0) - MOST_LOST_TO_BATCH, math.inf
        if summary.solved < solved:
            yield f"{row} calls: solved {summary.solved}, under {solved}"
        if summary.width > width:
            yield f"{row} calls: median upper/lower {summary.width:.3f}, over {width:.2f}"
        if summary.coverage < LEAST_COVERAGE:
            yield f"{row} calls: coverage {summary.coverage:.1%}, under {LEAST_COVERAGE:.0%}"
        for name, score in row.ours.items():
            if score.coverage < LEAST_WORST_COVERAGE:
                yield f"{row} calls: {name} covered {score.coverage:.0%}, under {LEAST_WORST_COVERAGE:.0%}"


def parse_arguments() -> argparse.Namespace:
    # No abbreviations: tests/bench/run looks for some options by name, to install only what is needed.
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    selection.add_arguments(parser, default_seeds=20)
    add = parser.add_argument
    add("--calls", type=selection.count, nargs="+", default=list(TARGETS), help="the budgets")
    add("--method", default="auto", help="score another of the library's methods in its place")
    add("--set", type=option, action="append", default=[], metavar="OPTION=VALUE")
    add("--no-batch", action="store_true", help=f"skip {BATCH_CALLS} calls in batches of {BATCH}")
    add("--cache", type=Path, metavar="FOLDER", help="keep the runs, and reuse those of the same build")
    add("--tabulate", action="store_true", help="run nothing: use the cache's runs, of any build")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--no-peer", action="store_true", help="skip OpenTURNS")
    add("--only-peer", action="store_true", help="run only OpenTURNS")
    add("--bss", action="store_true", help="instead, compare with Bayesian subset simulation at its budgets")
    args = parser.parse_args()
    if args.tabulate and not args.cache:
        parser.error("--tabulate needs --cache")
    if args.bss:
        args.only = list(BSS)
    return args


def main() -> int:
    args = parse_arguments()
    card = Card(args)
    if args.bss:
        card.beside_bss()
        return 0
    rows = list(card.rows())
    print(card_tables.summary(args.method, len(card.problems), rows))
    if args.only_peer:
        return 0
    print(f"\n{card_tables.by_problem(card.problems, rows)}\n")
    whole = args.problems.resolve() == problems.PUBLISHED.resolve() and not args.only
    missed = list(missed_targets(rows, whole))
    print("\n".join(f"MISSED at {miss}" for miss in missed) or "All targets are met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
