"""Keeps a scorecard's raw runs, so that its parts can be run apart, resumed, and tabulated later."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path

from problems import Problem
from replicates import Run


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]


class RunCache:
    """The runs of one method at one budget, by problem. Without a path they are not saved."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        self._entries = json.loads(path.read_text()) if path and path.exists() else {}

    def get(self, problem: Problem, build: str | None) -> list[Run] | None:
        """The runs on this very problem, by that build of the library, or by any if it is None."""
        entry = self._entries.get(problem.name)
        if not entry or entry["problem"] != digest(repr(problem).encode()):
            return None
        return [Run(**run) for run in entry["runs"]] if build in (None, entry["build"]) else None

    def put(self, problem: Problem, build: str, runs: list[Run]) -> None:
        self._entries[problem.name] = {
            "problem": digest(repr(problem).encode()),
            "build": build,
            "runs": [asdict(run) for run in runs],
        }
        if self._path:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            # An interrupted write must not lose the earlier problems.
            draft = self._path.with_suffix(".draft")
            draft.write_text(json.dumps(self._entries))
            draft.replace(self._path)
