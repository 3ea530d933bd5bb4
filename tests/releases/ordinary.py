"""Seeded files in every format that 1.0.0 or 1.1.0 reads, as people write them, with their trees.

Some are ambiguous, so no release reads them all. compare.py checks that none is lost that one of them read.
"""

import csv
import io
import json
from dataclasses import dataclass, field
from random import Random

WORDS = ["a", "b", "root", "x1", "NP", "7", "42", "é", "Na", "name", "left", "source", "end"]
PHRASES = [*WORDS, "New York", "a,b", 'say "hi"', "it's", "1.5", "NA", "#1", "(x)", "a;b"]


@dataclass
class Vertex:
    label: str
    children: list = field(default_factory=list)

    def bracket(self):
        label = self.label.replace('"', '\\"')
        return "{" + label + "".join(child.bracket() for child in self.children) + "}"

    def walk(self, parent=None):
        yield self, parent
        for child in self.children:
            yield from child.walk(self)


def forest(rng, labels, least=1, distinct=False):
    trees, count = [], 0
    for _ in range(rng.choice([1, 1, 2, 4])):
        vertices = []
        for _ in range(rng.randint(least, rng.choice([3, 5, 12]))):
            count += 1
            vertex = Vertex(f"{rng.choice(labels)}v{count}" if distinct else rng.choice(labels))
            if vertices:
                rng.choice(vertices).children.append(vertex)
            vertices.append(vertex)
        trees.append(vertices[0])
    return trees


def bracket(rng):
    trees = forest(rng, PHRASES)
    ids = rng.choice(["", "", "t{}\t", "{}\t", "#{}\t", "my tree {}\tx\t"])
    return "\n".join(ids.format(n) + tree.bracket() for n, tree in enumerate(trees)), trees


def newick_of(rng, vertex, spelling, lengths, space):
    below = ("," + space).join(newick_of(rng, c, spelling, lengths, space) for c in vertex.children)
    return (f"({below})" if below else "") + spelling(vertex) + lengths.format(rng.random())


def quoted(vertex):
    return vertex.label if vertex.label.isalnum() else "'" + vertex.label.replace("'", "''") + "'"


def newick(rng):
    trees = forest(rng, PHRASES, rng.choice([1, 2, 2]))
    lengths, space = (
        rng.choice(["", ":{:.3f}", ":{:.1e}", ":1[&&NHX:B={:.0f}]", "[x]"]),
        rng.choice(["", "", " "]),
    )
    top = rng.choice(["", "", "// trees\n", "// a b c\n", "[my trees]\n", "# note\n", " 4 1\n"])
    before, after = (
        rng.choice(["", "", "[&R] ", "g\t", "t = ", "tree t = "]),
        rng.choice([";\n", ";\n", "; ", "\n"]),
    )
    return top + "".join(before + newick_of(rng, t, quoted, lengths, space) + after for t in trees), trees


def nexus(rng):
    trees = forest(rng, WORDS[:5], 2, distinct=True)
    leaves = [v.label for tree in trees for v, _ in tree.walk() if not v.children]
    taxa = rng.choice(
        ["", f"begin taxa;\n dimensions ntax={len(leaves)};\n taxlabels {' '.join(leaves)};\nend;\n"]
    )
    table = rng.choice(
        ["", "translate " + ",\n".join(f"{n + 1} {name}" for n, name in enumerate(leaves)) + ";\n"]
    )
    by_number = table or (taxa and rng.random() < 0.5)

    def spelling(vertex):
        return str(leaves.index(vertex.label) + 1) if by_number and not vertex.children else vertex.label

    lines = [f"tree t{n} = [&U] {newick_of(rng, t, spelling, ':{:.2f}', '')};\n" for n, t in enumerate(trees)]
    top = rng.choice(["#NEXUS\n", "#nexus\n[made by hand]\n", ""])
    return f"{top}{taxa}begin trees;\n{table}{''.join(lines)}{rng.choice(['end;', 'END;', ''])}", trees


def sexpr(rng):
    def written(vertex, is_root):
        below = "".join(space + written(child, False) for child in vertex.children)
        return f"({vertex.label}{below})" if below or is_root or rng.random() < 0.3 else vertex.label

    trees, space = forest(rng, [*WORDS, ",", ":", "1,5", "Note:"], 2), rng.choice([" ", " ", "\n  "])
    return rng.choice(["", "", "*x* header\n", "; note\n"]) + "\n".join(
        written(t, True) for t in trees
    ), trees


def rows_of(rng, trees, first=1, by_tree=False):
    """For each vertex: its tree's number, its id, its parent's or None, and the vertex."""
    rows = []
    for number, tree in enumerate(trees):
        start = first if by_tree else first + len(rows)
        ids = {id(vertex): start + n for n, (vertex, _) in enumerate(tree.walk())}
        own = [(number, ids[id(v)], ids.get(id(parent)), v) for v, parent in tree.walk()]
        rows += rng.sample(own, len(own)) if rng.random() < 0.3 else own
    return rows


def conllu(rng):
    trees, text = forest(rng, WORDS), ""
    for number, tree in enumerate(trees):
        text += rng.choice(["", f"# sent_id = s{number}\n# text = a b\n"])
        for _, own, head, vertex in sorted(rows_of(rng, [tree]), key=lambda row: row[1]):
            text += f"{own}\tw\tw\t{vertex.label}\t_\tCase=Nom\t{head or 0}\tdep\t_\t_\n"
        text += "\n"
    return text, trees


def swc(rng):
    trees, space = forest(rng, ["1", "2", "3"]), rng.choice([" ", " ", "\t", ","])
    top = rng.choice(
        ["", "# a cell\n", "# id type x y z radius parent\n", "n type x y z r parent\n".replace(" ", space)]
    )
    rows = [[own, v.label, 0.5, 1, -2, 1, parent or -1] for _, own, parent, v in rows_of(rng, trees)]
    return top + "".join(space.join(map(str, row)) + "\n" for row in rows), trees


def iupac(rng):
    def written(vertex):
        below = [
            written(child) + rng.choice(["(b1-4)", "(a2-3)", "(?1-?)", "(1-4)"]) for child in vertex.children
        ]
        return "".join(below[:1]) + "".join(f"[{branch}]" for branch in below[1:]) + vertex.label

    trees = forest(rng, ["Gal", "GlcNAc", "Rha", "Ara", "Neu5Ac", "Rib", "GlcA", "Ara1-3S", "GlcNAla"])
    return "\n".join(rng.choice(["", "g\t"]) + written(tree) for tree in trees), trees


def records(rng):
    """The trees, and a dict for each vertex or edge, whose keys are the columns."""
    layout = rng.choice(["vertices", "vertices", "vertices", "names", "edges", "children"])
    trees = forest(
        rng, PHRASES if layout == "vertices" else WORDS, 1 + (layout == "edges"), layout != "vertices"
    )
    tree_key, first = rng.choice([None, None, "tree", "tree_id"]), rng.choice([0, 1, 1, 1000])
    rows, name = (
        rows_of(rng, trees, first, tree_key and rng.random() < 0.5),
        rng.choice([int, int, "n{}".format]),
    )
    label_of = {row[:2]: row[3].label for row in rows}
    root = rng.choice([None, None, None, "NA", "NULL", "none", -1, -1 if first == 0 else 0])
    keys = {
        "vertices": [
            rng.choice(["id", "ID", "node_id", "node"]),
            rng.choice(["parent", "parent_id", "Parent ID"]),
        ],
        "names": ["name", "parent"],
        "edges": rng.choice([["target", "source"], ["to", "from"], ["child", "parent"]]),
        "children": ["child", "parent"],
    }[layout]
    label_key = rng.choice(["label", "label", "name", "color"])
    extras = rng.sample(["size", "note", "source", "target", "colour", "kind"], rng.choice([0, 0, 1, 3]))
    found = []
    for number, own, parent, vertex in rows:
        if layout == "vertices":
            cells = {
                keys[0]: name(own),
                keys[1]: root if parent is None else name(parent),
                label_key: vertex.label,
            }
        else:
            cells = {keys[0]: vertex.label, keys[1]: label_of.get((number, parent), root)}
        cells |= {key: rng.choice(["red", "blue", 3]) for key in extras if layout == "vertices"}
        if parent is not None or layout != "edges":
            found.append(cells | ({tree_key: f"t{number}"} if tree_key else {}))
    order = rng.sample(list(found[0]), len(found[0])) if rng.random() < 0.5 else list(found[0])
    return trees, [{key: row[key] for key in order} for row in found]


def table(rng):
    trees, rows = records(rng)
    lines = [list(rows[0]), *[["" if cell is None else cell for cell in row.values()] for row in rows]]
    style = rng.choice(["plain"] * 5 + ["quoted", "markdown", "aligned", "pandas", "r", "joined"])
    if style in ("markdown", "aligned"):
        edge, between = ("|", " | ") if style == "markdown" else ("", "  ")
        lines.insert(1, ["-" * 12] * len(lines[0]))
        return "".join(edge + between.join(f"{c!s:12}" for c in line) + edge + "\n" for line in lines), trees
    if style in ("pandas", "r"):
        lines = [
            [""] * (style == "pandas") + lines[0],
            *[[str(n + 1), *line] for n, line in enumerate(lines[1:])],
        ]
    if style == "joined":
        lines.insert(rng.randint(1, len(lines)), lines[0])
    out, quoting = (
        io.StringIO(),
        {"quoted": csv.QUOTE_ALL, "r": csv.QUOTE_NONNUMERIC}.get(style, csv.QUOTE_MINIMAL),
    )
    csv.writer(out, delimiter=rng.choice(",,,\t;|"), quoting=quoting, lineterminator="\n").writerows(lines)
    return rng.choice(["", "", "", "My trees\n\n", "# exported\n", "# "]) + out.getvalue(), trees


def column_of_trees(rng):
    trees, out = forest(rng, WORDS, 3), io.StringIO()
    written = rng.choice([Vertex.bracket, lambda tree: newick_of(rng, tree, quoted, "", "") + ";"])
    lines = [
        ["name", "score", rng.choice(["tree", "newick"])],
        *[[f"t{n}", n / 2, written(t)] for n, t in enumerate(trees)],
    ]
    skipped = rng.choice([0, 0, 1, 2])
    csv.writer(out, delimiter=rng.choice(",\t"), lineterminator="\n").writerows(
        line[skipped:] for line in lines
    )
    return out.getvalue(), trees


def as_json(rng, items):
    if len(items) == 1 and rng.random() < 0.5:
        return json.dumps(items[0], indent=rng.choice([None, 2]))
    return rng.choice(["\n".join(map(json.dumps, items)), json.dumps(items, indent=rng.choice([None, 1]))])


def json_records(rng):
    trees, rows = records(rng)
    if rng.random() < 0.2:
        rows = [row | {"meta": {"name": "x"}, "tags": [{"name": "y"}], "at": [1, 2]} for row in rows]
    elif rng.random() < 0.4:
        frames = [
            {key: [row[key] for row in rows] for key in rows[0]},
            {key: {n: row[key] for n, row in enumerate(rows)} for key in rows[0]},
            dict(enumerate(rows)),
            {
                "columns": list(rows[0]),
                "index": list(range(len(rows))),
                "data": [list(r.values()) for r in rows],
            },
            {"schema": {"fields": []}, "data": rows},
        ]
        return json.dumps(rng.choice(frames)), trees
    omits_nulls = rng.random() < 0.3
    return as_json(
        rng, [{k: v for k, v in row.items() if v is not None or not omits_nulls} for row in rows]
    ), trees


EXTRAS = {
    "size": 3,
    "color": "red",
    "source": "x",
    "target": "y",
    "id": 1,
    "at": [1, 2],
    "owner": {"name": "x"},
    "publisher": {"name": "x"},
    "tags": [{"name": "y"}],
    "style": {"width": 1},
}


def nested(rng):
    def written(vertex, key):
        found = {key: vertex.label} | {extra: EXTRAS[extra] for extra in extras if rng.random() < share}
        has_key = vertex.children or has_empty_lists
        return found | ({"children": [written(child, key) for child in vertex.children]} if has_key else {})

    trees, keys = (
        forest(rng, PHRASES),
        rng.choice([["name"], ["name"], ["label"], ["Name"], ["name", "label"]]),
    )
    extras, share, has_empty_lists = (
        rng.sample(list(EXTRAS), rng.choice([0, 1, 3])),
        rng.choice([1, 0.5]),
        rng.random() < 0.3,
    )
    return as_json(rng, [written(tree, rng.choice(keys)) for tree in trees]), trees


def graph(rng):
    trees, key, edges, graphs = (
        forest(rng, PHRASES),
        rng.choice(["label", "name"]),
        rng.choice(["edges", "links"]),
        [],
    )
    for tree in trees:
        rows = rows_of(rng, [tree], 0)
        nodes = [{"id": own, key: vertex.label, "size": 1} for _, own, _, vertex in rows]
        links = [{"source": parent, "target": own} for _, own, parent, _ in rows if parent is not None]
        graphs.append({"directed": rng.random() < 0.5, "graph": {"root": 0}, "nodes": nodes, edges: links})
    return as_json(rng, graphs), trees


KINDS = [
    bracket,
    newick,
    nexus,
    sexpr,
    conllu,
    swc,
    iupac,
    table,
    column_of_trees,
    json_records,
    nested,
    graph,
]


def file(seed):
    """The name of a kind of file, the text of one, and its trees in bracket notation."""
    rng = Random(seed)
    kind = rng.choice([*KINDS, table, table, json_records, nested, newick])
    text, trees = kind(rng)
    text = rng.choice([text, text, text, text.replace("\n", "\r\n"), "\ufeff" + text, text.rstrip() + "\n\n"])
    return kind.__name__, text, [tree.bracket() for tree in trees]
