"""Classes and orders, against peers that test pairs. The peers are timed on a sample and scaled up."""

import functools
import os
import random
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import numpy
import peers
import vcpc
from racing import Runner, now_and_before, race, timed

# VF2 takes factorial time on wide vertices, so pairs with one are left out, and count as free.
WIDEST_SAMPLED = 8
Peer = Callable[[peers.Pairs], peers.Timing]


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    print("|" + "---|" * len(cells))


def figure(value: float) -> str:
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:g}"


def random_file(programs: Path, largest: int, count: int, colors: int) -> Path:
    path = programs / f"random_{largest}_{count}_{colors}.bracket"
    with path.open("w") as file:
        subprocess.run(
            [programs / "write_corpus", *map(str, (largest, count, colors))], stdout=file, check=True
        )
    return path


def real_files() -> dict[str, Path]:
    folder = os.environ.get("VCPC_DATA")
    if not folder:
        print("VCPC_DATA is not set, so the real corpora are skipped.\n")
    names = ["finnish", "glycans", "sentiment", "weblogs"]
    return {name: Path(folder, "corpora", f"{name}.bracket") for name in names} if folder else {}


def file_to_classes(path: Path) -> Runner:
    return timed(lambda: vcpc.Corpus.read(path).class_count, time.perf_counter)


def file_to_order(path: Path, threads: int) -> Runner:
    return timed(lambda: len(vcpc.Order(vcpc.Corpus.read(path), threads=threads)), time.perf_counter)


def order_times(programs: Path, path: Path) -> list[float]:
    """On two threads, on one, and on one with release 1.1.0."""
    return race(
        file_to_order(path, 2), *now_and_before(programs, file_to_order, path, 1), rounds=7, patience=4
    )


def scaled_order_times(corpus: vcpc.Corpus, matchers: list[Peer], samples: int) -> list[float]:
    """Each peer's time for all pairs of a smaller and a larger class. Its answers must be the order's."""
    rng, classes = random.Random(1), corpus.select(corpus.representatives())
    order, sizes = vcpc.Order(corpus).pairs(), classes.tree_sizes()
    tree = functools.cache(classes.__getitem__)

    def is_narrow(number: int) -> bool:
        parents = tree(number).parents()
        return bool(numpy.bincount(parents[parents != vcpc.NONE], minlength=1).max() <= WIDEST_SAMPLED)

    drawn = [(rng.randrange(len(classes)), rng.randrange(len(classes))) for _ in range(2 * samples)]
    kept = [(s, t) for s, t in drawn if sizes[s] < sizes[t] and is_narrow(s) and is_narrow(t)]
    wanted = [bool(s in order.patterns_in(t)) for s, t in kept]
    timings = [matcher([(tree(s), tree(t)) for s, t in kept]) for matcher in matchers]
    assert all(answers == wanted for _, answers in timings), "a peer disagrees"
    return [seconds * len(classes) ** 2 / len(drawn) for seconds, _ in timings]


def scaled_class_time(corpus: vcpc.Corpus, samples: int) -> float:
    """networkx's time to compare each tree with one of each class so far, until one is isomorphic."""
    rng, classes, firsts = random.Random(1), corpus.classes().tolist(), corpus.representatives().tolist()
    tests = [number + (firsts[number] != index) for index, number in enumerate(classes)]
    drawn = [
        (index, rng.randrange(tests[index])) for index in rng.choices(range(len(tests)), tests, k=samples)
    ]
    seconds, answers = peers.networkx_isomorphic(
        [(corpus[index], corpus[firsts[other]]) for index, other in drawn]
    )
    assert answers == [classes[index] == other for index, other in drawn], "networkx disagrees"
    return seconds * sum(tests) / samples


def all_peers(programs: Path) -> dict[str, Peer]:
    return {
        "Boost VF2": functools.partial(peers.boost_subtree, programs / "native_peers"),
        "rustworkx": peers.rustworkx_subtree,
        "igraph": peers.igraph_subtree,
        "networkx": peers.networkx_subtree,
    }


def orders(programs: Path) -> None:
    files = real_files() | {"random 12 10000 4": random_file(programs, 12, 10_000, 4)}
    matchers = all_peers(programs)
    heading("file to order, s", "two threads", "one thread", "1.1.0", *(f"{name}\\*" for name in matchers))
    for name, path in files.items():
        theirs = scaled_order_times(vcpc.Corpus.read(path), list(matchers.values()), 2000)
        row(name, *map(figure, [*order_times(programs, path), *theirs]))


def paper(programs: Path) -> None:
    heading("m", "N", *(f"{job}, C = {colors}" for job in ("classes", "order") for colors in range(4, 8)))
    gains: dict[str, list[float]] = {"classes": [], "order": []}
    for largest, count in ((largest, count) for largest in (8, 12) for count in (1000, 5000, 10_000)):
        ratios = []
        for colors in range(4, 8):
            path = random_file(programs, largest, count, colors)
            corpus = vcpc.Corpus.read(path)
            classes, classes_before = race(*now_and_before(programs, file_to_classes, path), rounds=7)
            order, order_before = race(*now_and_before(programs, file_to_order, path, 1), rounds=7)
            [theirs] = scaled_order_times(corpus, [peers.networkx_subtree], 1000)
            ratios.append((scaled_class_time(corpus, 1000) / classes, theirs / order))
            gains["classes"].append(classes_before / classes)
            gains["order"].append(order_before / order)
        row(largest, f"{count:,}", *(figure(pair[job]) for job in (0, 1) for pair in ratios))
    for job, each in gains.items():
        print(f"\nFor {job}, the speed is {figure(statistics.geometric_mean(each))} times that of 1.1.0.")


def growth(programs: Path) -> None:
    heading("trees", "pairs", "two threads, s", "one thread, s", "1.1.0, s", "Boost VF2, s\\*", "ns a pair")
    boost = all_peers(programs)["Boost VF2"]
    for count in 10**3, 10**4, 10**5, 10**6:
        path = random_file(programs, 12, count, 4)
        corpus, times = vcpc.Corpus.read(path), order_times(programs, path)
        pairs, theirs = len(vcpc.Order(corpus)), scaled_order_times(corpus, [boost], 2000)
        row(f"{count:,}", f"{pairs:,}", *map(figure, times + theirs), round(1e9 * times[1] / pairs))
