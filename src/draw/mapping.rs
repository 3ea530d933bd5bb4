//! A picture of two trees side by side, with what a mapping keeps and changes.

use super::dot::{FILLS, STYLE};
use crate::support::error::{Result, check_index, error};
use crate::support::memory::{Allocated, Text, filled};
use crate::support::options::Options;
use crate::tree::{NONE, Tree};

/// What becomes of a vertex: the word for it, and the style that shows it without colour too.
#[derive(Clone, Copy)]
struct Fate {
    word: &'static str,
    fill: &'static str,
    border: &'static str,
}

const KEPT: Fate = Fate { word: "kept", fill: FILLS[1], border: "solid" };
const RELABELLED: Fate = Fate { word: "relabelled", fill: FILLS[4], border: "bold" };
const DELETED: Fate = Fate { word: "deleted", fill: FILLS[2], border: "dashed" };
const INSERTED: Fate = Fate { word: "inserted", fill: FILLS[0], border: "dashed" };

impl Fate {
    fn write_style(self, out: &mut Text) -> Allocated {
        write!(out, "fillcolor=\"{}\", style=\"rounded,filled,{}\"", self.fill, self.border)
    }
}

impl Tree {
    /// A Graphviz picture of this tree and `other`, that shows what a [mapping](Self::mapping) keeps, relabels, deletes and
    /// inserts. Partners have the same number beside them.
    pub fn draw_mapping(&self, other: &Self, map: &[u32]) -> Result<String> {
        if map.len() != self.size() {
            return Err(error!(BadArgument, "the map has {} items for {} vertices", map.len(), self.size()));
        }
        // For each tree, the fate of each vertex, and the number of its pair.
        let (mut own, mut theirs) =
            (filled((DELETED, None), self.size())?, filled((INSERTED, None), other.size())?);
        let (labels, their_labels) = (self.vertex_labels()?, other.vertex_labels()?);
        for (number, &vertex) in
            self.vertices.iter().filter(|&&vertex| map[vertex as usize] != NONE).enumerate()
        {
            let partner = check_index("vertex", map[vertex as usize], other.size())?;
            if theirs[partner].1.is_some() {
                return Err(error!(BadArgument, "vertex {partner} is the partner of two vertices"));
            }
            let fate = if labels[vertex as usize] == their_labels[partner] { KEPT } else { RELABELLED };
            (own[vertex as usize], theirs[partner]) = ((fate, Some(number + 1)), (fate, Some(number + 1)));
        }
        let mut out = Text::default();
        write!(
            out,
            "digraph mapping {{\n  graph [ordering=out, nodesep=0.3, ranksep=0.3, color=gray80, fontname=Helvetica, fontsize=12, label=<"
        )?;
        out.push("<table border=\"0\" cellspacing=\"4\"><tr>")?;
        for Fate { word, fill, .. } in [KEPT, RELABELLED, DELETED, INSERTED] {
            write!(out, "<td bgcolor=\"{fill}\">{word}</td>")?;
        }
        write!(out, "</tr></table>>];\n{STYLE}  edge [arrowhead=none];\n")?;
        self.write_side('a', &own, &mut out)?;
        other.write_side('b', &theirs, &mut out)?;
        out.push("}\n")?;
        Ok(out.into_string())
    }

    /// As [`draw_mapping`](Self::draw_mapping), with siblings in the order that the options ask for.
    pub fn draw_mapping_with(&self, other: &Self, map: &[u32], options: &Options<'_>) -> Result<String> {
        self.arranged(options)?.draw_mapping(&*other.arranged(options)?, map)
    }

    fn write_side(&self, side: char, fates: &[(Fate, Option<usize>)], out: &mut Text) -> Allocated {
        writeln!(out, "  subgraph cluster_{side} {{\n    label=\"\";")?;
        for (node, &vertex) in (0..).zip(&self.vertices) {
            let (fate, pair) = fates[vertex as usize];
            write!(out, "    {side}{vertex} [label=\"")?;
            self.write_caption(node, out)?;
            out.push("\", ")?;
            pair.map_or(Ok(()), |pair| write!(out, "xlabel=<<font point-size=\"9\">{pair}</font>>, "))?;
            fate.write_style(out)?;
            out.push("];\n")?;
            if let Some(parent) = self.vertices.get(self.nodes[node as usize].parent as usize) {
                writeln!(out, "    {side}{parent} -> {side}{vertex};")?;
            }
        }
        out.push("  }\n")
    }
}
