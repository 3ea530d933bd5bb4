"""Calls whose own work is small beside what surrounds it, against earlier releases."""

import functools
import itertools
from collections.abc import Callable
from pathlib import Path

import vcpc
import workloads
from corpora import new, run
from orders import figure, heading, random_file, row
from racing import Runner, now_and_before, process, race, timed


@functools.cache
def jobs() -> dict[str, tuple[int, Callable[[], object]]]:
    """For each, how many calls it makes, and the work."""
    trees = [vcpc.Tree(*tree) for tree in workloads.recursive_trees(40, range(4, 16), 17)]
    pairs, texts = list(itertools.combinations(trees, 2)), list(map(str, trees))
    corpus = vcpc.Corpus.parse("".join(f"{{a{tree}{{b{tree}}}{{c}}}}" for tree in range(100_000)))
    distinct = list(corpus)
    return {
        "`a.distance(b)`": (len(pairs), lambda: [a.distance(b) for a, b in pairs]),
        "`a.mapping(b)`": (len(pairs), lambda: [len(a.mapping(b)) for a, b in pairs]),
        "`a.is_in(b)`": (len(pairs), lambda: [a.is_in(b) for a, b in pairs]),
        "`a.count_maps_in(b)`": (len(pairs), lambda: [a.count_maps_in(b) for a, b in pairs]),
        "`Tree.parse(text)`": (len(texts), lambda: [vcpc.Tree.parse(text) for text in texts]),
        "`corpus[i:i+2]`, of 200,000 labels": (100, lambda: [len(corpus[i : i + 2]) for i in range(100)]),
        "`tree.key()`": (len(distinct), lambda: [tree.key() for tree in distinct]),
        "`corpus.class_keys()`, for each class": (len(distinct), corpus.class_keys),
    }


def timed_job(name: str) -> Runner:
    return timed(jobs()[name][1])


def small_calls(programs: Path) -> None:
    heading("from Python", "libvcpc, µs", "1.1.0, µs", "ratio")
    for name, (calls, _) in jobs().items():
        now, before = race(*now_and_before(programs, timed_job, name), rounds=9, patience=2)
        row(name, *map(figure, [1e6 * now / calls, 1e6 * before / calls, before / now]))

    print()
    heading("job", "s", "beside", "s", "ratio")
    stars = (
        ([workloads.ROOT] + [0] * count, ["r", *(f"b{leaf}" for leaf in range(count))])
        for count in range(1, 250)
    )
    path = workloads.write(programs / "stars", stars)
    ours, theirs = (
        new(programs, path, "order", "unrooted", runs=15),
        run(programs, path, "order", "unrooted", old="1.0.0", runs=15),
    )
    assert theirs and theirs.checksum == ours.checksum, "the answers differ"
    row(
        "the unrooted order of 249 stars",
        figure(ours.seconds),
        "1.0.0",
        *map(figure, [theirs.seconds, theirs.seconds / ours.seconds]),
    )

    path, command = random_file(programs, 12, 10**6, 4), programs.parent / "release/vcpc"
    printing, reading = race(
        process(lambda text: text.count("\n"), command, "classes", path, "--threads=1"),
        process(lambda text: int(text.split()[2]), programs / "one_job", 1, 1, path, "read"),
    )
    row(
        "`vcpc classes` on a million trees",
        figure(printing),
        "reading them",
        *map(figure, [reading, reading / printing]),
    )
