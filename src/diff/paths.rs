//! Names for vertices, such as `dependencies/serde` or `package[3: serde]/version`.
//!
//! A path has the labels from the root down. Where siblings share a label, each has its number among them, and its name if it
//! seems to have one. The vertices `#object`, `#array` and `#text` of a document are left out, and an array's items go by their numbers.

use super::sides::Side;
use crate::format::{write_json_string, write_plain};
use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow, Text, collect, filled};
use crate::tree::NONE;
use crate::tree::label::Label;

/// A longer path loses its start, so that the text stays linear in the edits.
const MOST_STEPS: usize = 64;
/// The labels of children that give their parent a name, and how many children are searched for one.
const NAMES: [&str; 4] = ["name", "id", "@name", "@id"];
const MOST_SEARCHED: usize = 32;
pub const MOST_CHARACTERS: usize = 100;

pub struct Paths<'a> {
    side: &'a Side,
    /// For each node that needs one, its number among its siblings.
    numbers: Vec<u32>,
}

impl<'a> Paths<'a> {
    pub fn new(side: &'a Side) -> Result<Self> {
        let (mut paths, mut siblings) = (Self { side, numbers: filled(NONE, side.tree.size())? }, Vec::new());
        for parent in 0..side.tree.size() as u32 {
            let is_array = paths.is(parent, "#array");
            siblings.clear();
            siblings
                .try_extend(side.children(parent).map(|child| {
                    (if is_array { 0 } else { side.tree.nodes[child as usize].color }, child)
                }))?;
            siblings.sort_unstable();
            for alike in siblings.chunk_by(|a, b| a.0 == b.0).filter(|alike| is_array || alike.len() > 1) {
                (0..).zip(alike).for_each(|(number, &(_, child))| paths.numbers[child as usize] = number);
            }
        }
        Ok(paths)
    }

    fn is(&self, node: u32, label: &str) -> bool {
        self.side.tree.label_of(node) == Label::Name(label)
    }

    /// Whether a node's label is a part of its path.
    pub fn shows_label(&self, node: u32) -> bool {
        let is_only_text = self.is(node, "#text") && self.numbers[node as usize] == NONE;
        !is_only_text
            && !self.is(node, "#object")
            && !self.is(node, "#array")
            && self.side.parent(node).is_none_or(|parent| !self.is(parent, "#array"))
    }

    pub fn write(&self, node: u32, out: &mut Text) -> Allocated {
        let steps =
            collect(std::iter::successors(Some(node), |&node| self.side.parent(node)).take(MOST_STEPS))?;
        let start = out.len();
        out.push(if steps.last() == Some(&0) { "" } else { "…" })?;
        for &step in steps.iter().rev() {
            if self.shows_label(step) {
                out.push(if out.len() > start { "/" } else { "" })?;
                write_step(self.side.tree.label_of(step), out)?;
            }
            if self.numbers[step as usize] != NONE {
                write!(out, "[{}", self.numbers[step as usize])?;
                self.name(step).map_or(Ok(()), |name| out.push(": ").and_then(|()| write_step(name, out)))?;
                out.push("]")?;
            }
        }
        if out.len() == start { write_label(self.side.tree.label_of(node), out) } else { Ok(()) }
    }

    fn name(&self, node: u32) -> Option<Label<'a>> {
        let (side, tree) = (self.side, &self.side.tree);
        // In XML, a `#text` stands between an element and its value.
        let value = |child: u32| {
            let below = side.only_child(child)?;
            Some(if self.is(below, "#text") { side.only_child(below)? } else { below })
                .filter(|&leaf| side.size(leaf) == 1)
        };
        let named = |name| {
            side.children(node).take(MOST_SEARCHED).find(|&child| self.is(child, name)).and_then(value)
        };
        let attribute = || {
            tree.attributes.find("name").map(|names| names.get(tree.vertices[node as usize] as usize).into())
        };
        let found = NAMES.into_iter().find_map(named).map(|leaf| tree.label_of(leaf)).or_else(attribute);
        found.filter(|&name| name != Label::Name("") && name != tree.label_of(node))
    }
}

/// On one line, and never as nothing.
pub fn write_label(label: Label<'_>, out: &mut Text) -> Allocated {
    if label == Label::Name("") { out.push("\"\"") } else { write_plain(label, out) }
}

/// The start of a label, in quotes if it could be taken for several steps.
fn write_step(label: Label<'_>, out: &mut Text) -> Allocated {
    let Label::Name(whole) = label else { return write_label(label, out) };
    let name = whole.char_indices().nth(MOST_CHARACTERS).map_or(whole, |(at, _)| &whole[..at]);
    match name.contains(['/', '[', ']', '"']) {
        true => write_json_string(name, out),
        false => write_label(Label::Name(name), out),
    }?;
    out.push(if name.len() < whole.len() { "…" } else { "" })
}
