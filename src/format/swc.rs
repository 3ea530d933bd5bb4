//! Neurons in SWC: a row for each point, with its id, type, x, y, z, radius and parent.

use super::evidence::{Evidence, Sample};
use super::plan::Setting;
use super::reading::{Reading, label_fields};
use super::rows::records::{Records, Style};
use super::text::{error_at, offset, skip_comments, skip_space};
use crate::support::error::{Result, error};
use crate::support::memory::{Text, collect_results};
use crate::support::names::{Excerpt, Listed, find_name, same_name};

const COLUMNS: [&str; 7] = ["id", "type", "x", "y", "z", "radius", "parent"];
const ID: usize = 0;
const TYPE: usize = 1;
const PARENT: usize = 6;
/// What the headers of programs call each column.
const HEADINGS: [&str; 7] =
    ["", "type label structure", "x", "y", "z", "radius r", "parent parent_id parent_no pid"];

/// For each of [`COLUMNS`], its place in a row.
type Order = [usize; 7];
const STANDARD: Order = [0, 1, 2, 3, 4, 5, 6];

struct Row<'a> {
    cells: [&'a str; 7],
    /// Further columns are counted, but not read.
    count: usize,
}

impl<'a> Row<'a> {
    /// Spaces are tried first, since a comma between them may be a decimal mark.
    fn split(line: &'a str, order: Order) -> Self {
        let mark = if line.contains(';') { ';' } else { ',' };
        let spaced = Self::of(
            line.split_ascii_whitespace()
                .map(|cell| cell.trim_end_matches(mark))
                .filter(|cell| !cell.is_empty()),
        );
        let row = if spaced.count >= COLUMNS.len() || !line.contains(mark) {
            spaced
        } else {
            Self::of(line.trim_end_matches(mark).split(mark).map(str::trim_ascii))
        };
        Self { cells: order.map(|place| row.cells[place]), ..row }
    }

    fn of(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut row = Self { cells: [""; 7], count: 0 };
        for cell in cells {
            if let Some(place) = row.cells.get_mut(row.count) {
                *place = cell.trim_matches('"');
            }
            row.count += 1;
        }
        row
    }

    /// The first column that does not hold the kind of number that it should.
    fn bad_column(&self) -> Option<usize> {
        (0..COLUMNS.len()).find(|&column| match column {
            ID | TYPE | PARENT => whole_number(self.cells[column]).is_none(),
            _ => !is_number(self.cells[column]),
        })
    }
}

/// The order that a line gives the columns, if it is a header. Those whose names are not known keep their order.
fn order_in(line: &str) -> Option<Order> {
    let names = Row::split(line.trim_start_matches('#'), STANDARD).cells;
    let known = HEADINGS.map(|headings| {
        headings
            .split_terminator(' ')
            .find_map(|heading| names.iter().position(|name| same_name(name, heading)))
    });
    let mut others = STANDARD.into_iter().filter(|place| !known.contains(&Some(*place)));
    known[2..5]
        .iter()
        .all(Option::is_some)
        .then(|| known.map(|place| place.or_else(|| others.next()).unwrap_or(0)))
}

/// The order of the columns, and the lines of the points. A header is the first line, or a comment just above it.
fn rows(text: &str) -> (Option<Order>, impl Iterator<Item = &str>) {
    let lines = text.split(['\n', '\r']).map(|line| line.split_once('#').map_or(line, |(row, _)| row));
    let mut lines = lines
        .map(|line| skip_space(line).trim_ascii_end())
        .filter(|line| line.contains(|c| c != ',' && c != ';'))
        .peekable();
    let header = lines.next_if(|line| order_in(line).is_some());
    // A comment may be prose, so it is believed only if it has a word for each cell.
    let comment = text[..offset(text, skip_comments(text))].trim_ascii_end().rsplit(['\n', '\r']).next();
    let width = |line: &str| Row::split(line.trim_ascii_start().trim_start_matches('#'), STANDARD).count;
    let comment = comment.filter(|comment| lines.peek().is_some_and(|first| width(first) == width(comment)));
    (header.or(comment).and_then(|line| order_in(line.trim_ascii_start())), lines)
}

/// Programs that hold a neuron as a matrix write 3 as `3.0` or `3.000e+00`.
fn whole_number(cell: &str) -> Option<i64> {
    let exact = |number: f64| (number.fract() == 0.0 && number.abs() < 9e15).then_some(number as i64);
    cell.parse().ok().or_else(|| exact(cell.parse().ok()?))
}

fn is_number(cell: &str) -> bool {
    let (whole, fraction) = cell.split_once(',').unwrap_or((cell, "0"));
    cell == "NA" || whole.parse::<f64>().is_ok() && fraction.parse::<f64>().is_ok()
}

pub fn evidence(sample: &Sample<'_>) -> Result<Option<Evidence>> {
    if sample.body.starts_with(['{', '(', '[']) {
        return Ok(None);
    }
    let (order, lines) = rows(&sample.text[..offset(sample.text, sample.head()) + sample.head().len()]);
    let mut rows =
        lines.take(20).map(|line| (offset(sample.text, line), Row::split(line, order.unwrap_or(STANDARD))));
    let Some((at, first)) = rows.next() else { return Ok(None) };
    // A table of numbers may have its header in a comment.
    let is_other_header = |line: &str| {
        let header = Row::split(line.trim_start_matches('#'), STANDARD);
        header.count == first.count && find_name(header.cells[..PARENT].iter().copied(), "parent").is_some()
    };
    let has_header = at > offset(sample.text, sample.body) || sample.comments().any(is_other_header);
    let is_near = |row: &Row<'_>| order.is_some() || first.cells[ID] == "1" || row.cells[PARENT] == "-1";
    Ok(match first.bad_column() {
        None if !has_header => Some(Evidence::Grammar),
        None => order.map(|_| Evidence::Hint),
        Some(_) => rows.any(|(_, row)| row.bad_column().is_none() && is_near(&row)).then_some(Evidence::Hint),
    })
}

pub fn read(reading: &mut Reading<'_>) -> Result<()> {
    let label = collect_results(label_fields(reading.label_field(COLUMNS[TYPE])?, |_| false).map(|name| {
        let columns = COLUMNS.into_iter();
        find_name(columns.clone(), name).ok_or_else(|| {
            error!(BadArgument, "SWC has no column {}; it has {}", Excerpt(name), Listed(columns))
        })
    }))?;
    reading.uses(&[Setting::Orphans]);
    let mut records = Records::default();
    // Nothing tells which tree a bad row belongs to, so it takes the whole text with it.
    match gather(&label, &mut records, reading) {
        Ok(()) => records.flush(reading, Style::Points),
        Err(cause) => reading.skip_tree(cause),
    }
}

fn gather(label: &[usize], records: &mut Records, reading: &mut Reading<'_>) -> Result<()> {
    let (text, mut attributes, mut respelled) = (reading.text, [None; 7], <[Text; 7]>::default());
    for (column, name) in COLUMNS.into_iter().enumerate() {
        let is_shown = column == PARENT || column == TYPE && label == [TYPE];
        attributes[column] =
            if is_shown { reading.attribute_if_named(name) } else { reading.attribute(name) }?;
    }
    let ((order, lines), mut width) = (rows(text), None);
    for line in lines {
        reading.meter.tick(COLUMNS.len())?;
        let (mut row, at) = (Row::split(line, order.unwrap_or(STANDARD)), offset(text, line));
        if row.count < COLUMNS.len() {
            return Err(error_at!(
                at,
                "this row has {} of SWC's 7 columns: {}",
                row.count,
                Listed(COLUMNS.into_iter())
            ));
        }
        // A missing cell would shift a further column into the parent's place.
        let width = *width.get_or_insert(row.count);
        if row.count != width {
            return Err(error_at!(at, "this row has {} columns, but the first has {width}", row.count));
        }
        if let Some(column) = row.bad_column() {
            let (cell, kind) = (
                row.cells[column],
                if matches!(column, ID | TYPE | PARENT) { "whole number" } else { "number" },
            );
            return Err(error_at!(
                offset(text, cell),
                "the {} {} is no {kind}",
                COLUMNS[column],
                Excerpt(cell)
            ));
        }
        for (column, (cell, respelled)) in row.cells.iter_mut().zip(&mut respelled).enumerate() {
            respelled.clear();
            if matches!(column, ID | TYPE | PARENT) && cell.contains(['.', 'e', 'E']) {
                write!(respelled, "{}", whole_number(cell).unwrap_or_default())?;
                *cell = respelled;
            } else if let Some((whole, fraction)) = cell.split_once(',') {
                write!(respelled, "{whole}.{fraction}")?;
                *cell = respelled;
            }
        }
        let label_id = reading.joined_label_id(label.iter().map(|&column| row.cells[column]), at)?;
        records.add("", row.cells[ID], row.cells[PARENT], label_id, at)?;
        attributes
            .iter()
            .zip(row.cells)
            .try_for_each(|(&attribute, cell)| records.set(reading, attribute, cell))?;
    }
    Ok(())
}
