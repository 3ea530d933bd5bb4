//! Trees from rows that each give a vertex, or an edge.

use std::ops::Range;

use super::records::{Records, Style};
use super::roles::Roles;
use super::spelling::{is_among, is_surely_missing};
use super::survey::Linkage;
use super::{Need, Row, Rows};
use crate::format::parsed::Parsed;
use crate::format::reading::{Attribute, Reading};
use crate::format::text::error_at;
use crate::support::error::{Error, Result};
use crate::support::hashing::StringIds;
use crate::support::memory::Text;
use crate::support::meter::Meter;
use crate::tree::NONE;
use crate::tree::attributes::Pairing;
use crate::tree::batch::FlatTrees;

/// Rows that are in no order show it within this many runs, and then reading them tree by tree is given up.
const TREES_IN_TRIAL: usize = 1 << 12;

pub fn read(reading: &mut Reading<'_>, rows: &dyn Rows, roles: &Roles) -> Result<()> {
    match read_tree_by_tree(reading, rows, roles)? {
        Some(parsed) => reading.parsed.append(parsed, Pairing::Exact),
        None => read_whole(reading, rows, roles),
    }
}

/// Most tables keep the rows of a tree together. Those need memory for only one tree at a time, and can be shared among
/// threads. Anything amiss may mean that a tree goes on further down, and then this gives nothing.
pub fn read_tree_by_tree(
    reading: &mut Reading<'_>,
    rows: &dyn Rows,
    roles: &Roles,
) -> Result<Option<Parsed>> {
    let Some(tree) = roles.linkage.tree.filter(|_| reading.draft.is_none()) else { return Ok(None) };
    let (mut trial, meter) = (Reading::new(reading.text, reading.meter.twin()), &reading.meter);
    let outcome = trial.in_parts(
        rows.places(),
        |at| guess_start(rows, tree, at, meter),
        |reading, part| Reader::new(reading, rows, roles)?.read_tree_by_tree(tree, part),
    );
    match outcome {
        Ok(()) if have_distinct_ids(trial.trees())? => Ok(Some(trial.parsed)),
        Err(cause) if cause.byte().is_none() => Err(cause),
        _ => reading.meter.begin(rows.places().end).map(|()| None),
    }
}

pub fn read_whole(reading: &mut Reading<'_>, rows: &dyn Rows, roles: &Roles) -> Result<()> {
    Reader::new(reading, rows, roles)?.read_whole()
}

fn have_distinct_ids(trees: &FlatTrees) -> Result<bool> {
    let mut seen = StringIds::default();
    (0..trees.len()).try_for_each(|tree| seen.id(trees.id(tree)).map(drop))?;
    Ok(seen.len() == trees.len())
}

/// The first row after `at` whose tree is not that of the row before, if there is one near by.
fn guess_start(rows: &dyn Rows, tree: usize, at: usize, meter: &Meter<'_>) -> Option<usize> {
    const FURTHEST: usize = 1 << 22;
    let (mut first, mut found, needs) = (Text::default(), None, rows.needs([tree], Need::Anything).ok()?);
    let mut visit = |row: &Row<'_>, fault: Result<()>| {
        if first.is_empty() {
            first.push(row.get(tree))?;
        }
        found = Some(row.at).filter(|_| fault.is_ok() && row.get(tree) != &*first);
        Ok(fault.is_ok() && found.is_none() && row.at < at + FURTHEST)
    };
    rows.scan(rows.row_after(at)?, &needs, meter.twin(), &mut visit).ok().and(found)
}

struct Reader<'r, 'a> {
    reading: &'r mut Reading<'a>,
    rows: &'r dyn Rows,
    roles: &'r Roles,
    /// For each column its attribute, if that is kept.
    kept: Vec<Option<Attribute>>,
    records: Records,
}

impl<'r, 'a> Reader<'r, 'a> {
    fn new(reading: &'r mut Reading<'a>, rows: &'r dyn Rows, roles: &'r Roles) -> Result<Self> {
        let Linkage { tree, id, parent } = roles.linkage;
        let is_shown = |column| {
            column != id && (column == parent || tree == Some(column) || roles.labels.contains(&column))
        };
        let kept = rows.attributes(reading, |_| true, is_shown)?;
        Ok(Self { reading, rows, roles, kept, records: Records::default() })
    }

    fn scan(
        &mut self,
        from: usize,
        mut visit: impl FnMut(&mut Self, &Row<'_>, Result<()>) -> Result<bool>,
    ) -> Result<()> {
        let needs = self.rows.needs_with(&self.kept, self.roles.columns())?;
        self.rows.scan(from, &needs, self.reading.meter.twin(), &mut |row, fault| visit(self, row, fault))
    }

    fn read_whole(mut self) -> Result<()> {
        self.scan(self.rows.places().start, |reader, row, fault| {
            reader.reading.meter.reach(row.at);
            match fault {
                Ok(()) => reader.add(row)?,
                Err(cause) => reader.add_bad(row, cause)?,
            }
            Ok(true)
        })?;
        self.flush()
    }

    /// Reads the trees that start in `part`, and returns where the next starts. Any bad tree is an error.
    fn read_tree_by_tree(mut self, tree: usize, part: Range<usize>) -> Result<usize> {
        let (mut end, give_up) =
            (self.rows.places().end, || error_at!(0, "the rows must be read as a whole"));
        self.scan(part.start, |reader, row, fault| {
            fault?;
            if reader.records.last_tree() != Some(row.get(tree)) {
                reader.flush()?;
                let trees = reader.reading.trees();
                let is_mixed = trees.len() == TREES_IN_TRIAL && !have_distinct_ids(trees)?;
                if is_mixed || !reader.reading.parsed.skipped.is_empty() || row.get(tree).is_empty() {
                    return Err(give_up());
                }
                if row.at >= part.end {
                    end = row.at;
                    return Ok(false);
                }
            }
            reader.add(row).map(|()| true)
        })?;
        self.flush()?;
        if self.reading.parsed.skipped.is_empty() { Ok(end) } else { Err(give_up()) }
    }

    #[inline]
    fn add(&mut self, row: &Row<'_>) -> Result<()> {
        let Roles { linkage: Linkage { tree, id, parent }, ref labels, is_edge_list } = *self.roles;
        let reading = &mut *self.reading;
        let label_id = match labels[..] {
            [label] => reading.label_id(row.get(label), row.start(label)),
            _ => reading.joined_label_id(labels.iter().map(|&label| row.get(label)), row.start(labels[0])),
        };
        let (tree, above, named) =
            (tree.map_or("", |tree| row.get(tree)), row.get(parent), reading.options.missing);
        let above = if named.is_some_and(|words| is_among(words, above)) { "" } else { above };
        self.records.add(tree, row.get(id), above, *label_id.as_ref().unwrap_or(&0), row.at)?;
        if is_edge_list
            && named.is_none()
            && !above.is_empty()
            && is_surely_missing(above, row.is_quoted(parent))
        {
            self.records.doubt_source()?;
        }
        if let Err(cause) = label_id {
            return self.records.spoil(reading, cause);
        }
        let mut kept = row.columns().take_while(|&column| column < self.kept.len());
        kept.try_for_each(|column| self.records.set(reading, self.kept[column], row.get(column)))
    }

    /// Has a row whose cells are out of step spoil its tree. Cells that say where it belongs can be trusted if no free text
    /// comes between them and the start of the row, or its end.
    #[cold]
    fn add_bad(&mut self, row: &Row<'_>, cause: Error) -> Result<()> {
        if !self.reading.options.skip_bad {
            return Err(cause);
        }
        let (linkage @ Linkage { tree, id, parent }, header) = (self.roles.linkage, self.rows.header());
        let (is_key, width) =
            (|column| linkage.columns().any(|key| key == column) || !header.is_named(column), header.len());
        let trusted = |column: usize| match () {
            // A lone cell may be any text, or the start of a longer id.
            _ if (0..column).all(is_key) && column < row.len() && row.len() > 1 => Some(row.get(column)),
            _ if (column..width).all(is_key) && row.len() > width => {
                Some(row.get(column + row.len() - width))
            }
            _ => None,
        };
        let keys = match tree {
            Some(tree) => trusted(tree).filter(|tree| !tree.is_empty()).map(|tree| (tree, "", "")),
            None => trusted(id).zip(trusted(parent)).map(|(id, parent)| ("", id, parent)),
        };
        let Some((tree, id, parent)) = keys else {
            return Err(cause.within("this cannot be skipped, since nothing shows which tree it is part of"));
        };
        self.reading.meter.tick(64)?;
        self.records.add(tree, id, parent, 0, row.at)?;
        self.records.spoil(self.reading, cause)
    }

    fn flush(&mut self) -> Result<()> {
        let (id, labels) = (self.roles.linkage.id, &self.roles.labels);
        // A root has a name, but no edge above it to give it the other columns.
        let add_root = |reading: &mut Reading<'_>, name: &str, at| {
            let label_id = reading
                .joined_label_id(labels.iter().map(|&label| if label == id { name } else { "" }), at)?;
            let root = reading.trees().add_vertex(NONE, label_id)?;
            reading.set(self.kept.get(id).copied().flatten(), root, name)
        };
        let style = if self.roles.is_edge_list { Style::Edges(&add_root) } else { Style::Vertices };
        self.records.flush(self.reading, style)
    }
}
