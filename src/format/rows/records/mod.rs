//! Trees from records that each give a vertex's id and its parent's, in any order.
//!
//! `ids` stores the ids, `links` finds the parent that each names, and `assemble` checks the trees and adds them.
//! `salvage` is needed only when bad trees are skipped, and `root_marks` only for a warning or a plan.

mod assemble;
mod ids;
mod links;
mod root_marks;
mod salvage;

use std::ops::Range;

use ids::{Id, Ids};
use links::{Flaw, Links};

use crate::format::reading::{Attribute, Reading};
use crate::format::text::{Locator, error_at};
use crate::support::error::{Error, Result};
use crate::support::hashing::StringIds;
use crate::support::lists::Lists;
use crate::support::memory::{Allocated, Grow, Text};
use crate::support::names::Excerpt;
use crate::tree::attributes::ValueId;
use crate::tree::validate::check_size;

/// What the records stand for.
#[derive(Clone, Copy)]
pub enum Style<'s> {
    Vertices,
    /// Edges, whose root has no record. The function adds it to the open tree, given its name and its place.
    Edges(&'s dyn Fn(&mut Reading<'_>, &str, usize) -> Result<()>),
    /// The points of neurons. Their ids name no tree, and a part that has come loose takes no tree with it.
    Points,
    Spans,
}

impl Style<'_> {
    /// Whether they come from rows with named columns, where the options may name the marks of roots.
    fn is_of_rows(self) -> bool {
        matches!(self, Self::Vertices | Self::Edges(_))
    }
}

#[derive(Clone, Copy)]
struct Record {
    id: Id,
    parent: Id,
    label_id: u32,
    /// The low half of its place in the text.
    at: u32,
}

/// A number for each record, which seldom changes from one to the next.
#[derive(Default)]
struct Runs {
    /// The first record of each run, and its number.
    starts: Vec<(u32, u32)>,
}

impl Runs {
    #[inline]
    fn push(&mut self, record: u32, number: u32) -> Allocated {
        if self.last() == Some(number) { Ok(()) } else { self.starts.try_push((record, number)) }
    }

    #[inline]
    fn last(&self) -> Option<u32> {
        self.starts.last().map(|run| run.1)
    }

    fn get(&self, record: u32) -> u32 {
        self.starts[self.starts.partition_point(|run| run.0 <= record) - 1].1
    }

    /// Each run's number and records, of `count` in all.
    fn iter(&self, count: usize) -> impl Iterator<Item = (u32, Range<u32>)> + Clone {
        let ends = self.starts.iter().skip(1).map(|run| run.0).chain([count as u32]);
        self.starts.iter().zip(ends).map(|(&(start, number), end)| (number, start..end))
    }
}

/// The records that name one tree, or all of them if none does. They are its vertices, numbered from 0.
#[derive(Clone, Copy)]
struct Group<'g> {
    tree: u32,
    count: usize,
    first: u32,
    /// Empty if they follow each other from `first` on.
    scattered: &'g [u32],
}

impl Group<'_> {
    #[inline]
    fn record(&self, vertex: u32) -> u32 {
        self.scattered.get(vertex as usize).copied().unwrap_or(self.first + vertex)
    }
}

#[derive(Default)]
pub struct Records {
    list: Vec<Record>,
    ids: Ids,
    trees: StringIds,
    tree_of_record: Runs,
    /// The high half of each record's place.
    high_places: Runs,
    /// `(record, attribute, value)`, by record.
    values: Vec<(u32, Attribute, ValueId)>,
    /// What the reader found wrong, by record.
    spoiled: Vec<(u32, Error)>,
    /// The edges whose source is a word for a missing value, unless a vertex has that name.
    doubted: Vec<u32>,
    /// For a plan, the words that have marked a root, and those like them that have been names.
    marks: [StringIds; 2],
    links: Links,
}

impl Records {
    /// `tree` is empty if the records do not say which tree they are in.
    #[inline]
    pub fn add(&mut self, tree: &str, id: &str, parent: &str, label_id: u32, at: usize) -> Result<()> {
        check_size(self.list.len() + 1)?;
        let record = self.list.len() as u32;
        // Comparing two empty texts can be very slow, since `memcmp` may touch the memory that they do not have.
        if self.last_tree().is_none_or(|last| last.len() != tree.len() || !tree.is_empty() && last != tree) {
            self.tree_of_record.push(record, self.trees.id(tree)?)?;
        }
        self.high_places.push(record, (at as u64 >> 32) as u32)?;
        let (id, parent) = (self.ids.id(id)?, self.ids.id(parent)?);
        Ok(self.list.try_push(Record { id, parent, label_id, at: at as u32 })?)
    }

    /// The tree that the last record names.
    #[inline]
    pub fn last_tree(&self) -> Option<&str> {
        self.tree_of_record.last().map(|tree| self.trees.get(tree))
    }

    /// Gives the last record a value, if the attribute is kept.
    pub fn set(
        &mut self,
        reading: &mut Reading<'_>,
        attribute: Option<Attribute>,
        value: &str,
    ) -> Result<()> {
        let Some(attribute) = attribute.filter(|_| !value.is_empty()) else { return Ok(()) };
        Ok(self.values.try_push((
            self.list.len() as u32 - 1,
            attribute,
            reading.value_id(attribute, value)?,
        ))?)
    }

    /// Says that the source of the last edge is a word for a missing value.
    pub fn doubt_source(&mut self) -> Allocated {
        self.doubted.try_push(self.list.len() as u32 - 1)
    }

    /// Says that the last record is bad, and so its whole tree is. Unless bad trees are skipped, it returns the error.
    pub fn spoil(&mut self, reading: &Reading<'_>, cause: Error) -> Result<()> {
        if !reading.options.skip_bad || cause.byte().is_none() {
            return Err(cause);
        }
        Ok(self.spoiled.try_push((self.list.len() as u32 - 1, cause))?)
    }

    /// Adds the trees to `reading`, or skips the bad ones there, and leaves the records empty for further use. Without
    /// tree ids, each root has a tree that takes its id.
    pub fn flush(&mut self, reading: &mut Reading<'_>, style: Style<'_>) -> Result<()> {
        const MOST_IDS_KEPT: usize = 1 << 12;
        let mut runs = std::mem::take(&mut self.tree_of_record);
        let runs_of_trees = runs.iter(self.list.len());
        if let Some(unnamed) = self.trees.find("").filter(|_| self.trees.len() > 1) {
            let stray = runs_of_trees.clone().find(|run| run.0 == unnamed).map_or(0, |run| run.1.start);
            return Err(error_at!(self.place(stray), "this vertex names no tree, but others do"));
        }
        if runs.starts.len() == self.trees.len() {
            for (tree, records) in runs_of_trees {
                let group = Group { tree, count: records.len(), first: records.start, scattered: &[] };
                self.add_group(reading, group, style)?;
            }
        } else {
            let entries = runs_of_trees.flat_map(|(tree, records)| records.map(move |record| (tree, record)));
            for (tree, scattered) in (0..).zip(Lists::group(self.trees.len(), entries)?.iter()) {
                self.add_group(reading, Group { tree, count: scattered.len(), first: 0, scattered }, style)?;
            }
        }
        if style.is_of_rows() && reading.draft.is_some() {
            self.enter_marks_in_plan(reading)?;
        }
        self.trees.clear();
        if self.ids.stored_count() > MOST_IDS_KEPT {
            self.ids = Ids::default();
        }
        self.list.clear();
        runs.starts.clear();
        self.tree_of_record = runs;
        self.high_places.starts.clear();
        self.values.clear();
        self.spoiled.clear();
        self.doubted.clear();
        Ok(())
    }

    fn place(&self, record: u32) -> usize {
        (u64::from(self.high_places.get(record)) << 32 | u64::from(self.list[record as usize].at)) as usize
    }

    fn spoiled(&self, record: u32) -> Option<&Error> {
        let found = self.spoiled.binary_search_by_key(&record, |entry| entry.0);
        found.ok().map(|found| &self.spoiled[found].1)
    }

    /// The error for a flaw of a vertex.
    #[cold]
    fn explain(
        &self,
        reading: &Reading<'_>,
        group: Group<'_>,
        (vertex, flaw): (u32, Flaw),
        style: Style<'_>,
    ) -> Result<Error> {
        let is_edge = matches!(style, Style::Edges(_));
        let (record, [mut id_text, mut parent_text, mut other_text]) =
            (group.record(vertex), <[Text; 3]>::default());
        let (Record { id, parent, .. }, at) = (self.list[record as usize], self.place(record));
        let id = Excerpt(self.ids.text(id, &mut id_text)?);
        let parent = Excerpt(self.ids.text(parent, &mut parent_text)?);
        let tree = self.trees.get(group.tree);
        Ok(match flaw {
            Flaw::NoId if is_edge => error_at!(at, "this edge has no child"),
            Flaw::NoId => error_at!(at, "this vertex has no id"),
            Flaw::Twin(earlier) => {
                let (earlier, mut line) = (group.record(earlier), Text::default());
                // Counting lines takes a pass over the text, which only an error that ends the reading can afford.
                let (text, place) = (reading.text.as_bytes(), self.place(earlier));
                match () {
                    _ if text.is_empty() => write!(line, "row {place}")?,
                    _ if reading.options.skip_bad => line.push("an earlier line")?,
                    _ => write!(line, "line {}", Locator::new(text).line_and_column(place).0)?,
                }
                let other = Excerpt(self.ids.text(self.list[earlier as usize].parent, &mut other_text)?);
                let hint = match style {
                    Style::Spans => "; a span that was sent twice must be dropped first",
                    _ if tree.is_empty() => "; several trees need a tree column",
                    _ => "",
                };
                let line = &*line;
                match is_edge {
                    true if other.0 == parent.0 => {
                        error_at!(at, "the edge from {parent} to {id} is on {line} too{hint}")
                    }
                    true => error_at!(at, "{id} has two parents, {parent} here and {other} on {line}{hint}"),
                    false => error_at!(at, "the id {id} is on {line} too{hint}"),
                }
            }
            Flaw::Orphan => match (style, tree) {
                (Style::Points, _) => error_at!(at, "the parent {} is no point's id", parent.0),
                (_, "") => error_at!(at, "the parent {parent} is no vertex's id"),
                _ => error_at!(at, "the parent {parent} is no vertex's id in tree {}", Excerpt(tree)),
            }
            .followed_by("; to make a root of each such vertex, add --orphans root"),
            Flaw::Thousands => error_at!(
                at,
                "the mark in the parent {parent} may be for decimals or thousands, and both are ids; write it as its id is"
            ),
            Flaw::Cycle => error_at!(at, "vertex {id} is on a cycle of parents"),
        })
    }
}
