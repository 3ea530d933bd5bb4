//! The edits as a person would read them.
//!
//! Each edit is a line with its path, and a whole subtree is one line. Lines come in the order of the first tree. Above them stand
//! *headings*: the root, and each vertex below which the changes part ways. A heading says how much is folded away.

use std::cmp::Reverse;

use super::edits::{EditKind, Edits, Entry};
use super::paths::{MOST_CHARACTERS, Paths, write_label};
use super::sides::Side;
use crate::format::write_subtree;
use crate::support::error::Result;
use crate::support::memory::{Allocated, Grow, Text, filled};
use crate::support::meter::Meter;
use crate::tree::NONE;

const MOST_INDENTS: u32 = 20;

/// What one line shows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Heading(u32),
    Edit(usize),
}

/// Where a line stands among those at one node of the first tree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Place {
    /// Something is inserted under a vertex whose subtree ends just before the node. The lowest such vertex comes first.
    Before(Reverse<u32>),
    At,
}

/// Lines sort into their order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Line {
    node: u32,
    place: Place,
    content: Content,
    /// The node that it is indented under, or `NONE`.
    home: u32,
}

pub fn write(edits: &Edits, meter: &mut Meter<'_>) -> Result<String> {
    let (a, mut lines, mut out) = (&edits.sides[0], edit_lines(edits)?, Text::default());
    if lines.is_empty() {
        return Ok(String::new());
    }
    // A vertex's branches are its children that have changes, and what is inserted there.
    let (mut has_changes, mut branches) = (filled(false, a.tree.size())?, filled(0u32, a.tree.size())?);
    for entry in &edits.list {
        has_changes.get_mut(entry.nodes[0] as usize).into_iter().for_each(|has_changes| *has_changes = true);
    }
    // The place that a subtree has moved to has changed too, but has no line.
    for &Entry { nodes: [old, new], .. } in edits.list.iter().filter(|entry| entry.kind == EditKind::Insert) {
        let home = edits.sides[1].parent(new).map_or(NONE, |parent| edits.sides[1].partners[parent as usize]);
        if old != NONE && home != NONE {
            has_changes[home as usize] = true;
        }
    }
    for line in lines.iter().filter(|line| line.place != Place::At && line.home != NONE) {
        (has_changes[line.home as usize], branches[line.home as usize]) =
            (true, branches[line.home as usize] + 1);
    }
    for node in (1..a.tree.size()).rev() {
        let parent = a.tree.nodes[node].parent as usize;
        branches[parent] += u32::from(has_changes[node]);
        has_changes[parent] |= has_changes[node];
    }
    let mut indents = filled(0, a.tree.size())?;
    for (node, own) in a.tree.nodes.iter().enumerate() {
        let is_heading = !a.is_gone[node] && branches[node] >= if node == 0 { 1 } else { 2 };
        indents[node] = indents.get(own.parent as usize).copied().unwrap_or(0) + u32::from(is_heading);
        let content = Content::Heading(node as u32);
        lines.try_extend(is_heading.then_some(Line {
            node: node as u32,
            place: Place::At,
            content,
            home: own.parent,
        }))?;
    }
    lines.sort_unstable();
    let writer = Writer { edits, paths: [Paths::new(a)?, Paths::new(&edits.sides[1])?] };
    for line in lines {
        let indent =
            2 * indents.get(line.home as usize).map_or(0, |&indent| indent.min(MOST_INDENTS)) as usize;
        match line.content {
            Content::Edit(index) => writer.edit(index, indent, &mut out)?,
            Content::Heading(node) => {
                write!(out, "  {:indent$}", "")?;
                writer.paths[0].write(node, &mut out)?;
                match (
                    a.children(node).filter(|&child| !has_changes[child as usize]).count(),
                    a.children(node).count(),
                ) {
                    (0, _) => {}
                    (1, 1) => out.push(" (its child unchanged)")?,
                    (unchanged, all) => write!(out, " ({unchanged} of {all} children unchanged)")?,
                }
            }
        }
        out.push("\n")?;
        meter.tick(256)?;
    }
    Ok(out.into_string())
}

/// The edits that get lines of their own.
fn edit_lines(edits: &Edits) -> Result<Vec<Line>> {
    let ([a, b], mut lines) = (&edits.sides, Vec::new());
    // For each node of the second tree, the partner of the nearest one at or above it that has any.
    let mut homes = filled(NONE, b.tree.size())?;
    for (node, own) in b.tree.nodes.iter().enumerate() {
        let above = homes.get(own.parent as usize).copied().unwrap_or(NONE);
        homes[node] = if b.partners[node] == NONE { above } else { b.partners[node] };
    }
    let is_within_whole =
        |side: &Side, node: u32| side.is_gone[node as usize] && !side.heads_gone_subtree(node);
    for (index, &Entry { kind, nodes: [old, new], .. }) in edits.list.iter().enumerate() {
        let (node, place, home) = match kind {
            EditKind::Insert if is_within_whole(b, new) || old != NONE || b.replacement(new, a).is_some() => {
                continue;
            }
            EditKind::Insert => match homes[new as usize] {
                NONE => (NONE, Place::At, NONE),
                home => (home + a.size(home), Place::Before(Reverse(home)), home),
            },
            EditKind::Attribute => (old, Place::At, old),
            _ if is_within_whole(a, old) => continue,
            _ => (old, Place::At, a.parent(old).unwrap_or(NONE)),
        };
        lines.try_push(Line { node, place, content: Content::Edit(index), home })?;
    }
    Ok(lines)
}

struct Writer<'a> {
    edits: &'a Edits,
    paths: [Paths<'a>; 2],
}

impl Writer<'_> {
    fn edit(&self, index: usize, indent: usize, out: &mut Text) -> Allocated {
        let (entry, [a, b]) = (self.edits.list[index], &self.edits.sides);
        let [old, new] = entry.nodes;
        let mut start = |sign: char| write!(out, "{sign} {:indent$}", "");
        match entry.kind {
            EditKind::Insert => start('+').and_then(|()| self.unpaired(1, new, out)),
            EditKind::Delete if new != NONE => {
                start('>')?;
                self.unpaired(0, old, out)?;
                let [mut from, mut to] = <[Text; 2]>::default();
                self.paths[0].write(old, &mut from)?;
                self.paths[1].write(new, &mut to)?;
                if *from == *to {
                    out.push(", moved among its siblings")
                } else {
                    write!(out, ", moved to {}", &*to)
                }
            }
            EditKind::Delete => match a.replacement(old, b) {
                None => start('-').and_then(|()| self.unpaired(0, old, out)),
                Some(new) => {
                    start('~')?;
                    self.place(old, out)?;
                    self.subtree(0, old, out)?;
                    out.push(" → ")?;
                    self.subtree(1, new, out)
                }
            },
            EditKind::Relabel => {
                start('~')?;
                // A leaf reads as its parent's value.
                match a.size(old) {
                    1 => self.place(old, out),
                    _ => self.paths[0].write(old, out).and_then(|()| out.push(": label ")),
                }?;
                write_label(a.tree.label_of(old), out)?;
                out.push(" → ")?;
                write_label(b.tree.label_of(new), out)
            }
            EditKind::Attribute => start('~').and_then(|()| self.attribute(index, out)),
        }
    }

    /// Where a node of the first tree is, without its own label.
    fn place(&self, node: u32, out: &mut Text) -> Allocated {
        let Some(parent) = self.edits.sides[0].parent(node) else { return Ok(()) };
        self.paths[0].write(if self.paths[0].shows_label(node) { parent } else { node }, out)?;
        out.push(": ")
    }

    /// The path of a vertex that has no partner, and what goes with it.
    fn unpaired(&self, side: usize, node: u32, out: &mut Text) -> Allocated {
        let (own, shows_label) = (&self.edits.sides[side], self.paths[side].shows_label(node));
        self.paths[side].write(node, out)?;
        if !own.is_gone[node as usize] {
            return out.push(" (this vertex alone)");
        } else if shows_label && own.size(node) == 1 {
            return Ok(());
        }
        out.push(": ")?;
        self.subtree(side, own.only_child(node).filter(|_| shows_label).unwrap_or(node), out)
    }

    fn subtree(&self, side: usize, node: u32, out: &mut Text) -> Allocated {
        let own = &self.edits.sides[side];
        match own.size(node) {
            1 => write_label(own.tree.label_of(node), out),
            _ if write_subtree(&own.tree, node, MOST_CHARACTERS, out)? => Ok(()),
            size => write!(out, "… ({size} vertices)"),
        }
    }

    fn attribute(&self, index: usize, out: &mut Text) -> Allocated {
        let (entry, name) = (self.edits.list[index], self.edits.edit(index).attribute.unwrap_or_default());
        self.paths[0].write(entry.nodes[0], out)?;
        for (before, text) in
            [(", ", name), (": ", self.edits.value(entry, 0)), (" → ", self.edits.value(entry, 1))]
        {
            out.push(before)?;
            write_label(text.into(), out)?;
        }
        let Some(change) = self.edits.change(entry) else { return Ok(()) };
        write!(out, " ({change:+}")?;
        // A share of a time of day, or of 0, would say nothing.
        match change.percent {
            share if share.is_finite() && share.abs() >= 0.5 => write!(out, ", {share:+.0}%)"),
            _ => out.push(")"),
        }
    }
}
