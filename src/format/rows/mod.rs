//! Trees from rows with named columns, be they a table's, JSON records, or a frame's.
//!
//! Each source of rows implements [`Rows`]. `roles` chooses what its columns mean, with the help of `fields`, `survey`
//! and `marks`. Then `vertices` reads the rows into `records`, which link them into trees, or else `trees` reads a whole
//! tree from each.

pub mod fields;
mod marks;
pub mod records;
pub mod roles;
mod row;
pub mod spelling;
pub mod survey;
pub mod trees;
pub mod vertices;

pub use row::Row;

use std::ops::Range;

use crate::format::reading::{Attribute, Reading};
use crate::support::error::Result;
use crate::support::memory::{Allocated, filled};
use crate::support::meter::Meter;

/// A *sample* is the first rows, from which habits are judged. It has at most this many.
pub const ROWS_IN_SAMPLE: usize = 200;

/// What a scan needs of a column.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Nothing,
    /// A name or a number.
    Scalar,
    /// Any value. A list, say, gives its JSON.
    Anything,
}

/// Is shown a row, and what is wrong with it if it can be passed over. Returns whether to go on.
pub type Visit<'v> = &'v mut dyn FnMut(&Row<'_>, Result<()>) -> Result<bool>;

pub trait Rows: Sync {
    /// The names of the columns.
    fn header(&self) -> &Row<'_>;

    /// The places of the rows: bytes of the text, or in a frame their numbers.
    fn places(&self) -> Range<usize>;

    /// Visits the rows from a place on. It need not fill the cells that are not needed.
    fn scan(&self, from: usize, needs: &[Need], meter: Meter<'_>, visit: Visit<'_>) -> Result<()>;

    /// A place soon after `place` where a row probably starts, so that a thread can start there.
    fn row_after(&self, _place: usize) -> Option<usize> {
        None
    }

    /// The column that has the names which a data frame gave its rows. They are the ids if no others are.
    fn row_names(&self) -> Option<usize> {
        None
    }
}

impl dyn Rows + '_ {
    fn needs(&self, columns: impl IntoIterator<Item = usize>, need: Need) -> Allocated<Vec<Need>> {
        let mut needs = filled(Need::Nothing, self.header().len())?;
        columns.into_iter().for_each(|column| needs[column] = need);
        Ok(needs)
    }

    /// Shows `visit` some columns of each good row, until it says to stop. Bad rows are for the reader to report.
    pub fn look_at(
        &self,
        columns: impl IntoIterator<Item = usize>,
        meter: &Meter<'_>,
        mut visit: impl FnMut(&Row<'_>) -> Result<bool>,
    ) -> Result<()> {
        let needs = self.needs(columns, Need::Anything)?;
        self.scan(self.places().start, &needs, meter.twin(), &mut |row, fault| {
            if fault.is_ok() { visit(row) } else { Ok(true) }
        })
    }

    /// Offers the columns as attributes, and returns for each its attribute if that is kept. One that the trees already
    /// show is kept only if it is asked for by name.
    fn attributes(
        &self,
        reading: &mut Reading<'_>,
        is_offered: impl Fn(usize) -> bool,
        is_shown: impl Fn(usize) -> bool,
    ) -> Result<Vec<Option<Attribute>>> {
        let header = self.header();
        let mut kept = filled(None, if reading.wants_attributes() { header.len() } else { 0 })?;
        for column in (0..kept.len()).filter(|&column| header.is_named(column) && is_offered(column)) {
            let name = header.get(column);
            kept[column] =
                if is_shown(column) { reading.attribute_if_named(name) } else { reading.attribute(name) }?;
            kept[column].map(|_| header.check_unique(column)).transpose()?;
        }
        Ok(kept)
    }

    /// What a reader needs that keeps some attributes, and has some other columns to read.
    fn needs_with(
        &self,
        kept: &[Option<Attribute>],
        others: impl Iterator<Item = usize>,
    ) -> Allocated<Vec<Need>> {
        let mut needs =
            self.needs((0..kept.len()).filter(|&column| kept[column].is_some()), Need::Anything)?;
        others.for_each(|column| needs[column] = Need::Scalar);
        Ok(needs)
    }
}
