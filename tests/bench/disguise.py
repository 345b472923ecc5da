"""Changes how a problem looks but not its answer: a method should score the same on both."""

import random
import re
from dataclasses import dataclass, replace

from problems import Problem


@dataclass(frozen=True)
class Disguise:
    """The output becomes factor * g + shift, and `reorder` seeds a permutation of the inputs."""

    factor: float = 1.0
    shift: float = 0.0
    reorder: int | None = None

    def __str__(self) -> str:
        """The changes, as part of a file's name."""
        plain = vars(Disguise())
        return "".join(f"-{name}{value}" for name, value in vars(self).items() if value != plain[name])

    def apply(self, problem: Problem) -> Problem:
        if self.reorder is not None:
            problem = reordered(problem, self.reorder)
        if (self.factor, self.shift) == (1, 0):
            return problem
        g = f"{self.factor!r}*({problem.g}) + {self.shift!r}"
        return replace(problem, g=g, threshold=self.factor * problem.threshold + self.shift)


def reordered(problem: Problem, seed: int) -> Problem:
    original = list(range(len(problem.inputs)))
    order, generator = original.copy(), random.Random(f"{problem.name} {seed}")
    # Half the permutations of two inputs would disguise nothing.
    while len(order) > 1 and order == original:
        generator.shuffle(order)
    place = [order.index(j) for j in original]
    g = re.sub(r"\bX\b", f"X[:, {place}]", problem.g)
    g = re.sub(r"\bx(\d+)\b", lambda match: f"x{place[int(match[1]) - 1] + 1}", g)
    matrix = problem.correlation and [[problem.correlation[i][j] for j in order] for i in order]
    return replace(problem, inputs=[problem.inputs[j] for j in order], correlation=matrix, g=g)
