//! Trees from a *frame*: typed columns in Arrow's layout. `ffi/arrow.rs` makes one from a stream.

mod column;

pub use column::{Column, Fixed, Meaning, Values};

use std::ops::Range;

use super::reading::Reading;
use super::rows::roles::{Kind, Roles, kind_of, kinds, names_columns};
use super::rows::trees::{TreeColumn, refuse_other_trees};
use super::rows::{Need, Row, Rows, Visit, vertices};
use crate::support::error::{Result, error};
use crate::support::memory::collect;
use crate::support::meter::Meter;
use crate::support::names::{Excerpt, same_name};
use crate::support::options::ALL_ATTRIBUTES;

/// Some rows of a frame.
pub struct Chunk<'a> {
    /// Their numbers in the frame.
    pub rows: Range<usize>,
    /// How many values of each column come before their first.
    pub offset: usize,
    pub columns: Vec<Column<'a>>,
}

#[derive(Default)]
pub struct Frame<'a> {
    pub header: Row<'a>,
    pub chunks: Vec<Chunk<'a>>,
    /// The columns whose types are not read, each with Arrow's name for its type.
    pub unread: Vec<(usize, &'a str)>,
}

impl Rows for Frame<'_> {
    fn header(&self) -> &Row<'_> {
        &self.header
    }

    fn places(&self) -> Range<usize> {
        0..self.chunks.last().map_or(0, |chunk| chunk.rows.end)
    }

    fn scan(&self, from: usize, needs: &[Need], mut meter: Meter<'_>, visit: Visit<'_>) -> Result<()> {
        if let Some(&(column, kind)) = self.unread.iter().find(|unread| needs[unread.0] == Need::Scalar) {
            let name = Excerpt(self.header.get(column));
            return Err(error!(
                Unsupported,
                "the column {name} has the Arrow type {kind:?}, which is not read; cast it to strings"
            ));
        }
        let (mut row, needed) =
            (Row::default(), collect((0..needs.len()).filter(|&column| needs[column] != Need::Nothing))?);
        for chunk in &self.chunks {
            for number in chunk.rows.start.max(from)..chunk.rows.end {
                meter.tick(needed.len())?;
                row.blank(number, needs.len())?;
                let index = chunk.offset + number - chunk.rows.start;
                needed.iter().try_for_each(|&column| {
                    row.put(column, number, |made| chunk.columns[column].borrow_or_append(index, made))
                })?;
                if !visit(&row, Ok(()))? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    fn row_after(&self, place: usize) -> Option<usize> {
        Some(place)
    }
}

impl Frame<'_> {
    pub fn read(&self, reading: &mut Reading<'_>) -> Result<()> {
        let options = reading.options;
        if self.places().is_empty() {
            return Ok(());
        }
        for &(column, kind) in &self.unread {
            let name = self.header.get(column);
            if options.attributes.iter().any(|&wanted| wanted == ALL_ATTRIBUTES || same_name(wanted, name)) {
                reading.warn(name, 0, format_args!("the values of {} are left out, since the Arrow type {kind:?} is not read; cast it to strings", Excerpt(name)))?;
            }
        }
        let first = kinds(options).next().expect("some kind is looked for");
        let required @ (kind, [upper, lower]) = kind_of(&self.header, options).unwrap_or(first);
        let is_unknown = kind_of(&self.header, options).is_none() && !names_columns(options);
        if let Some(trees) = (kind == Kind::Tree || is_unknown)
            .then(|| TreeColumn::choose(self, reading))
            .transpose()?
            .flatten()
        {
            return trees.read(reading, self);
        }
        if kind == Kind::Edge && !names_columns(options) {
            refuse_other_trees(
                self,
                [self.header.column(upper)?, self.header.column(lower)?],
                &reading.meter,
            )?;
        }
        let roles = Roles::choose(self, required, reading)?;
        vertices::read(reading, self, &roles)
    }
}
