//! Tables as spreadsheets, databases and scripts write them.
//!
//! `header` finds where a [`Table`] starts, `printed` and `row_names` see how it is written, and `cells` splits its rows.
//! `sniff` makes those choices, and hands the table on as [`Rows`].

mod cells;
mod header;
mod header_of_trees;
pub mod numbers;
mod printed;
mod row_names;
mod sniff;

pub use sniff::{Bookmark, evidence, read};

use std::ops::Range;

use cells::{Quoting, Separator};
use printed::{Alignment, is_ellipsis, is_footer, is_rule};

use crate::format::rows::{Need, ROWS_IN_SAMPLE, Row, Rows, Visit};
use crate::format::text::{error_at, first_line, lines_after, skip_space};
use crate::support::error::Result;
use crate::support::memory::Grow;
use crate::support::meter::Meter;

/// No row of a sample starts later than this many bytes below the header.
const BYTES_IN_SAMPLE: usize = 1 << 16;

pub struct Table<'a> {
    pub text: &'a str,
    pub header: Row<'a>,
    pub separator: Separator,
    /// A row with fewer cells is an error.
    pub least_cells: usize,
    /// Whether a line that starts with `# `, as in `# 12,7,a`, is data if it has a cell for each column.
    pub has_hash_ids: bool,
    /// What starts a comment, if that is named.
    comment: Option<&'a str>,
    /// Whether a row that is the same as the header is left out.
    drops_repeats: bool,
    /// The byte at which the rows start.
    pub start: usize,
    header_line: &'a str,
    /// Whether there is a rule below the header.
    is_ruled: bool,
    alignment: Option<Alignment>,
    has_row_names: bool,
}

impl Rows for Table<'_> {
    fn header(&self) -> &Row<'_> {
        &self.header
    }

    fn places(&self) -> Range<usize> {
        self.start..self.text.len()
    }

    fn scan(&self, from: usize, _: &[Need], mut meter: Meter<'_>, visit: Visit<'_>) -> Result<()> {
        let mut row = Row::before(self.text, from);
        loop {
            meter.tick(4)?;
            match self.next_row(&mut row) {
                Ok(false) => return Ok(()),
                Err(cause) if cause.byte().is_none() => return Err(cause),
                outcome => {
                    if !visit(&row, outcome.map(drop))? {
                        return Ok(());
                    }
                }
            }
        }
    }

    fn row_after(&self, place: usize) -> Option<usize> {
        let mut row = Row::before(self.text, lines_after(self.text, place).next()?.0);
        // A bad row starts somewhere too.
        self.next_row(&mut row).unwrap_or(true).then_some(row.at)
    }
}

impl<'a> Table<'a> {
    /// What to give [`Self::next_row`] for the first row.
    pub fn cursor(&self) -> Row<'a> {
        Row::before(self.text, self.start)
    }

    /// Moves `row` on to the next that has data, and says whether there was one. It can go on after an error.
    #[inline]
    pub fn next_row(&self, row: &mut Row<'a>) -> Result<bool> {
        if !self.next_unchecked(row)? {
            return Ok(false);
        }
        let (count, wanted) = (row.len(), self.header.len());
        let is_printed = self.is_ruled || self.is_spaced();
        if is_printed && row.cells().all(|cell| cell.is_empty() || is_ellipsis(cell)) {
            row.truncate(0);
            return Err(error_at!(
                row.at,
                "these dots stand for rows that were left out; print the whole table"
            ));
        }
        // Where spaces separate, or names shift the cells, nothing shows which cell a short row lacks.
        let least = if self.is_spaced() || self.has_row_names { wanted } else { self.least_cells };
        if count < least || self.overflows(row) {
            let names = usize::from(self.has_row_names);
            return Err(error_at!(
                row.start(0),
                "this row has {count} cells, but the header has {}{}",
                wanted - names,
                if self.has_row_names { " and the other rows have one more" } else { "" }
            ));
        }
        Ok(true)
    }

    /// The first rows, whatever their lengths. Those that cannot be split are left out.
    pub fn sample(&self) -> Result<Vec<Row<'a>>> {
        let (mut rows, mut at) = (Vec::new(), self.start);
        while rows.len() < ROWS_IN_SAMPLE && (at - self.start < BYTES_IN_SAMPLE) {
            let mut row = Row::before(self.text, at);
            let outcome = self.next_unchecked(&mut row);
            at = row.end;
            match outcome {
                Ok(true) => rows.try_push(row)?,
                Ok(false) => break,
                Err(cause) if cause.byte().is_none() => return Err(cause),
                Err(_) => {}
            }
        }
        Ok(rows)
    }

    fn is_spaced(&self) -> bool {
        matches!(self.separator, Separator::Blanks | Separator::Byte(b' '))
    }

    #[inline]
    fn overflows(&self, row: &Row<'_>) -> bool {
        (self.header.len()..row.len()).any(|column| !row.get(column).is_empty())
    }

    #[inline]
    fn next_unchecked(&self, row: &mut Row<'a>) -> Result<bool> {
        while let Some(&first) = self.text.as_bytes().get(row.end) {
            let at = row.end;
            if matches!(first, b'\n' | b'\r') {
                row.end += 1;
                continue;
            }
            if self.comment.is_some_and(|start| {
                !start.is_empty() && skip_space(first_line(&self.text[at..])).starts_with(start)
            }) {
                row.restart(at);
                continue;
            }
            let outcome = self.split(at, row);
            if outcome.as_ref().is_err_and(|cause| cause.byte().is_none()) {
                return outcome.map(|()| false);
            }
            let is_whole = outcome.is_ok() && row.len() == self.header.len();
            let is_usual = is_whole && first.is_ascii_alphanumeric() && !self.is_spaced() && row.len() > 1;
            if !is_usual && self.is_aside(row, outcome.is_ok()) {
                row.restart(at);
                continue;
            }
            outcome?;
            if !(row.cells().all(str::is_empty) || self.drops_repeats && self.repeats_header(row)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn repeats_header(&self, row: &Row<'_>) -> bool {
        let names = self.header.cells().skip(usize::from(self.has_row_names));
        row.cells().map(skip_space).eq(names)
    }

    /// Whether the first line of a row is a comment, a rule, a footer, or the header once more.
    fn is_aside(&self, row: &Row<'_>, is_split: bool) -> bool {
        let line = skip_space(first_line(&self.text[row.at..])).trim_ascii_end();
        let is_full = is_split && row.len() >= self.header.len() && !self.overflows(row);
        if line == self.header_line && (self.drops_repeats || line.starts_with('#') || !is_full) {
            return true;
        }
        if let Some(comment) = line.strip_prefix('#').filter(|_| self.comment.is_none()) {
            // An id may start with `#`, as `#12` does, and a root's row may stop short.
            let is_data = match comment.is_empty() || comment.starts_with([' ', '\t']) {
                true => {
                    is_full
                        && self.has_hash_ids
                        && !self.is_spaced()
                        && !row.cells().skip(1).all(str::is_empty)
                }
                false => {
                    is_full
                        || is_split
                            && !self.is_spaced()
                            && (self.least_cells..self.header.len()).contains(&row.len())
                }
            };
            return !is_data || row.len() == 1;
        }
        (self.is_ruled || !is_full) && is_rule(line)
            || (row.len() == 1 || self.is_spaced()) && is_footer(line)
    }

    #[inline]
    fn split(&self, at: usize, row: &mut Row<'a>) -> Result<()> {
        if let Some(alignment) = &self.alignment {
            row.restart(at);
            // A line that is out of step, as wide characters make it, may still have a word for each column.
            return match alignment.split(first_line(&self.text[at..]), row)? {
                true => Ok(()),
                false => row.split(at, Separator::Blanks, Quoting::Literal),
            };
        }
        if self.is_ruled {
            return row.split(at, self.separator, Quoting::Literal);
        }
        let outcome = row.split(at, self.separator, Quoting::Doubled);
        if outcome.is_ok() && !self.overflows(row) { outcome } else { self.split_again(outcome, row) }
    }

    /// Gives a row that is too long, or badly quoted, a second chance with R's escapes.
    #[cold]
    fn split_again(&self, first: Result<()>, row: &mut Row<'a>) -> Result<()> {
        let (at, count) = (row.at, row.len());
        match &first {
            Err(cause) if cause.byte().is_none() => return first,
            Ok(()) if !self.text[at..row.end].contains("\\\"") => return first,
            _ => {}
        }
        match row.split(at, self.separator, Quoting::Backslash) {
            Ok(()) if first.is_err() || (self.header.len()..count).contains(&row.len()) => Ok(()),
            Err(cause) if cause.byte().is_none() => Err(cause),
            _ => row.split(at, self.separator, Quoting::Doubled),
        }
    }
}
