"""Queries, against Polars, DuckDB and treesearch on a treebank and glycowork on glycans."""

# Release 1.1.0 imports this too, and has no QuerySet.
from __future__ import annotations

import functools
import json
import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import vcpc
import workloads
from orders import figure, heading, random_file, row
from racing import Lap, Runner, now_and_before, race, timed
from reading import treebank

# glycowork tests one glycan in this many, and its time is scaled up.
SAMPLING = 25


def ask_peer(programs: Path, *arguments: str) -> Any:
    python, script = programs.parent / "peers/bin/python", Path(__file__).with_name("query_peers.py")
    return json.loads(subprocess.check_output([python, script, *arguments], text=True).splitlines()[-1])


def table(path: Path) -> list[list[str]]:
    return [line.split("\t") for line in path.read_text().splitlines()]


def count(query: vcpc.Query, corpus: vcpc.Corpus) -> int:
    return int(query.counts_in(corpus, threads=1).sum())


def count_in_file(text: str, path: Path) -> Runner:
    query = vcpc.Query(text)
    return timed(lambda: count(query, vcpc.Corpus.read(path, attributes=query.attribute_names(), threads=1)))


def count_in_memory(text: str, path: Path) -> Runner:
    query = vcpc.Query(text)
    return timed(functools.partial(count, query, vcpc.Corpus.read(path, attributes=query.attribute_names())))


def sentences(programs: Path, path: Path, formats: Path) -> None:
    from word_tables import in_duckdb, in_polars, word_table

    both = [(ours, theirs) for ours, _, _, theirs in table(formats / "conllu/expected_queries.tsv")[1:6]]
    peer = ask_peer(programs, "treesearch", str(path), *(theirs for _, theirs in both))
    words = word_table(path)
    heading(
        "query",
        "from the file, s",
        "1.1.0",
        "treesearch",
        "in memory, ms",
        "1.1.0",
        "Polars",
        "DuckDB",
        "treesearch",
        "ratio",
    )
    for (text, _), theirs, *joins in zip(both, peer, in_polars(words), in_duckdb(words), strict=True):
        assert count_in_file(text, path)().answer == theirs["count"], "treesearch disagrees"
        file = race(*now_and_before(programs, count_in_file, text, path), rounds=3)
        times = race(*now_and_before(programs, count_in_memory, text, path), *map(timed, joins), rounds=15)
        times.append(theirs["read"])
        figures = [*file, theirs["file"], *(1e3 * time for time in times), min(times[2:]) / times[0]]
        row("`" + text.replace("|", "\\|") + "`", *map(figure, figures))


def repeated(work: Callable[[], Any], times: int) -> Runner:
    """A runner for a short call that gives an array."""

    def run() -> Lap:
        seconds, found = timed(lambda: [work() for _ in range(times)][0].tolist())()
        return Lap(seconds / times, found)

    return run


def trees_with(texts: list[str], path: Path) -> Runner:
    corpus, patterns = vcpc.Corpus.read(path), list(map(vcpc.Query, texts))
    return timed(lambda: [pattern.trees_in(corpus, threads=1).tolist() for pattern in patterns])


def rare_patterns(programs: Path) -> None:
    path = random_file(programs, 12, 200_000, 4)
    corpus = vcpc.Corpus.read(path)
    heading(
        "vertices in the pattern",
        "trees found of 200,000",
        "search, ms",
        "query, ms",
        "without the index, ms",
        "the ten in turn, ms each",
        "1.1.0",
    )
    for size in 9, 7, 5:
        times, found = [], 0
        texts = list(map(workloads.bracket, workloads.recursive_trees(10, range(size, size + 1), 4)))
        for text in texts:
            search = functools.partial(corpus.hosts_of, vcpc.Tree.parse(text), threads=1)
            ask = functools.partial(vcpc.Query(text).trees_in, corpus, threads=1)
            # A limit on memory keeps a query from the index.
            times.append(
                race(
                    *(repeated(work, 5) for work in (search, ask, functools.partial(ask, memory_limit=2**40)))
                )
            )
            found += len(search())
        in_turn = race(*now_and_before(programs, trees_with, texts, path))
        totals = [*map(sum, zip(*times, strict=True)), *in_turn]
        row(size, found // 10, *(figure(100 * total) for total in totals))


def rules() -> None:
    heading("5,000 rules on a tree of 14", "that match", "plain patterns, µs", "a set, µs", "one by one, µs")
    for labels in 100, 16:
        texts = list(map(workloads.bracket, workloads.recursive_trees(5000, range(2, 7), labels)))
        patterns, prepared = vcpc.Corpus.parse("\n".join(texts)), vcpc.QuerySet(texts)
        times, found = [], 0
        for tree in map(
            vcpc.Tree.parse, map(workloads.bracket, workloads.recursive_trees(10, range(14, 15), labels))
        ):
            plain, together = (
                functools.partial(ask, tree, threads=1) for ask in (patterns.patterns_in, prepared.queries_in)
            )
            times.append(
                race(
                    repeated(plain, 50),
                    repeated(together, 50),
                    repeated(functools.partial(matching, prepared, tree), 1),
                )
            )
            found += len(plain())
        row(
            f"{labels} labels",
            found // 10,
            *(figure(1e5 * sum(column)) for column in zip(*times, strict=True)),
        )


def matching(rules: vcpc.QuerySet, tree: vcpc.Tree) -> Any:
    offsets = vcpc.Query.count_matrix(rules, tree, threads=1).rows()[0]
    return (offsets[1:] > offsets[:-1]).nonzero()[0]


def hard_shapes(programs: Path, sentences: Path) -> None:
    star = programs / "star"
    star.write_text("{a" + "".join(f"{{{leaf}}}" for leaf in range(30_000)) + "}")
    labels = ["ADV", "AUX", "NOUN", "PRON", "ADJ", "PROPN", "NUM", "SCONJ", "CCONJ", "PART"]
    optional = " ".join(f"{{{label} @{label}}}|!{{{label}}}" for label in labels)
    heading("query", "in", "results", "ms", "1.1.0, ms")
    # Release 1.1.0 gives up on the equal subtrees, and has no optional children.
    for name, text, path, releases in [
        ("adjacent children", "{a {@x} {@y}} where @x + 1 = @y", star, 2),
        ("equal subtrees", "{a {@x} {@y}} where @x.#tree = @y.#tree", star, 1),
        ("one child", "{VERB {NOUN @n}}", sentences, 2),
        ("ten optional children", f"{{VERB {optional}}}", sentences, 1),
    ]:
        runners = now_and_before(programs, count_in_memory, text, path)[:releases]
        now, *before = (figure(1e3 * seconds) for seconds in race(*runners, patience=2))
        place = "a star of 30,000" if path is star else "the treebank"
        row(name, place, f"{runners[0]().answer:,}", now, "".join(before))


def motif_matrix(texts: list[str], path: Path) -> vcpc.Counts:
    corpus = vcpc.Corpus.read(path, attributes="link", threads=1)
    return vcpc.Query.count_matrix(list(map(vcpc.Query, texts)), corpus, threads=1)


def motif_pairs(texts: list[str], path: Path) -> Runner:
    return timed(lambda: len(motif_matrix(texts, path).rows()[1]))


def glycans(programs: Path, formats: Path) -> None:
    path, motifs = formats / "iupac/glycans.txt", table(formats / "iupac/motifs.queries")
    peer = ask_peer(programs, "glycowork", *path.read_text().split()[::SAMPLING])
    texts = [text for _, text in motifs]
    found = motif_matrix(texts, path).to_scipy().toarray() > 0
    assert found[:, ::SAMPLING].tolist() == [peer[name]["hits"] for name, _ in motifs], "glycowork disagrees"
    ours, before = race(*now_and_before(programs, motif_pairs, texts, path), rounds=9)
    theirs = SAMPLING * sum(peer[name]["seconds"] for name, _ in motifs)
    heading("from the files to a matrix", "libvcpc, s", "1.1.0, s", "glycowork, s\\*", "ratio")
    row(
        f"{len(motifs)} motifs in {found.shape[1]:,} glycans",
        *map(figure, [ours, before, theirs, theirs / ours]),
    )


def queries(programs: Path) -> None:
    if path := treebank(programs, 80):
        formats = Path(os.environ["VCPC_DATA"], "formats")
        sentences(programs, path, formats)
        print()
        hard_shapes(programs, path)
        print()
        glycans(programs, formats)
        print()
    rare_patterns(programs)
    print()
    rules()
