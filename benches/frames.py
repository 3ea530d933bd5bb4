"""From a data frame of 2.5 million spans to its corpus, against release 1.1.0.

Each reading is a process of its own, so that its peak of memory is its own: frames.py KIND ORDER.
"""

import hashlib
import os
import re
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy
from racing import python_release

SPANS, SPANS_IN_A_TRACE = 2_500_000, 25


def spans(kind: str, order: str) -> Any:
    """Traces with ids in hexadecimal, as a collector stores them."""
    import pyarrow

    random, rows = numpy.random.default_rng(1), numpy.arange(SPANS)
    place = rows % SPANS_IN_A_TRACE
    parents = rows - place + (random.random(SPANS) * place).astype(int)
    ids = pyarrow.array([f"{number:016x}" for number in random.integers(2**63, size=SPANS).tolist()])
    names = pyarrow.array([f"service{number % 20}.call{number}" for number in range(200)])
    table = pyarrow.table(
        {
            "tree": pyarrow.array([f"{number:032x}" for number in (rows - place).tolist()]),
            "id": ids,
            "parent": ids.take(pyarrow.array(parents, mask=place == 0)),
            "name": names.take(random.integers(len(names), size=SPANS)),
            "duration": random.integers(10**6, size=SPANS),
        }
    )
    table = table.take(random.permutation(SPANS)) if order == "shuffled" else table
    if kind == "Polars":
        import polars

        return polars.from_arrow(table)
    if kind == "DuckDB":
        import duckdb

        return duckdb.from_arrow(table)
    return table.to_pandas() if kind == "pandas" else table


def megabytes(name: str) -> float:
    found = re.search(rf"{name}:\s*(\d+) kB", Path("/proc/self/status").read_text())
    assert found
    return int(found[1]) / 1000


def read(kind: str, order: str) -> None:
    import vcpc

    frame = spans(kind, order)
    # This sets the peak back to what is in use.
    Path("/proc/self/clear_refs").write_text("5")
    before, start = megabytes("VmRSS"), time.perf_counter()
    corpus = vcpc.Corpus.from_frame(frame, threads=1)
    seconds, peak = time.perf_counter() - start, megabytes("VmHWM") - before
    trees = sorted(zip(corpus.ids(), corpus.write().splitlines(), strict=True))
    print(seconds, peak, hashlib.sha256(repr(trees).encode()).hexdigest())


def measure(package: Path, kind: str, order: str) -> tuple[float, float, str]:
    command, environment = [sys.executable, __file__, kind, order], os.environ | {"PYTHONPATH": str(package)}
    seconds, peak, checksum = subprocess.check_output(command, env=environment, text=True).split()
    return float(seconds), float(peak), checksum


def frames(programs: Path) -> None:
    from orders import figure, heading, row

    old = python_release(programs, "1.1.0")
    heading("frame to corpus", "rows", "s", "MB beyond the frame", "1.1.0 from pandas, s", "1.1.0, MB")
    for order in "by trace", "shuffled":
        *before, wanted = measure(old, "pandas", order)
        for kind in "pandas", "Polars", "PyArrow", "DuckDB":
            *now, checksum = measure(programs / "python", kind, order)
            assert checksum == wanted, "the trees differ"
            row(kind, order, *map(figure, [*now, *before]))


if __name__ == "__main__":
    read(*sys.argv[1:])
