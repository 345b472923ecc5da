"""Problems with known answers, each with its source and how its probability was computed."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.float64]
Model = Callable[[Points], Points]

PUBLISHED = Path(__file__).with_name("problems.json")
HELD_OUT = Path(__file__).with_name("held_out.json")
FUNCTIONS = "sqrt exp log sin cos sinc abs floor sign minimum maximum where pi sum"


@dataclass(frozen=True)
class Problem:
    """P(g <= threshold) = probability; g is a formula of the inputs x1, x2, ... or of all of them, X."""

    name: str
    inputs: list[tuple[str, list[float]]]
    correlation: list[list[float]]
    g: str
    probability: float
    threshold: float = 0.0

    def model(self) -> Model:
        """g as a function of an array with one point a row."""
        formula = re.sub(r"\bx(\d+)\b", lambda match: f"X[:, {int(match[1]) - 1}]", self.g)
        names = {name: getattr(np, name) for name in FUNCTIONS.split()}
        g: Model = eval(f"lambda X: {formula}", {"__builtins__": {}, **names})
        return g


def load(path: Path = PUBLISHED) -> dict[str, Problem]:
    return {
        entry["name"]: Problem(
            name=entry["name"],
            inputs=[(x["law"], x["parameters"]) for x in entry["inputs"] for _ in range(x.get("repeat", 1))],
            correlation=entry.get("correlation", []),
            g=entry["g"],
            probability=entry["probability"],
        )
        for entry in json.loads(path.read_text())
    }
