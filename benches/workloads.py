"""Ordinary corpora that are unlike the paper's. A tree is a list of parents and a list of labels."""

import ast
import itertools
import os
import random
import sysconfig
import warnings
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

Tree = tuple[list[int], list[str]]
ROOT = -1


def write(path: Path, trees: Iterable[Tree], notation: Callable[[Tree], str] | None = None) -> Path:
    """Writes a tree a line, by default in brackets, unless the file is there from an earlier run."""
    if not path.exists():
        path.write_text("".join(f"{(notation or bracket)(tree)}\n" for tree in trees))
    return path


def bracket(tree: Tree) -> str:
    parents, labels = tree
    below: dict[int, list[int | None]] = {}
    for vertex, parent in enumerate(parents):
        below.setdefault(parent, []).append(vertex)
    pieces, waiting = [], below[ROOT]
    while waiting:
        next_vertex = waiting.pop()
        pieces.append("}" if next_vertex is None else "{" + labels[next_vertex])
        if next_vertex is not None:
            waiting += [None, *below.get(next_vertex, [])]
    return "".join(pieces)


def newick(tree: Tree) -> str:
    """With names on the leaves, and a length for each branch. It recurses, so the tree must not be tall."""
    (parents, labels), rng = tree, random.Random(1)
    below: dict[int, list[int]] = {}
    for vertex, parent in enumerate(parents):
        below.setdefault(parent, []).append(vertex)

    def text(vertex: int) -> str:
        branches = [f"{text(child)}:{rng.random() / 10:.10f}" for child in below.get(vertex, [])]
        return f"({','.join(branches)})" if branches else labels[vertex]

    return text(below[ROOT][0]) + ";"


def recursive_trees(count: int, sizes: range, colors: int) -> Iterator[Tree]:
    """Each vertex has a random earlier parent."""
    rng = random.Random(1)
    for size in rng.choices(sizes, k=count):
        yield [ROOT, *map(rng.randrange, range(1, size))], [str(rng.randrange(colors)) for _ in range(size)]


def with_near_copies(count: int, size: int, colors: int) -> Iterator[Tree]:
    """Random trees of one size. Every tenth is followed by a copy with one label changed."""
    for number, (parents, labels) in enumerate(recursive_trees(count, range(size, size + 1), colors)):
        yield parents, labels
        if number % 10 == 0:
            yield parents, [*labels[:-1], "x"]


def phylogeny(rng: random.Random, names: list[str]) -> Tree:
    """Joins two random lineages until one is left. Inner vertices are labelled 0."""
    parents, lineages = [ROOT] * len(names), list(range(len(names)))
    while len(lineages) > 1:
        for _ in range(2):
            chosen = rng.randrange(len(lineages))
            lineages[chosen], lineages[-1] = lineages[-1], lineages[chosen]
            parents[lineages.pop()] = len(parents)
        lineages.append(len(parents))
        parents.append(ROOT)
    return parents, names + ["0"] * (len(names) - 1)


def unlabelled_phylogenies(count: int, leaves: range) -> Iterator[Tree]:
    rng = random.Random(1)
    return (phylogeny(rng, ["0"] * size) for size in rng.choices(leaves, k=count))


def named_phylogenies(count: int, leaves: int) -> Iterator[Tree]:
    rng = random.Random(1)
    return (phylogeny(rng, [f"t{leaf}" for leaf in range(leaves)]) for _ in range(count))


def posterior(count: int, leaves: int, doubtful: int) -> Iterator[Tree]:
    """One phylogeny, in which each of a few vertices may change places with its uncle."""
    rng = random.Random(1)
    best, labels = phylogeny(rng, [f"t{leaf}" for leaf in range(leaves)])
    movers = rng.sample(range(len(best) - 1), doubtful)
    for _ in range(count):
        parents = list(best)
        for vertex in (vertex for vertex in movers if rng.random() < 0.3):
            parent = parents[vertex]
            if parents[parent] != ROOT:
                uncle = next(v for v, up in enumerate(parents) if up == parents[parent] and v != parent)
                parents[vertex], parents[uncle] = parents[uncle], parent
        yield parents, labels


def neurons(count: int, sizes: range) -> Iterator[Tree]:
    """Long unbranched stretches, labelled by the part of the cell."""
    rng = random.Random(1)
    for size in rng.choices(sizes, k=count):
        parents, labels = [ROOT, 0, 0, 0], ["1", "2", "3", "4"]
        while len(parents) < size:
            parents.append(len(parents) - 1 if rng.random() < 0.97 else rng.randrange(1, len(parents)))
            labels.append(labels[parents[-1]])
        yield parents, labels


def syntax_tree(root: ast.AST) -> Tree:
    parents, nodes = [ROOT], [root]
    for number, node in enumerate(nodes):
        for child in ast.iter_child_nodes(node):
            parents.append(number)
            nodes.append(child)
    return parents, [type(node).__name__ for node in nodes]


def standard_library() -> Iterator[ast.Module]:
    return modules(Path(sysconfig.get_path("stdlib")))


def modules(folder: Path) -> Iterator[ast.Module]:
    for path in sorted(folder.glob("**/*.py")):
        if not any("test" in part or "-packages" in part for part in path.relative_to(folder).parts[:-1]):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                yield ast.parse(path.read_bytes())


def functions() -> Iterator[Tree]:
    nodes = (node for module in standard_library() for node in ast.walk(module))
    return (syntax_tree(node) for node in nodes if isinstance(node, ast.FunctionDef))


def statements(count: int) -> Iterator[Tree]:
    """Those of the standard library and then of the installed packages, shuffled. A block's own count too."""
    sources = itertools.chain(standard_library(), modules(Path(sysconfig.get_path("purelib"))))
    nodes = (node for module in sources for node in ast.walk(module) if isinstance(node, ast.stmt))
    yield from random.Random(1).sample(list(map(syntax_tree, itertools.islice(nodes, count))), count)


def versions(count: int, edits: int) -> Iterator[Tree]:
    """One syntax tree of that many functions, and then the same with some leaves relabelled or deleted."""
    parents, labels = [ROOT], ["Module"]
    for own_parents, own_labels in itertools.islice(functions(), count):
        parents += [0 if parent == ROOT else parent + len(labels) for parent in own_parents]
        labels += own_labels
    yield list(parents), list(labels)
    loads = [vertex for vertex, label in enumerate(labels) if label == "Load"]
    for number, leaf in enumerate(random.Random(1).sample(loads, edits)):
        # A vertex that is its own parent is never reached from the root.
        labels[leaf], parents[leaf] = "Store", parents[leaf] if number % 2 else leaf
    yield parents, labels


def unlabelled(tree: Tree) -> Tree:
    return tree[0], ["0"] * len(tree[0])


def thinned(tree: Tree, rng: random.Random) -> Tree:
    """A minor: about a tenth of the vertices are deleted. Parents must come before their children."""
    parents: list[int] = []
    labels: list[str] = []
    nearest_kept = {ROOT: ROOT}
    for vertex, (parent, label) in enumerate(zip(*tree, strict=True)):
        if parent != ROOT and rng.random() < 0.1:
            nearest_kept[vertex] = nearest_kept[parent]
        else:
            nearest_kept[vertex] = len(parents)
            parents.append(nearest_kept[parent])
            labels.append(label)
    return parents, labels


def directories() -> Iterator[Tree]:
    """Each package folder of this machine, with files labelled by their endings."""
    for top in (
        path for folder in ("/usr/share", "/usr/lib", "/usr/include") for path in Path(folder).glob("*/*")
    ):
        parents: list[int] = []
        labels, numbers = [], {str(top.parent): ROOT}
        for folder, _, files in os.walk(top):
            numbers[folder] = len(parents)
            parents += [numbers[os.path.dirname(folder)], *[len(parents)] * len(files)]
            labels += ["folder", *("." + "".join(filter(str.isalnum, Path(name).suffix)) for name in files)]
        if parents:
            yield parents, labels
