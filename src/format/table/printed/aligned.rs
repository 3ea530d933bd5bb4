//! Tables whose columns are lined up with spaces, as pandas, R and SQLite print them. Their cells may be empty or hold
//! spaces, so only a cell's place on the line says which column it is in.

use crate::format::rows::Row;
use crate::support::memory::{Allocated, collect};

/// The side of its column that a cell keeps to.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
    /// Either, since a rule shows how wide the column is.
    Any,
}

pub struct Alignment {
    side: Side,
    /// After how many characters each column but the last ends.
    cuts: Vec<usize>,
    /// Whether the first column also holds the name of each row, which has no header.
    pub has_row_names: bool,
}

/// After how many characters each word of a line starts, or ends.
fn edges(line: &str, side: Side) -> impl Iterator<Item = usize> {
    let is_word = line.chars().map(|character| character != ' ');
    let pairs = [false].into_iter().chain(is_word.clone()).zip(is_word.chain([false]));
    let wanted = (side == Side::Right, side != Side::Right);
    pairs.enumerate().filter(move |&(_, pair)| pair == wanted).map(|(place, _)| place)
}

impl Alignment {
    /// The columns that a rule such as `--  ------` marks.
    pub fn of_rule(rule: &str) -> Allocated<Self> {
        Ok(Self { side: Side::Any, cuts: collect(edges(rule, Side::Any).skip(1))?, has_row_names: false })
    }

    /// The columns of the header's words, if all of `lines` keep to them.
    pub fn of_lines<'a>(header: &str, lines: &[&'a str], row: &mut Row<'a>) -> Allocated<Option<Self>> {
        let width = header.chars().count();
        let is_block = lines.iter().all(|line| line.chars().count() == width);
        'sides: for side in [Side::Right, Side::Left] {
            let mut cuts = collect(edges(header, side).skip(usize::from(side == Side::Left)))?;
            if side == Side::Right {
                cuts.pop();
            }
            let mut alignment = Self { side, cuts, has_row_names: false };
            let mut is_used = collect((0..=alignment.cuts.len()).map(|_| is_block))?;
            let (mut are_named, mut previous_name) = (header.starts_with(' '), "");
            for line in lines {
                row.truncate(0);
                let ends_well = || line.trim_end().chars().count() <= header.trim_end().chars().count();
                if !alignment.split(line, row)? || side == Side::Right && !ends_well() {
                    continue 'sides;
                }
                is_used.iter_mut().zip(row.cells()).for_each(|(is_used, cell)| *is_used |= !cell.is_empty());
                let name = line.split(' ').next().unwrap_or_default();
                are_named &= !name.is_empty() && name != previous_name && name.len() < row.get(0).len();
                previous_name = name;
            }
            if is_used.iter().all(|&is_used| is_used) {
                alignment.has_row_names = are_named;
                return Ok(Some(alignment));
            }
        }
        Ok(None)
    }

    /// Adds the cells of `line` to `row`, and says whether they keep to their columns.
    pub fn split<'a>(&self, line: &'a str, row: &mut Row<'a>) -> Allocated<bool> {
        let (mut rest, mut taken) = (line, 0);
        if self.has_row_names {
            let name;
            (name, rest) = line.split_at(line.find(' ').unwrap_or(line.len()));
            taken = name.chars().count();
            row.push_trimmed(name)?;
        }
        for (index, &cut) in self.cuts.iter().enumerate() {
            let Some(width) = cut.checked_sub(taken) else { return Ok(false) };
            let (cell, after) = rest.split_at(rest.char_indices().nth(width).map_or(rest.len(), |at| at.0));
            let is_blank = cell.trim().is_empty();
            let keeps_to_column = match self.side {
                // A row's name may stand alone before an empty first cell.
                Side::Right => {
                    (after.is_empty() || after.starts_with(' '))
                        && (is_blank || !cell.ends_with(' ') || index == 0 && !cell.starts_with(' '))
                }
                Side::Left => {
                    (after.is_empty() || cell.ends_with(' '))
                        && (is_blank || index == 0 || !cell.starts_with(' '))
                }
                Side::Any => after.is_empty() || cell.ends_with(' '),
            };
            if !keeps_to_column {
                return Ok(false);
            }
            row.push_trimmed(cell)?;
            (rest, taken) = (after, cut);
        }
        row.push_trimmed(rest)?;
        Ok(self.side != Side::Left || !rest.starts_with(' ') || rest.trim().is_empty())
    }
}
