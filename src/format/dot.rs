//! Pictures, as Graphviz DOT.

use xxhash_rust::xxh3::xxh3_64;

use crate::corpus::{Corpus, Pairs};
use crate::support::error::{Result, check_index, error};
use crate::support::memory::{Allocated, Grow, Text, collect, copied, filled};
use crate::tree::label::Label;
use crate::tree::node::{end, runs};
use crate::tree::{NONE, Tree};

/// Light enough for black text. The first five are the paper's blue, green, red, violet and yellow.
const FILLS: [&str; 12] = [
    "#9ecae9", "#a8dba0", "#f7a8a0", "#cdb4e6", "#fbe88a", "#fdc48a", "#9fe0d8", "#f7bfe0", "#d9c2a3",
    "#d5e58f", "#b7bdf0", "#d9d9d9",
];
const STYLE: &str =
    "  node [shape=box, style=\"rounded,filled\", fontname=Helvetica, fontsize=12, height=0.3, width=0.4];\n";
/// The most lines, and characters of a label, in the outline of a class.
const OUTLINE_LINES: usize = 10;
const OUTLINE_WIDTH: usize = 32;
/// Graphviz refuses one quoted string of over 16 KiB, but joins several.
const STRING_CHARACTERS: usize = 2000;

/// Writes text inside a DOT string so that Graphviz shows it as it is.
fn write_text(label: Label<'_>, most_characters: usize, out: &mut Text) -> Allocated {
    let Label::Name(name) = label else { return write!(out, "{label}") };
    for (index, character) in name.chars().enumerate() {
        if index == most_characters {
            return out.push("…");
        }
        if index % STRING_CHARACTERS == STRING_CHARACTERS - 1 {
            out.push("\" + \"")?;
        }
        match character {
            '"' | '\\' => write!(out, "\\{character}"),
            '&' => out.push("&amp;"),
            '\n' => out.push("\\n"),
            // Unicode has a picture for each control character.
            ..' ' => out.push_char(char::from_u32(0x2400 + u32::from(character)).unwrap_or(' ')),
            _ => out.push_char(character),
        }?;
    }
    Ok(())
}

/// The fill of each node. A label keeps its fill from picture to picture, unless another label there has it.
fn fills(tree: &Tree) -> Allocated<Vec<&'static str>> {
    let mut colors = collect(tree.nodes.iter().map(|node| node.color))?;
    colors.sort_unstable();
    colors.dedup();
    let mut taken = [false; FILLS.len()];
    let of_color = collect(colors.iter().map(|&color| {
        let first = match tree.palette.label(color) {
            Label::Number(number) => number as usize,
            Label::Name(name) => xxh3_64(name.as_bytes()) as u16 as usize,
        } % FILLS.len();
        let fill = (first..FILLS.len()).chain(0..first).find(|&fill| !taken[fill]).unwrap_or(first);
        taken[fill] = true;
        FILLS[fill]
    }))?;
    collect(tree.nodes.iter().map(|node| of_color[colors.partition_point(|&color| color < node.color)]))
}

/// The nodes that a match uses, and those whose edge to their parent it uses.
struct Highlight {
    nodes: Vec<bool>,
    edges: Vec<bool>,
}

impl Tree {
    /// The tree as a Graphviz picture, each label in its own colour.
    pub fn draw(&self) -> Result<String> {
        Ok(self.draw_with(None)?)
    }

    /// A Graphviz picture of `host` that highlights this tree in it. `map` gives the host vertex for each of
    /// this tree's, under any relation.
    pub fn draw_match(&self, host: &Self, map: &[u32]) -> Result<String> {
        if map.len() != self.size() {
            return Err(error!(BadArgument, "the map has {} items for {} vertices", map.len(), self.size()));
        }
        let numbers = host.canonical_numbers()?;
        let mut used = Highlight { nodes: filled(false, host.size())?, edges: filled(false, host.size())? };
        let image = |node: u32| {
            check_index("host vertex", map[self.vertices[node as usize] as usize], host.size())
                .map(|vertex| numbers[vertex])
        };
        for (node, parent) in (0..).zip(self.nodes.iter().map(|node| node.parent)) {
            used.nodes[image(node)? as usize] = true;
            if parent != NONE {
                let (upper, mut lower) = (image(node)?.min(image(parent)?), image(node)?.max(image(parent)?));
                while lower > upper
                    && lower < end(&host.nodes, upper)
                    && !std::mem::replace(&mut used.edges[lower as usize], true)
                {
                    lower = host.nodes[lower as usize].parent;
                }
            }
        }
        Ok(host.draw_with(Some(&used))?)
    }

    fn draw_with(&self, highlight: Option<&Highlight>) -> Allocated<String> {
        let mut out = Text::default();
        write!(
            out,
            "digraph tree {{\n  graph [ordering=out, nodesep=0.15, ranksep=0.3];\n{STYLE}  edge [arrowhead=none];\n"
        )?;
        for (node, fill) in fills(self)?.into_iter().enumerate() {
            write!(out, "  v{} [label=\"", self.vertices[node])?;
            write_text(self.label_of(node as u32), usize::MAX, &mut out)?;
            match highlight.map(|used| used.nodes[node]) {
                None => writeln!(out, "\", fillcolor=\"{fill}\"];"),
                Some(true) => writeln!(out, "\", fillcolor=\"{fill}\", penwidth=2.5];"),
                Some(false) => writeln!(out, "\", fillcolor=white, color=gray60, fontcolor=gray45];"),
            }?;
            if let Some(parent) = self.vertices.get(self.nodes[node].parent as usize) {
                let style = highlight
                    .map_or("", |used| if used.edges[node] { " [penwidth=2.5]" } else { " [color=gray60]" });
                writeln!(out, "  v{parent} -> v{}{style};", self.vertices[node])?;
            }
        }
        out.push("}\n")?;
        Ok(out.into_string())
    }

    /// An indented list of the vertices, with equal siblings once.
    fn write_outline(&self, out: &mut Text) -> Allocated {
        let mut unvisited = copied(&[(0, 0)])?;
        for _ in 0..OUTLINE_LINES {
            let Some((node, depth)) = unvisited.pop() else { return Ok(()) };
            // Dots, since some SVG viewers drop leading spaces.
            (0..depth).try_for_each(|_| out.push("· "))?;
            write_text(self.label_of(node), OUTLINE_WIDTH, out)?;
            match self.nodes[node as usize].copies {
                1 => out.push("\\l"),
                copies => write!(out, " ×{copies}\\l"),
            }?;
            let first = unvisited.len();
            unvisited.try_extend(runs(&self.nodes, node).map(|child| (child, depth + 1)))?;
            unvisited[first..].reverse();
        }
        if unvisited.is_empty() { Ok(()) } else { write!(out, "… {} vertices\\l", self.size()) }
    }
}

impl Corpus {
    /// A Graphviz picture of the classes, with an arrow from each to those that cover it. `covers` must come
    /// from an order of this corpus.
    pub fn draw_order(&self, covers: &Pairs) -> Result<String> {
        let count = self.class_count();
        if (covers.pattern_count(), covers.host_count()) != (count, count) {
            return Err(error!(BadArgument, "the covers are not of this corpus's {count} classes"));
        }
        let mut out = Text::default();
        write!(
            out,
            "digraph order {{\n  graph [rankdir=BT, nodesep=0.2, ranksep=0.4];\n{STYLE}  edge [color=gray45, arrowsize=0.7];\n"
        )?;
        for (class, (&tree, &members)) in (0..).zip(self.representatives().iter().zip(self.class_sizes())) {
            let (noun, fill) = if members == 1 { ("tree", "#f4f4f4") } else { ("trees", FILLS[4]) };
            write!(out, "  c{class} [label=\"class {class}: {members} {noun}\\l")?;
            self.tree(tree)?.write_outline(&mut out)?;
            writeln!(out, "\", fillcolor=\"{fill}\"];")?;
            covers
                .patterns_in(class)?
                .iter()
                .try_for_each(|smaller| writeln!(out, "  c{smaller} -> c{class};"))?;
        }
        out.push("}\n")?;
        Ok(out.into_string())
    }
}
