"""Each job against its strongest rival, called from the same language."""

import functools
import itertools
from collections.abc import Callable
from pathlib import Path

import edist.uted
import vcpc
import workloads
from distances import distinct_trees, job, summed_matrix, versions_file
from orders import figure, heading, random_file, real_files, row
from queries import count_in_memory
from racing import Lap, Runner, now_and_before, output, process, race, release, timed
from reading import treebank

QUERY = "{VERB {NOUN|PROPN deprel=obj @o}}"
VERSIONS = None, "1.1.0"
# Where one_job.cpp prints these counts: the first after an order, and the others after a reading.
PAIRS, CLASSES, VERTICES = 2, 2, 3


def show(name: str, rival: str, language: str, times: list[float]) -> None:
    """The times are libvcpc's, that of release 1.1.0 if it can do the job, and the rival's."""

    def with_unit(seconds: float) -> str:
        scale, unit = (1, "s") if seconds >= 0.1 else (1e3, "ms") if seconds >= 1e-4 else (1e6, "µs")
        return f"{figure(seconds * scale)} {unit}"

    ours, *before, theirs = map(with_unit, times)
    row(name, language, ours, "".join(before), rival, theirs, figure(times[-1] / times[0]))


def first_number(text: str) -> int:
    return int(text.split()[0])


def for_edist(tree: vcpc.Tree) -> tuple[list[str], list[list[int]]]:
    """The labels and the children of each vertex. It needs preorder, which bracket notation gives."""
    children: list[list[int]] = [[] for _ in range(len(tree))]
    for vertex, parent in enumerate(tree.parents().tolist()[1:], 1):
        children[parent].append(vertex)
    return list(map(str, tree.vertex_labels())), children


def pairs_of(path: Path) -> list[tuple[vcpc.Tree, vcpc.Tree]]:
    return list(itertools.combinations(vcpc.Corpus.read(path)[:100], 2))


def pair_by_pair(path: Path) -> Runner:
    pairs = pairs_of(path)
    return timed(lambda: [a.distance(b) for a, b in pairs])


def one_distance(programs: Path, path: Path) -> None:
    arguments = [(*for_edist(a), *for_edist(b)) for a, b in pairs_of(path)]
    theirs = timed(lambda: [edist.uted.uted(*both) for both in arguments])
    times = race(*now_and_before(programs, pair_by_pair, path), theirs, rounds=15)
    show("the edit distance of two sentences", "edist", "Python", [each / len(arguments) for each in times])


def two_versions(programs: Path) -> None:
    from rivals import similar

    texts = versions_file(programs).read_text().splitlines()

    def theirs() -> float:
        for remembering in similar.shape, similar.trees, similar.forests:
            remembering.cache_clear()
        return similar.distance(*map(similar.parse, texts))

    # Release 1.1.0 refuses trees this large.
    times = race(timed(lambda: vcpc.Tree.parse(texts[0]).distance(vcpc.Tree.parse(texts[1]))), timed(theirs))
    show("the distance of two versions of a program, from text", "similar.py", "Python", times)


def in_cpp(programs: Path, answer: int, *arguments: object) -> list[Runner]:
    """A job of one_job.cpp in each of VERSIONS. `answer` says which of the words that it prints to check."""

    def run(version: str | None) -> Lap:
        words = output(programs / "one_job", *arguments, library=release(programs, version)).split()
        return Lap(float(words[0]), int(words[answer]))

    return [functools.partial(run, version) for version in VERSIONS]


def in_a_shell(programs: Path, answer: Callable[[str], object], *arguments: object) -> list[Runner]:
    return [
        process(answer, release(programs, version) / "vcpc", *arguments, "--threads=1")
        for version in VERSIONS
    ]


def containments(programs: Path, path: Path) -> None:
    def theirs() -> Lap:
        words = output(programs / "rivals/order", path).split()
        return Lap(float(words[-1]) + float(words[-3]), int(words[7]))

    times = race(*in_cpp(programs, PAIRS, 1, 3, path, "file", 0), theirs)
    show("all containments among 49,797 glycans, from text", "order.cpp", "C++", times)


def nearest_glycans(programs: Path, path: Path) -> None:
    """The rival finds only the sum of all distances. That is checked by `matrices`, and ours by `nearest`."""
    path = distinct_trees(programs, path)
    times = race(*(job(programs, path, "nearest", 0, 1, version=version) for version in VERSIONS), rounds=3)
    times += race(summed_matrix(programs, path), rounds=3)
    show("the nearest to each of 26,481 glycans", "distances.cpp", "C++", times)


def million_leaves(programs: Path) -> Path:
    trees = workloads.named_phylogenies(1, 10**6)
    return workloads.write(programs / "million_leaves.nwk", trees, workloads.newick)


def posterior(programs: Path) -> Path:
    return workloads.write(programs / "posterior.nwk", workloads.posterior(20_000, 100, 12), workloads.newick)


def reading_races(programs: Path) -> None:
    path = random_file(programs, 12, 10**6, 4)
    times = race(
        *in_cpp(programs, CLASSES, 1, 2, path, "read"),
        process(int, programs / "rivals/classes", "hash", path),
    )
    show("the classes of a million trees, from text", "classes.cpp, which is not exact", "C++", times)

    path = million_leaves(programs)

    def compact_tree() -> Lap:
        seconds, vertices = output(programs / "rivals/compact_tree", path).split()
        return Lap(float(seconds), int(vertices))

    times = race(*in_cpp(programs, VERTICES, 1, 2, path, "read"), compact_tree)
    show("reading a Newick tree of a million leaves", "CompactTree", "C++", times)

    path = posterior(programs)
    ours = in_a_shell(programs, lambda text: text.count("\n"), "classes", path, "--topology=unrooted")
    times = race(*ours, process(first_number, programs / "rivals/topologies", path))
    show(
        "the topologies of 20,000 phylogenies, from text",
        "topologies.cpp, which is not exact",
        "process",
        times,
    )


def query_races(programs: Path, command: Path, path: Path) -> None:
    import duckdb
    from word_tables import SQL, in_polars, word_table

    ours = in_a_shell(programs, int, "query", QUERY, path, "--count")
    show(
        "a query on 80 MB of treebank, from text",
        "query.cpp",
        "process",
        race(*ours, process(int, programs / "rivals/query", path)),
    )

    words = word_table(path)
    times = race(
        *now_and_before(programs, count_in_memory, QUERY, path), timed(in_polars(words)[0]), rounds=15
    )
    show("the same query in memory", "Polars", "Python", times)

    saved, database, table = (programs / f"treebank.{ending}" for ending in ("vcpc", "duckdb", "csv"))
    output(command, "save", path, "-o", saved)
    words.write_csv(table)
    database.unlink(missing_ok=True)
    with duckdb.connect(database) as connection:
        connection.execute("create table words as from read_csv(?)", [str(table)])

    def in_duckdb() -> int:
        with duckdb.connect(database, read_only=True, config={"threads": 1}) as connection:
            counted = connection.execute(f"select count(*) from {SQL[0]}")
            return int(counted.fetchall()[0][0])

    # DuckDB is charged for opening its file, but not for starting Python or being imported.
    opened = process(int, command, "query", QUERY, saved, "--count", "--threads=1")
    show("the same query from a saved file", "DuckDB", "process", race(opened, timed(in_duckdb), rounds=15))


def headline(programs: Path) -> None:
    files, command = real_files(), programs.parent / "release/vcpc"
    heading("job", "called from", "libvcpc", "1.1.0", "strongest rival", "its time", "ratio")
    if files:
        containments(programs, files["glycans"])
        nearest_glycans(programs, files["glycans"])
        one_distance(programs, files["finnish"])
    two_versions(programs)
    reading_races(programs)
    if path := treebank(programs, 80):
        query_races(programs, command, path)
