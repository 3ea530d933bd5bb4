//! The edits as a person would read them.
//!
//! Each edit is a line with its path, and a whole subtree is one line. Lines come in the order of the first tree. Above them stand
//! *headings*: the root, and each vertex below which the changes part ways. A heading says how much is folded away.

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
#[derive(Clone, Copy)]
enum Content {
    Heading(u32),
    Edit(usize),
}

struct Line {
    /// It sorts by this.
    order: (u64, u32, usize),
    /// The node of the first tree that it stands under, or `NONE`.
    home: u32,
    content: Content,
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
    for line in lines.iter().filter(|line| line.order.0 % 2 == 1 && line.home != NONE) {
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
        let order = (2 * node as u64, 0, usize::MAX);
        lines.try_extend(is_heading.then_some(Line {
            order,
            home: own.parent,
            content: Content::Heading(node as u32),
        }))?;
    }
    lines.sort_unstable_by_key(|line| line.order);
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
        let (order, home) = match kind {
            EditKind::Insert if is_within_whole(b, new) || old != NONE || b.replacement(new, a).is_some() => {
                continue;
            }
            // It comes after all that its home has had, and so after what is inserted lower down.
            EditKind::Insert => match homes[new as usize] {
                NONE => ((2 * a.tree.size() as u64 + 1, 0, index), NONE),
                home => ((2 * u64::from(home + a.size(home)) - 1, NONE - home, index), home),
            },
            _ if is_within_whole(a, old) => continue,
            _ => ((2 * u64::from(old), 0, index), a.parent(old).unwrap_or(NONE)),
        };
        lines.try_push(Line { order, home, content: Content::Edit(index) })?;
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
                out.push(", moved to ")?;
                self.paths[1].write(new, out)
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
                self.place(old, out)?;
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
        let Some((old, growth, decimals)) = self.edits.change(entry) else { return Ok(()) };
        match decimals {
            Some(decimals) => write!(out, " ({growth:+.decimals$}"),
            None => write!(out, " ({growth:+.3e}"),
        }?;
        // A share of a time of day, or of 0, would say nothing.
        match 100.0 * growth / old.abs() {
            share if share.is_finite() && share.abs() >= 0.5 => write!(out, ", {share:+.0}%)"),
            _ => out.push(")"),
        }
    }
}
