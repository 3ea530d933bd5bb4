"""Distances and neighbours, against the programs of rivals/ and release 1.1.0."""

import functools
import itertools
import random
import statistics
from pathlib import Path

import vcpc
import workloads
from corpora import functions_file
from orders import figure, heading, random_file, real_files, row
from racing import Lap, Runner, output, race, release

MEASURES = ["edit", "subtree", "rooted", "unrooted"]
SIZE, CHECKSUM = 1, 2


def job(
    programs: Path, *arguments: object, version: str | None = None, threads: int = 1, answer: int = CHECKSUM
) -> Runner:
    """A runner for one job of distance_job.cpp."""

    def run() -> Lap:
        library = release(programs, version)
        words = output(programs / "distance_job", threads, 2, *arguments, library=library).split()
        return Lap(float(words[0]), int(words[answer]))

    return run


def summed_matrix(programs: Path, path: Path) -> Runner:
    def run() -> Lap:
        *_, total, _, seconds = output(programs / "rivals/distances", path).split()
        return Lap(float(seconds), int(total))

    return run


def near_pairs(programs: Path, path: Path, radius: int) -> Runner:
    def run() -> Lap:
        seconds, pairs, _ = output(programs / "rivals/near", path, radius).split()
        return Lap(float(seconds), 2 * int(pairs))

    return run


def first_trees(programs: Path, path: Path, count: int) -> Path:
    first = programs / f"{path.stem}_first_{count}"
    first.write_text("".join(path.read_text().splitlines(keepends=True)[:count]))
    return first


def distinct_trees(programs: Path, path: Path) -> Path:
    """One tree of each class, the smallest first, as near.cpp needs them."""
    corpus, distinct = vcpc.Corpus.read(path), programs / f"{path.stem}_distinct"
    sizes = corpus.tree_sizes()
    distinct.write_text(corpus.select(sorted(corpus.representatives(), key=sizes.__getitem__)).write())
    return distinct


def near_file(programs: Path, count: int, colors: int) -> Path:
    return workloads.write(programs / f"near_{count}_{colors}", workloads.with_near_copies(count, 14, colors))


def matrices(programs: Path) -> None:
    files = {name: first_trees(programs, path, 2000) for name, path in real_files().items()}
    files["functions"] = functions_file(programs, 2000)
    files["random"] = workloads.write(
        programs / "random_20_120", workloads.recursive_trees(1000, range(20, 121), 4)
    )
    heading(
        "matrix", "libvcpc, s", "distances.cpp, s", "ratio", *(f"{name}: over 1.1.0" for name in MEASURES)
    )
    ratios = []
    for name, path in files.items():
        ours, theirs = race(job(programs, path, "matrix", 0), summed_matrix(programs, path))
        ratios.append(theirs / ours)
        gains = []
        for measure in range(len(MEASURES)):
            runners = (job(programs, path, "matrix", measure, version=version) for version in (None, "1.1.0"))
            now, before = race(*runners, rounds=3, patience=3)
            gains.append(before / now)
        row(name, *map(figure, [ours, theirs, ratios[-1], *gains]))
    row("geometric mean", "", "", figure(statistics.geometric_mean(ratios)), *[""] * len(MEASURES))

    print()
    heading("matrix", "one thread, s", "two threads, s", "gain")
    larger = {f"5,000 of {name}": first_trees(programs, path, 5000) for name, path in real_files().items()}
    for name, path in (larger | {name: files[name] for name in ("functions", "random")}).items():
        one, two = race(*(job(programs, path, "matrix", 0, threads=threads) for threads in (1, 2)))
        row(name, *map(figure, [one, two, one / two]))


def within(programs: Path) -> None:
    files = real_files() | {"55,000 random with 1,000 labels": near_file(programs, 50_000, 1000)}
    heading("within", "radius", "libvcpc, s", "near.cpp, s", "1.1.0, s", "ratio to the better")
    ratios = []
    for (name, path), radius in itertools.product(files.items(), (1, 2, 3)):
        path = distinct_trees(programs, path)
        both = functools.partial(job, programs, path, "within", 0, radius)
        ours, theirs = race(both(answer=SIZE), near_pairs(programs, path, radius))
        again, before = race(both(), both(version="1.1.0"), rounds=3, patience=3)
        ratios.append(min(theirs, before) / min(ours, again))
        row(name, radius, *map(figure, [min(ours, again), theirs, before, ratios[-1]]))
    row("geometric mean", "", "", "", "", figure(statistics.geometric_mean(ratios)))

    print()
    heading("trees of 14 vertices and 4 labels", "11,000, s", "110,000, s", "ratio", "1,100,000, s", "ratio")
    paths = [near_file(programs, count, 4) for count in (10**4, 10**5, 10**6)]
    for radius in 0, 1:
        race(
            *(job(programs, paths[0], "within", 0, radius, version=each) for each in (None, "1.1.0")),
            rounds=1,
        )
        small, middle, large = (race(job(programs, path, "within", 0, radius))[0] for path in paths)
        row(f"within {radius}", *map(figure, [small, middle, middle / small, large, large / middle]))


def questions(programs: Path, path: Path, edits: int) -> Path:
    """Twenty of the corpus's larger trees, each with some labels changed to a new one."""
    rng, lines = random.Random(1), [line for line in path.read_text().splitlines() if line.count("{") >= 10]
    trees = [vcpc.Tree.parse(line) for line in rng.sample(lines, 20)]
    asked = programs / f"{path.stem}_asked_{edits}"
    with asked.open("w") as file:
        for tree in trees:
            changed = rng.sample(range(len(tree)), edits)
            labels = [
                "new" if vertex in changed else label for vertex, label in enumerate(tree.vertex_labels())
            ]
            print(vcpc.Tree(tree.parents(), labels), file=file)
    return asked


def nearest(programs: Path) -> None:
    jobs: dict[str, list[object]] = {}
    for name, path in real_files().items():
        jobs[f"the nearest to each of {name}"] = [distinct_trees(programs, path), "nearest", 0, 1]
    million = random_file(programs, 12, 10**6, 4)
    jobs["one tree's neighbours within 1, among a million"] = [
        million,
        "ask_within",
        0,
        1,
        questions(programs, million, 1),
    ]
    jobs["its nearest, at a distance of 2"] = [million, "ask_nearest", 0, 1, questions(programs, million, 2)]
    heading("nearest", "libvcpc, ms", "1.1.0, ms", "ratio")
    for name, arguments in jobs.items():
        runners = (job(programs, *arguments, version=version) for version in (None, "1.1.0"))
        now, before = race(*runners, rounds=3, patience=3)
        row(name, *map(figure, [1e3 * now, 1e3 * before, before / now]))


def versions_file(programs: Path) -> Path:
    return workloads.write(programs / "versions", workloads.versions(1500, 10))


def versions(programs: Path) -> None:
    path = versions_file(programs)
    [reading] = race(job(programs, path, "read"))
    times = race(job(programs, path, "distance"), job(programs, path, "mapping"))
    heading("two versions of a syntax tree", "ms", "times the reading")
    for name, seconds in zip(["reading", "the distance", "a mapping"], [reading, *times], strict=True):
        row(name, figure(1e3 * seconds), figure(seconds / reading))
