"""Drives librareprob through its C interface, with nothing but ctypes."""

import ctypes as ct
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from problems import Model, Points, Problem

Option = int | float | str | list[float]
CAPACITY = 4096


class RefusedError(Exception):
    """A call returned a non-zero status, or the library broke its contract."""


def _argument(value: object) -> object:
    if isinstance(value, str):
        return value.encode()
    if isinstance(value, np.ndarray):
        return ct.c_void_p(value.ctypes.data)
    if isinstance(value, int):
        return ct.c_int64(value)
    if isinstance(value, float):
        return ct.c_double(value)
    return value


class Handle:
    """An object of the library."""

    def __init__(self, library: str) -> None:
        self._dll = ct.CDLL(library)
        self._dll.rareprob_last_error.restype = ct.c_char_p
        self._handle = ct.c_void_p()

    def _call(self, name: str, *arguments: object) -> None:
        if getattr(self._dll, f"rareprob_{name}")(*map(_argument, arguments)) != 0:
            raise RefusedError(self._dll.rareprob_last_error().decode())

    def _set(self, kind_of_handle: str, options: Mapping[str, Option]) -> None:
        for name, value in options.items():
            if isinstance(value, list):
                array = np.array(value, float)
                self._call(f"{kind_of_handle}_set_array", self._handle, name, array, len(array))
                continue
            kind = {int: "int", float: "real", str: "text"}[type(value)]
            self._call(f"{kind_of_handle}_set_{kind}", self._handle, name, value)


class Study(Handle):
    """A study of the problem's event, g <= threshold."""

    def __init__(self, library: str, problem: Problem, method: str, options: Mapping[str, Option]) -> None:
        super().__init__(library)
        description = ct.c_void_p()
        self._call("problem_create", ct.byref(description))
        try:
            self._describe(description, problem)
            self._call("study_create", description, method, ct.byref(self._handle))
        finally:
            self._dll.rareprob_problem_free(description)
        self._set("study", options)

    def __del__(self) -> None:
        if hasattr(self, "_handle"):
            self._dll.rareprob_study_free(self._handle)

    def _describe(self, handle: ct.c_void_p, problem: Problem) -> None:
        for number, (law, parameters) in enumerate(problem.inputs, 1):
            values = np.array(parameters, float)
            self._call("problem_add_input", handle, f"x{number}", law, values, len(values))
        if problem.correlation:
            matrix = np.array(problem.correlation, float)
            self._call("problem_set_correlation", handle, matrix, len(matrix))
        self._call("problem_set_event", handle, "<=", float(problem.threshold))

    def integer(self, name: str) -> int:
        value = ct.c_int64()
        self._call("study_get_int", self._handle, name, ct.byref(value))
        return value.value

    def real(self, name: str) -> float:
        value = ct.c_double()
        self._call("study_get_real", self._handle, name, ct.byref(value))
        return value.value

    def run(self, model: Model) -> int:
        """Evaluates what the study asks for until it is done, and returns the calls made."""
        x: Points = np.empty((CAPACITY, self.integer("point_size")))
        y: Points = np.empty(CAPACITY)
        ids: NDArray[np.int64] = np.empty(CAPACITY, np.int64)
        count = ct.c_int64()
        # Converted once: a method may ask for one point at a time.
        ask = [_argument(value) for value in (self._handle, CAPACITY, x, ids, ct.byref(count))]
        tell = [_argument(value) for value in (self._handle, count, ids, y)]

        calls = 0
        self._call("study_ask", *ask)
        while count.value:
            y[: count.value] = model(x[: count.value])
            self._call("study_tell", *tell)
            calls += count.value
            self._call("study_ask", *ask)

        if not self.integer("done"):
            raise RefusedError("not done, yet no point is open and none is given")
        reported, allowed = self.integer("calls"), self.integer("max_calls")
        if calls != reported or calls > allowed:
            raise RefusedError(f"{calls} calls made, {reported} reported, {allowed} allowed")
        return calls
