"""Reads the evaluations of saved studies by docs/saving.md alone, and compares them with the library's.

Usage: read_evaluations.py LIBRARY FOLDER
"""

import ctypes
import math
import struct
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cbor2

Row = tuple[float, ...]


def records(file: bytes) -> Iterator[dict[str, Any]]:
    signature, version, flushed, _ = struct.unpack_from("<8sIQI", file)
    assert (signature, version, flushed) == (b"RAREPROB", 1, len(file))
    at = 24
    while at < len(file):
        length, length_sum = struct.unpack_from("<QI", file, at)
        content = file[at + 12 : at + 12 + length]
        assert length_sum == zlib.crc32(file[at : at + 8])
        assert struct.unpack_from("<I", file, at + 12 + length) == (zlib.crc32(content),)
        yield cbor2.loads(content)
        at += 16 + length


def cut(numbers: Row, count: int) -> list[Row]:
    size = len(numbers) // max(count, 1)
    return [numbers[i * size : (i + 1) * size] for i in range(count)]


def doubles(data: bytes) -> Row:
    return struct.unpack(f"<{len(data) // 8}d", data)


def rows(matrix: dict[str, Any]) -> list[Row]:
    return cut(doubles(matrix["numbers"]), matrix["rows"])


def evaluations(file: bytes) -> list[Row]:
    """Each is a point, then its answer."""
    settled: list[Row] = []
    since_state: list[Row] = []
    batch: dict[int, Row] = {}
    next_id = 1
    for record in records(file):
        if "study" in record:
            points = rows(record["evaluations"]["points"])
            answers = cut(doubles(record["evaluations"]["values"]), len(points))
            settled += [x + y for x, y in zip(points, answers, strict=True)]
            study = record["study"]
            first_id = study["tickets"]["first_id"]
            next_id = first_id + len(study["tickets"]["states"])
            points, answers = (rows(study[key]) if key in study else [] for key in ("points", "values"))
            batch = dict(enumerate(points, first_id))
            since_state = [x + y for x, y in zip(points, answers, strict=True)][study["absorbed"] :]
        elif "batch" in record:
            batch |= enumerate(rows(record["batch"]), next_id)
            next_id += record["batch"]["rows"]
        elif record["values"]:
            ids = struct.unpack(f"<{len(record['ids']) // 8}q", record["ids"])
            answers = cut(doubles(record["values"]), len(ids))
            since_state += [batch[i] + y for i, y in zip(ids, answers, strict=True)]
    return settled + [row for row in since_state if not any(map(math.isnan, row))]


def librarys_evaluations(library: ctypes.CDLL, path: Path) -> list[Row]:
    study, count, calls = ctypes.c_void_p(), ctypes.c_int64(), ctypes.c_int64()
    assert library.rareprob_study_load(bytes(path), ctypes.byref(study)) == 0
    assert library.rareprob_study_get_int(study, b"calls", ctypes.byref(calls)) == 0
    arrays = []
    for name in (b"points", b"values"):
        room = (ctypes.c_double * 100_000)()
        capacity = ctypes.c_int64(len(room))
        assert library.rareprob_study_get_array(study, name, capacity, room, ctypes.byref(count)) == 0
        arrays.append(cut(tuple(room[: count.value]), calls.value))
    library.rareprob_study_free(study)
    return [x + y for x, y in zip(*arrays, strict=True)]


def check_other_encodings(library: ctypes.CDLL) -> None:
    """A name in Latin-1 leaves the file valid, and comes back as it was."""
    problem, study, loaded = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_void_p()
    names = ["débit".encode("latin-1"), "côté".encode()]
    assert library.rareprob_problem_create(ctypes.byref(problem)) == 0
    for name in names:
        law = b"normal(mean,sd)", (ctypes.c_double * 2)(0, 1), ctypes.c_int64(2)
        assert library.rareprob_problem_add_input(problem, name, *law) == 0
    assert library.rareprob_problem_set_event(problem, b">", ctypes.c_double(3)) == 0
    assert library.rareprob_study_create(problem, b"subset", ctypes.byref(study)) == 0
    assert library.rareprob_study_save(study, b"first.rareprob") == 0
    assert library.rareprob_study_load(b"first.rareprob", ctypes.byref(loaded)) == 0
    assert library.rareprob_study_save(loaded, b"second.rareprob") == 0
    for path in ("first.rareprob", "second.rareprob"):
        (record,) = records(Path(path).read_bytes())
        assert [item["name"] for item in record["problem"]["inputs"]] == [names[0], "côté"]


def main() -> None:
    library = ctypes.CDLL(sys.argv[1])
    check_other_encodings(library)
    paths = sorted(Path(sys.argv[2]).glob("*.rareprob"))
    assert paths
    for path in paths:
        found = evaluations(path.read_bytes())
        assert found, path
        assert sorted(found) == sorted(librarys_evaluations(library, path)), path


if __name__ == "__main__":
    main()
