//! A table that is printed for people may have lost the ends of its cells, or have wrapped them onto rows of their own.

use crate::format::reading::Reading;
use crate::format::rows::Rows;
use crate::format::rows::roles::Roles;
use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::hashing::StringIds;
use crate::support::names::Excerpt;

const ADVICE: &str = "export the table as CSV, or take its cells as they are with --separator";

pub fn warn_of_lost_text(rows: &dyn Rows, roles: &Roles, reading: &mut Reading<'_>) -> Result<()> {
    let (columns, warnings) = (0..rows.header().len(), &mut reading.parsed.warnings);
    let (mut parents, mut is_first) = (StringIds::default(), true);
    rows.look_at(columns.clone(), &reading.meter, |row| {
        Ok(parents.id(row.get(roles.linkage.parent)).map(|_| true)?)
    })?;
    rows.look_at(columns, &reading.meter, |row| {
        let mut filled = row.cells().filter(|cell| !cell.is_empty());
        // A root may have only its name too, but then its children name it.
        let lone = filled.next().filter(|&cell| filled.next().is_none() && parents.find(cell).is_none());
        if let Some(cell) = lone.filter(|_| !is_first) {
            warnings.add("wrapped", || {
                error_at!(row.at, "{} may be the end of a cell that was wrapped; {ADVICE}", Excerpt(cell))
            })?;
        }
        let is_cut = |cell: &str| ["...", "…"].iter().any(|dots| cell.ends_with(dots) && cell != *dots);
        if let Some(column) = roles.columns().find(|&column| is_cut(row.get(column))) {
            warnings.add("cut", || {
                error_at!(row.start(column), "this cell may have been cut or wrapped; {ADVICE}")
            })?;
        }
        is_first = false;
        Ok(true)
    })
}
