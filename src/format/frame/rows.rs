//! A frame's columns, as rows.

use std::ops::Range;

use super::column::Column;
use crate::format::rows::{Need, Row, Rows, Visit};
use crate::support::error::{Result, error};
use crate::support::hashing::StringIds;
use crate::support::lists::Lists;
use crate::support::memory::{Grow, collect};
use crate::support::meter::Meter;
use crate::support::names::Excerpt;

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

impl<'a> Frame<'a> {
    fn needed_columns(&self, needs: &[Need]) -> Result<Vec<usize>> {
        if let Some(&(column, kind)) = self.unread.iter().find(|unread| needs[unread.0] == Need::Scalar) {
            let name = Excerpt(self.header.get(column));
            return Err(error!(
                Unsupported,
                "the column {name} has the Arrow type {kind:?}, which is not read; cast it to strings"
            ));
        }
        Ok(collect((0..needs.len()).filter(|&column| needs[column] != Need::Nothing))?)
    }

    /// The columns that have a row, and its index in them.
    #[inline]
    fn locate(&self, row: usize) -> (&[Column<'a>], usize) {
        let chunk = &self.chunks[self.chunks.partition_point(|chunk| chunk.rows.end <= row)];
        (&chunk.columns, chunk.offset + row - chunk.rows.start)
    }
}

/// Makes `row` the one at the place `at`, with the values that the `needed` columns have at `index`.
#[inline]
fn fill<'a>(
    row: &mut Row<'a>,
    at: usize,
    (columns, index): (&[Column<'a>], usize),
    needed: &[usize],
) -> Result<()> {
    row.blank(at, columns.len())?;
    needed
        .iter()
        .try_for_each(|&column| row.put(column, at, |made| columns[column].borrow_or_append(index, made)))
}

impl Rows for Frame<'_> {
    fn header(&self) -> &Row<'_> {
        &self.header
    }

    fn places(&self) -> Range<usize> {
        0..self.chunks.last().map_or(0, |chunk| chunk.rows.end)
    }

    fn scan(&self, from: usize, needs: &[Need], mut meter: Meter<'_>, visit: Visit<'_>) -> Result<()> {
        let (mut row, needed) = (Row::default(), self.needed_columns(needs)?);
        for chunk in &self.chunks {
            for number in chunk.rows.start.max(from)..chunk.rows.end {
                meter.tick(needed.len())?;
                fill(&mut row, number, (&chunk.columns, chunk.offset + number - chunk.rows.start), &needed)?;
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

/// A frame's rows with those of each tree together, as if it had been sorted. A place is a row's number in that order.
pub struct ByTree<'f, 'a> {
    frame: &'f Frame<'a>,
    rows: Lists<u32>,
}

impl<'f, 'a> ByTree<'f, 'a> {
    /// `tree` is the column of the trees' ids. The frame has fewer than 2^32 rows.
    pub fn new(frame: &'f Frame<'a>, tree: usize, meter: &Meter<'_>) -> Result<Self> {
        let (mut ids, mut tree_of_row) = (StringIds::default(), Vec::new());
        (frame as &dyn Rows).look_at([tree], meter, |row| {
            Ok(tree_of_row.try_push(ids.id(row.get(tree))?).map(|()| true)?)
        })?;
        Ok(Self { frame, rows: Lists::group(ids.len(), tree_of_row.iter().copied().zip(0..))? })
    }

    /// The frame's own number for the row at a place.
    pub fn row(&self, place: usize) -> usize {
        self.rows.flat().0[place] as usize
    }
}

impl Rows for ByTree<'_, '_> {
    fn header(&self) -> &Row<'_> {
        &self.frame.header
    }

    fn places(&self) -> Range<usize> {
        self.frame.places()
    }

    fn scan(&self, from: usize, needs: &[Need], mut meter: Meter<'_>, visit: Visit<'_>) -> Result<()> {
        const ROWS_AHEAD: usize = 8;
        let (mut row, needed, order) =
            (Row::default(), self.frame.needed_columns(needs)?, self.rows.flat().0);
        let locate = |place: usize| self.frame.locate(order[place.min(order.len() - 1)] as usize);
        for place in from..order.len() {
            // Every value is far from the last, so it is asked for early: first where its text is, and then that text.
            let ((further, further_index), (next, next_index)) =
                (locate(place + 2 * ROWS_AHEAD), locate(place + ROWS_AHEAD));
            for &column in &needed {
                further[column].prefetch_entry(further_index);
                next[column].prefetch_text(next_index);
            }
            meter.tick(needed.len())?;
            fill(&mut row, place, locate(place), &needed)?;
            if !visit(&row, Ok(()))? {
                break;
            }
        }
        Ok(())
    }

    fn row_after(&self, place: usize) -> Option<usize> {
        Some(place)
    }
}
