"""The Markdown tables of auto_card.py."""

from collections.abc import Mapping
from dataclasses import dataclass

from problems import Problem
from replicates import Score, Summary

# By problem; empty for a part that was not run.
Scores = dict[str, Score]

# The methods of peer.py, and their headings.
PEER_METHODS = {
    "subset": "subset",
    "form_is": "FORM and importance sampling",
    "line_sampling": "FORM and line sampling",
    "cross_entropy": "cross-entropy",
}


@dataclass(frozen=True)
class Row:
    calls: int
    batch: int
    ours: Scores
    peers: Mapping[str, Scores]  # by method

    def __str__(self) -> str:
        return f"{self.calls:,}" + (f" (batch {self.batch})" if self.batch > 1 else "")

    @property
    def peer_best(self) -> Scores:
        """For each problem, the peer's method with the lower error, chosen after the fact."""
        if not self.peers or not all(self.peers.values()):
            return {}
        return {
            name: min((scores[name] for scores in self.peers.values()), key=lambda score: score.error)
            for name in next(iter(self.peers.values()))
        }


def markdown(head: list[str], lines: list[list[str]]) -> str:
    first, *rest = ("| " + " | ".join(cells) + " |" for cells in (head, *lines))
    return "\n".join([first, "|---" * len(head) + "|", *rest])


def score_cells(score: Score | None) -> list[str]:
    if score is None:
        return ["", ""]
    return [f"{score.error:.1%}" if score.error < 10 else "over 1,000%", f"{score.coverage:.0%}"]


def our_cells(scores: Scores) -> list[str]:
    if not scores:
        return [""] * 5
    total = Summary.of(scores.values())
    coverages = f"{total.coverage:.1%}", f"{total.worst_coverage:.0%}"
    return [str(total.solved), *coverages, f"{total.width:.2f}", f"{total.seconds:.2f}"]


def peer_cell(scores: Scores) -> str:
    if not scores:
        return ""
    total = Summary.of(scores.values())
    return f"{total.solved}, {total.coverage:.0%}"


def summary(method: str, problem_count: int, rows: list[Row]) -> str:
    head = ["Calls", f"`{method}`: solved of {problem_count}", "coverage", "worst coverage", "upper/lower"]
    head += ["seconds a run", "OpenTURNS' best: solved, coverage", *PEER_METHODS.values()]
    lines = [
        [str(row), *our_cells(row.ours), peer_cell(row.peer_best)]
        + [peer_cell(row.peers.get(peer, {})) for peer in PEER_METHODS]
        for row in rows
    ]
    return markdown(head, lines)


def by_problem(problems: Mapping[str, Problem], rows: list[Row]) -> str:
    head = ["Problem", "Inputs", "p", *(cell for row in rows for cell in (f"{row}: error", "coverage"))]
    lines = [
        [f"`{name}`", str(len(problem.inputs)), f"{problem.probability:.1e}".replace("e-0", "e-")]
        + [cell for row in rows for cell in score_cells(row.ours.get(name))]
        for name, problem in problems.items()
    ]
    return markdown(head, lines)
