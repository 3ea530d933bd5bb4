//! Finding the header of a table that has a whole tree in each row. It need have no known name, so the cells must show it.

use super::Table;
use super::cells::Separator;
use super::header::{Candidate, Candidates, start_of};
use crate::format::iupac::is_monosaccharide;
use crate::format::rows::Row;
use crate::format::rows::spelling::is_missing;
use crate::format::rows::trees::{Census, Notation};
use crate::support::error::Result;
use crate::support::memory::Grow;
use crate::support::options::Options;

/// The header above the first cell that holds a tree, if that is in a column of them.
pub fn find(text: &str, options: &Options<'_>) -> Result<Option<Candidate>> {
    let (text, mut above) = (start_of(text, options), Vec::new());
    let line_of = |candidate: &Candidate| text[..candidate.at].rfind(['\n', '\r']).unwrap_or(0);
    let mut candidates = Candidates::new(text, options)?;
    let first_tree = loop {
        match candidates.next()? {
            Some(candidate) if options.header.is_some() => above.try_push(candidate)?,
            Some(candidate)
                if !candidate.is_commented
                    && candidates.names.cells().any(|cell| Notation::of(cell).is_some()) =>
            {
                break line_of(&candidate);
            }
            Some(candidate) => above.try_push(candidate)?,
            None if options.header.is_some() => break usize::MAX,
            None => return Ok(None),
        }
    };
    above.retain(|candidate| candidate.at < first_tree);
    // A comment is the header only if no other line is, and then it is the last comment.
    let last = above.last().map_or(0, line_of);
    let commented = above.iter().filter(|candidate| candidate.is_commented && candidate.at >= last);
    // A title has spaces, so they are tried after the other separators.
    let spaced = above.iter().filter(|candidate| !candidate.is_plain() && !candidate.is_commented);
    for &candidate in above.iter().filter(|candidate| candidate.is_plain()).chain(spaced).chain(commented) {
        if heads_trees(&candidate.table(text, options)?, candidate, options)? {
            return Ok(Some(candidate));
        }
    }
    Ok(None)
}

/// Whether the rows fit a header, and the cell above their trees is a name and not just a bad first tree.
fn heads_trees(table: &Table<'_>, candidate: Candidate, options: &Options<'_>) -> Result<bool> {
    let (rows, width, mut census) = (table.sample()?, table.header.len(), Census::default());
    let fits = |row: &Row<'_>| row.len() >= width && (row.len() == width + 1 || !table.overflows(row));
    // `A;` is a Newick tree of one vertex, and in `A;(B,` another follows it.
    let after_leaf = table.header_line.split_once(';').map(|(_, rest)| rest.trim_ascii());
    if after_leaf.is_some_and(|rest| rest.is_empty() || rest.starts_with(['(', '[']))
        && options.header.is_none()
        || !rows.first().is_some_and(fits)
        || candidate.is_commented && (0..width).filter(|&column| table.header.is_named(column)).count() < 2
    {
        return Ok(false);
    }
    rows.iter().try_for_each(|row| census.add(row))?;
    let Some((column, notation)) = census.tree_columns().next().filter(|found| found.0 <= width) else {
        return Ok(false);
    };
    let name = table.header.get(column.min(width - 1));
    // pandas calls a column that has no name 0.
    let is_name =
        name.contains(char::is_alphabetic) && !is_missing(name) || name == "0" && !table.header.is_named(0);
    Ok(match candidate.separator {
        _ if options.header.is_some() => true,
        _ if is_monosaccharide(name) => false,
        // A title or a count above a file of trees is left to the reader of their format.
        Separator::NOTHING => {
            let is_word = name.chars().all(|letter| letter.is_alphabetic() || " _-.".contains(letter));
            notation == Notation::Glycan
                || is_word && rows.iter().all(|row| Notation::of(row.get(0)).is_some())
        }
        // Spaces split trees too, so they separate only where every row bears that out.
        _ => is_name && (!table.is_spaced() || rows.iter().all(fits)),
    })
}
