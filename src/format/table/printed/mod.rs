//! Tables as consoles print them: in a frame, below a rule, or lined up with spaces. This takes no new dialects, since any
//! program that prints a table can export it too.

mod aligned;
mod decoration;
mod doubts;

pub use aligned::Alignment;
pub use decoration::{is_ellipsis, is_footer, is_rule};
pub use doubts::warn_of_lost_text;

use super::Table;
use super::cells::Separator;
use crate::format::rows::Row;
use crate::format::text::{error_at, first_line, lines_after, offset};
use crate::support::error::Result;
use crate::support::memory::collect;
use decoration::{is_rule_below_header, is_types};

impl<'a> Table<'a> {
    /// Sees how the table is laid out, from its header and the lines below that.
    pub(super) fn find_layout(&mut self) -> Result<()> {
        let line = first_line(&self.text[self.header.at..]);
        if let Some(rule) = self.rule() {
            (self.is_ruled, self.start) = (true, offset(self.text, rule) + rule.len());
            if self.separator == Separator::Blanks && Separator::Blanks.is_in(rule) {
                self.align_with_rule(line, rule)?;
            }
            // What is beyond the frame is in no column.
            if self.header.get(self.header.len().saturating_sub(1)).is_empty() {
                self.header.truncate(self.header.len().saturating_sub(1));
            }
        } else if self.separator == Separator::Blanks {
            self.choose_spacing(line)?;
        }
        Ok(())
    }

    pub(super) fn is_printed(&self) -> bool {
        self.is_ruled || self.alignment.is_some()
    }

    /// Refuses what R's console shows of a tibble or a data.table, which leaves out rows and the ends of cells.
    pub(super) fn refuse_preview(&self) -> Result<()> {
        if self.is_spaced() && is_types(first_line(self.text[self.start..].trim_start_matches('\n'))) {
            return Err(error_at!(self.header.at, "this is R's preview of a table; write it with write.csv"));
        }
        Ok(())
    }

    /// The rule below the header. In a box, DuckDB and Polars put the types of the columns above it.
    fn rule(&self) -> Option<&'a str> {
        let lines = lines_after(self.text, self.start - 1).map(|(_, line)| line);
        let mut lines = lines.filter(|line| !line.trim_ascii().is_empty());
        match self.separator {
            Separator::Bar => {
                lines.take(3).find(|line| line.trim_start().starts_with(['├', '╞', '┡', '╠', '─']))
            }
            _ => lines.next().filter(|line| is_rule_below_header(line)),
        }
    }

    fn align_with_rule(&mut self, line: &'a str, rule: &str) -> Result<()> {
        let (alignment, mut header) = (Alignment::of_rule(rule)?, Row::before(self.text, self.header.at));
        if alignment.split(line, &mut header)? {
            (self.header, self.alignment) = (header, Some(alignment));
        }
        Ok(())
    }

    /// Spaces separate cells in three ways: one by one, so that two enclose an empty cell; by lining them up; or in runs.
    fn choose_spacing(&mut self, header_line: &'a str) -> Result<()> {
        let (width, is_padded) = (self.header.len(), header_line.trim_end().contains("  "));
        let is_even = |rows: &[Row<'_>]| {
            [width, width + 1].into_iter().find(|&count| rows.iter().all(|row| row.len() == count))
        };
        if !is_padded && !header_line.contains('\t') {
            self.separator = Separator::Byte(b' ');
            let rows = self.sample()?;
            let is_used = |column| rows.iter().any(|row| !row.get(column).is_empty());
            if is_even(&rows).is_some_and(|count| count == width || is_used(0) && is_used(1)) {
                return Ok(());
            }
            self.separator = Separator::Blanks;
        }
        let rows = self.sample()?;
        if !self.header.is_quoted(0) && (is_padded || is_even(&rows).is_none()) {
            let lines = collect(rows.iter().map(|row| first_line(&self.text[row.at..])))?;
            let alignment = Alignment::of_lines(header_line, &lines, &mut self.cursor())?;
            if alignment.as_ref().is_some_and(|alignment| alignment.has_row_names) {
                self.add_row_names()?;
            }
            self.alignment = alignment;
        }
        Ok(())
    }

    pub(super) fn add_row_names(&mut self) -> Result<()> {
        self.has_row_names = true;
        Ok(self.header.push_front()?)
    }
}
