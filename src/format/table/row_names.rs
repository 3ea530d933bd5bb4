//! R writes the name of each row before its cells, and no header for those names. But a row also has one cell too many
//! if it ends in a separator, or if the header lacks its last name. This tells them apart.

use super::Table;
use crate::format::rows::Row;
use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::hashing::StringIds;

impl<'a> Table<'a> {
    /// If the rows have names, gives those a column with an empty name, which moves the others on by one.
    ///
    /// `makes_sense(rows, shift)` says whether a sample is what the caller expects, if the header's column `c` is the cell
    /// `c + shift` of each row.
    pub fn settle_row_names(
        &mut self,
        makes_sense: impl Fn(&[Row<'a>], usize) -> Result<bool>,
    ) -> Result<()> {
        if self.has_row_names || self.is_printed() {
            return Ok(());
        }
        let (width, mut rows) = (self.header.len(), self.sample()?);
        let count = rows.len();
        // A few bad rows are left for the reader to report.
        rows.retain(|row| row.len() == width + 1);
        let mut names = StringIds::default();
        rows.iter().try_for_each(|row| names.id(row.get(0)).map(drop))?;
        // Where files have been joined, the names start again.
        let restarts = || rows.iter().filter(|row| row.get(0) == "1").count() > 1 && counts_up(&rows);
        if 2 * rows.len() <= count || names.find("").is_some() || names.len() < rows.len() && !restarts() {
            return Ok(());
        }

        let fills_last = rows.iter().any(|row| !row.get(width).is_empty() || row.is_quoted(width));
        let is_number = |row: &Row<'_>, column| row.get(column).parse::<f64>().is_ok();
        // R quotes the header and the names, even though they are numbers, but no other number.
        let has_bare_number =
            |row: &Row<'_>| (1..width).any(|cell| is_number(row, cell) && !row.is_quoted(cell));
        let is_quoted_by_r = self.header.is_quoted(0)
            && rows.iter().all(|row| row.is_quoted(0))
            && (fills_last || rows.iter().all(|row| is_number(row, 0)) && rows.iter().any(has_bare_number));
        let are_named = match (makes_sense(&rows, 0)?, makes_sense(&rows, 1)?) {
            (false, true) => true,
            (true, false) => false,
            _ if is_quoted_by_r => true,
            (false, false) => fills_last && counts_up(&rows),
            (true, true) if !fills_last && !counts_up(&rows) => false,
            (true, true) => {
                return Err(error_at!(
                    rows[0].start(0),
                    "the rows have one cell more than the header, so either the first is the row's name or the last has \
                     no column; add a name at the start or at the end of the header"
                ));
            }
        };
        if are_named { self.add_row_names() } else { Ok(()) }
    }
}

/// Whether the rows start with 1, 2, 3 and so on, as R names them, or from 0, as pandas does.
fn counts_up(rows: &[Row<'_>]) -> bool {
    let mut previous = 0;
    rows.iter().all(|row| {
        row.get(0)
            .parse()
            .is_ok_and(|number: usize| std::mem::replace(&mut previous, number) + 1 == number || number <= 1)
    })
}
