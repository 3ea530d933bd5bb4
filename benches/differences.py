"""Distances with costs and in written order, and diffs."""

import functools
import itertools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import edist.uted
import vcpc
from distances import distinct_trees, first_trees, versions_file
from headline import for_edist
from orders import figure, heading, real_files, row
from racing import Lap, output, race, timed

COSTS = {"delete": 2.0, "insert": 2.0, "relabel": 3.0}


def afresh(path: Path, work: Callable[[vcpc.Corpus], object]) -> Callable[[], Lap]:
    """A runner for work on a corpus that has nothing cached."""
    return lambda: timed(functools.partial(work, vcpc.Corpus.read(path)))()


def summed(path: Path, **options: Any) -> Callable[[], Lap]:
    return afresh(path, lambda corpus: int(corpus.distances(threads=1, **options).sum()))


def in_written_order(programs: Path, path: Path) -> list[float]:
    def theirs() -> Lap:
        words = output(programs / "rivals/written", path, len(vcpc.Corpus.read(path))).split()
        return Lap(float(words[0]), int(words[-1]))

    return race(summed(path, siblings="written"), theirs, rounds=3, patience=5)


def edist_for_a_pair(path: Path) -> float:
    def cost(old: str | None, new: str | None) -> float:
        return (
            0.0 if old == new else COSTS["insert" if old is None else "delete" if new is None else "relabel"]
        )

    sample = vcpc.Corpus.read(path)[:30]
    pairs = [(*a, *b) for a, b in itertools.combinations(map(for_edist, sample), 2)]
    ours = timed(lambda: sample.distances(costs=COSTS).tolist())
    return race(ours, timed(lambda: [edist.uted.uted(*both, cost) for both in pairs]), rounds=3)[1] / len(
        pairs
    )


def within(path: Path, radius: int, siblings: Any) -> float:
    work = afresh(path, lambda corpus: len(corpus.within(radius, siblings=siblings, threads=1)))
    return race(work, rounds=3, patience=2)[0]


def differences(programs: Path) -> None:
    files = real_files()
    heading(
        *("matrix of 1,000", "in written order, s", "written.cpp, s", "ratio"),
        *("with costs, s", "edist, s\\*", "ratio", "times as long as with none"),
    )
    for name, path in files.items():
        path = first_trees(programs, path, 1000)
        ours, theirs = in_written_order(programs, path)
        priced, plain = (race(summed(path, costs=costs), rounds=3, patience=3)[0] for costs in (COSTS, None))
        peer = edist_for_a_pair(path) * 1000 * 999 / 2
        row(name, *map(figure, [ours, theirs, theirs / ours, priced, peer, peer / priced, priced / plain]))

    print()
    heading("within, in written order: s; times as long as unordered", "1", "2", "3")
    for name, path in files.items():
        path = distinct_trees(programs, path)
        times = [(within(path, radius, "written"), within(path, radius, "unordered")) for radius in (1, 2, 3)]
        row(name, *(f"{figure(written)}; {figure(written / unordered)}" for written, unordered in times))

    print()
    heading("two versions of a syntax tree", "ms", "times the reading")
    texts = versions_file(programs).read_text().splitlines()
    [reading] = race(timed(lambda: [len(vcpc.Tree.parse(text, threads=1)) for text in texts]))
    a, b = map(vcpc.Tree.parse, texts)

    def edits(siblings: Any) -> int:
        diff = a.diff(b, siblings=siblings)
        return len(diff) if str(diff) else 0

    orders = ["unordered", "written"]
    for siblings, time in zip(
        orders, race(*(timed(functools.partial(edits, each)) for each in orders)), strict=True
    ):
        row(f"the outline of a diff, {siblings}", figure(1e3 * time), figure(time / reading))
