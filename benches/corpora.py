"""Orders, searches and mining on corpora of many kinds, against release 1.1.0 and a plain loop."""

import functools
import itertools
import os
import random
import subprocess
from pathlib import Path
from typing import NamedTuple

import vcpc
import workloads
from orders import figure, heading, random_file, real_files, row
from racing import Lap, Runner, now_and_before, race, release, timed

RELATIONS = ["subtree", "ordered", "rooted", "complete", "unrooted", "topological", "minor"]
LOOSE = RELATIONS[4:]
ALL, CLOSED, MAXIMAL = range(3)
# Release 1.1.0 is stopped after this many seconds.
PATIENCE = 120


class Run(NamedTuple):
    seconds: float
    megabytes: float
    size: int
    checksum: str


def run(programs: Path, *job: object, old: str | None = None, threads: int = 1, runs: int = 3) -> Run | None:
    """One job of one_job.cpp. Only an `old` release may be too slow."""
    library = release(programs, old)
    words = [RELATIONS.index(word) if word in RELATIONS else word for word in job]
    command = [str(word) for word in (programs / "one_job", threads, runs, *words)]
    environment = os.environ | {"LD_LIBRARY_PATH": str(library)}
    try:
        printed = subprocess.check_output(command, env=environment, timeout=PATIENCE if old else None)
    except subprocess.TimeoutExpired:
        return None
    seconds, peak, size, checksum = printed.decode().split()
    return Run(float(seconds), float(peak) / 1e6, int(size), checksum)


def new(programs: Path, *job: object, threads: int = 1, runs: int = 3) -> Run:
    outcome = run(programs, *job, threads=threads, runs=runs)
    assert outcome
    return outcome


def compare(programs: Path, name: str, path: Path, *job: object, loop: bool = False, size: int = 0) -> None:
    one, two = (new(programs, path, *job, threads=threads) for threads in (1, 2))
    others = [run(programs, path, *job, old="1.1.0")]
    others += [run(programs, path, "loop", *job[1:], old="1.1.0")] if loop else []
    assert all(other.checksum == one.checksum for other in [two, *others] if other), "the answers differ"
    assert size in (0, one.size), "the answer is not the published one"
    times = [figure(other.seconds) if other else "unfinished" for other in others] + [""] * (not loop)
    row(name, f"{one.size:,}", *map(figure, [one.seconds, two.seconds, one.megabytes]), *times)


def start_table(subject: str) -> None:
    heading(subject, "answers", "one thread, s", "two threads, s", "MB", "1.1.0, s", "its loop, s")


def functions_file(programs: Path, count: int | None) -> Path:
    return workloads.write(programs / f"functions_{count}", itertools.islice(workloads.functions(), count))


def large(programs: Path) -> None:
    start_table("order of large trees")
    path = workloads.write(programs / "large_1", workloads.recursive_trees(300, range(100, 2001), 1))
    for relation in RELATIONS[:3]:
        compare(programs, f"300 random, one colour, {relation}", path, "order", relation, loop=True)
    path = workloads.write(programs / "large_4", workloads.recursive_trees(1000, range(100, 2001), 4))
    compare(programs, "1,000 random, four colours", path, "order", "subtree", loop=True)
    path = workloads.write(programs / "shapes", workloads.unlabelled_phylogenies(600, range(50, 1001)))
    compare(programs, "600 unlabelled phylogenies", path, "order", "subtree", loop=True)

    files = list(map(workloads.syntax_tree, workloads.standard_library()))
    hosts = workloads.write(programs / "files", files)
    with_path = workloads.write(programs / "files_and_path", [*files, (list(range(-1, 299)), ["0"] * 300)])
    for name, path in {"`patterns_in`, source files": hosts, "the same, with a long path": with_path}.items():
        compare(programs, name, path, "patterns", "subtree", 10, hosts)


def loose(programs: Path) -> None:
    start_table("the other relations")
    for relation in LOOSE:
        path = functions_file(programs, 2000)
        compare(programs, f"order of 2,000 functions, {relation}", path, "order", relation, loop=True)
    for relation in LOOSE:
        compare(
            programs, f"order of all functions, {relation}", functions_file(programs, None), "order", relation
        )
    if glycans := real_files().get("glycans"):
        for relation in LOOSE:
            compare(programs, f"order of glycans, {relation}", glycans, "order", relation)
        for relation, job in itertools.product(LOOSE, ("join", "hosts", "patterns")):
            compare(programs, f"glycans, `{job}` of one in 100, {relation}", glycans, job, relation, 100)


def minors_in(texts: list[list[str]]) -> Runner:
    pairs = [list(map(vcpc.Tree.parse, pair)) for pair in texts]
    return timed(lambda: [pattern.is_in(host, "minor") for pattern, host in pairs])


def minors(programs: Path) -> None:
    rng = random.Random(1)
    pairs = [(workloads.thinned(tree, rng), tree) for tree in workloads.functions()]
    sets = {"functions with a tenth deleted": [list(map(workloads.bracket, pair)) for pair in pairs]}
    if folder := os.environ.get("VCPC_DATA"):
        sets["hard_minor"] = [list(map(str, vcpc.Corpus.read(Path(folder, "corpora/hard_minor.bracket"))))]
    heading("minors", "pairs", "all, s", "1.1.0, s", "the slowest, s")
    for name, texts in sets.items():
        assert minors_in(texts)().answer == [True] * len(texts), "a minor is not found"
        slowest = max(race(minors_in([pair]), rounds=3)[0] for pair in texts)
        times = race(*now_and_before(programs, minors_in, texts), rounds=3)
        row(name, f"{len(texts):,}", *map(figure, [*times, slowest]))


def mining(programs: Path) -> None:
    start_table("mining")
    files, no_bound = real_files(), 10**9
    for name, support, which, size in [
        ("finnish", 10, ALL, 5961),
        ("glycans", 500, ALL, 3087),
        ("sentiment", 200, ALL, 24473),
        ("weblogs", 10, CLOSED, 12131),
        ("weblogs", 10, MAXIMAL, 1553),
        ("weblogs", 7, CLOSED, 15110),
        ("weblogs", 7, MAXIMAL, 2084),
        ("glycans", 100, CLOSED, 0),
        ("glycans", 20, CLOSED, 17862),
        ("glycans", 20, MAXIMAL, 2409),
    ]:
        if name in files:
            title = f"{name}, {['all', 'closed', 'maximal'][which]} at support {support}"
            compare(programs, title, files[name], "mine", support, which, no_bound, size=size)
    path = workloads.write(programs / "named", workloads.named_phylogenies(100, 1000))
    for largest in 3, 5:
        compare(programs, f"100 phylogenies of 1,000 names, up to {largest}", path, "mine", 10, ALL, largest)


def treebanks(programs: Path) -> None:
    if "finnish" not in (files := real_files()):
        return
    sentences = sorted(Path(os.environ["VCPC_DATA"]).glob("formats/conllu/*.conllu"))
    relations, parses = programs / "relations", programs / "parses"
    relations.write_text(vcpc.Corpus.read_files(sentences, label_field="deprel").write())
    parses.write_text(vcpc.Corpus.read(files["sentiment"])[:300].write())

    def lap(path: Path, old: str | None) -> Lap:
        outcome = run(programs, path, "mine", 3, CLOSED, 10**9, old=old)
        assert outcome
        return Lap(outcome.seconds, outcome.checksum)

    heading("closed trees at support 3", "libvcpc, s", "1.1.0, s", "ratio")
    for name, path in {
        "finnish": files["finnish"],
        "by its relations": relations,
        "300 of sentiment": parses,
    }.items():
        now, before = race(*(functools.partial(lap, path, old) for old in (None, "1.1.0")), rounds=9)
        row(name, *map(figure, [now, before, before / now]))


def tenfold(programs: Path) -> None:
    heading("100,000 random trees", "s", "s at ten times", "ratio", "1.1.0's ratio")
    paths = [random_file(programs, 12, count, 4) for count in (10**5, 10**6)]
    for name, job in {
        "order": ["order", "subtree"],
        "ordered order": ["order", "ordered"],
        "covers": ["covers"],
    }.items():
        small, big = (new(programs, path, *job) for path in paths)
        before = [run(programs, path, *job, old="1.1.0") for path in paths]
        assert before[0] and before[1] and before[1].checksum == big.checksum, "the answers differ"
        ratios = big.seconds / small.seconds, before[1].seconds / before[0].seconds
        row(name, *map(figure, [small.seconds, big.seconds, *ratios]))


def others(programs: Path) -> None:
    start_table("other kinds of trees")
    syntax = map(workloads.unlabelled, itertools.islice(workloads.functions(), 4000))
    for name, trees, support in [
        ("folders", workloads.directories(), 200),
        ("unlabelled functions", syntax, 2000),
        ("neurons", workloads.neurons(300, range(200, 2001)), 0),
        ("a posterior sample", workloads.posterior(2000, 100, 12), 0),
    ]:
        path = workloads.write(programs / name.replace(" ", "_"), trees)
        compare(programs, f"{name}, order", path, "order", "subtree")
        if support:
            compare(programs, f"{name}, closed at support {support}", path, "mine", support, CLOSED, 10**9)
