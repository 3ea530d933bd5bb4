//! JSON as [`Rows`], in each of the ways in which data frames are written.

use std::ops::Range;

use super::items::Items;
use super::syntax::starts_with;
use super::tape::{Parts, Scalar, Tape, Value};
use crate::format::rows::{Need, Row, Rows, Visit};
use crate::format::text::error_at;
use crate::support::error::Result;
use crate::support::hashing::StringIds;
use crate::support::memory::{Grow, Text, collect};
use crate::support::meter::Meter;
use crate::support::names::{Excerpt, letters};

/// Where some rows are. Their syntax has been checked.
#[derive(Clone, Copy)]
pub enum Orientation<'t, 'a> {
    /// `[{"id": 1}, {"id": 2}]`, or the same as JSON Lines. Each row is parsed when it is needed.
    List(Items<'a>),
    /// The same within a value, or `{"0": {"id": 1}, "1": {"id": 2}}`.
    Objects(Value<'t, 'a>),
    /// `{"id": [1, 2]}` or `{"id": {"0": 1, "1": 2}}`
    Columns(Value<'t, 'a>),
    /// `{"columns": ["id"], "index": [0, 1], "data": [[1], [2]]}`
    Split { columns: Value<'t, 'a>, index: Option<Value<'t, 'a>>, data: Value<'t, 'a> },
}

/// The keys of some records, as the names of columns.
pub struct Columns<'a> {
    pub header: Row<'a>,
    /// Keys as they are written. For each there is its text again, which is quicker to get at, and its column.
    spellings: StringIds,
    columns: Vec<(&'a str, usize)>,
    /// What counts in each name, and the first column that has it.
    letters: StringIds,
    by_letters: Vec<usize>,
}

impl<'a> Columns<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        let (spellings, columns, letters, by_letters) = Default::default();
        Self { header: Row::before(text, at), spellings, columns, letters, by_letters }
    }

    /// The spelling of a key. Records tend to have theirs in one order, so it is probably `expected`.
    #[inline(always)]
    fn spelling(&self, member: Value<'_, '_>, expected: u32) -> Option<u32> {
        let written = &self.header.text.as_bytes()[member.key_at()..];
        let is_expected =
            self.columns.get(expected as usize).is_some_and(|key| starts_with(written, key.0.as_bytes()));
        if is_expected { Some(expected) } else { self.spellings.find(member.key().written()) }
    }

    /// Notes the keys of a record. One record's `Name` is another's `name`, unless it has both.
    #[inline]
    pub fn add(&mut self, record: Value<'_, 'a>) -> Result<()> {
        let (mut expected, [mut name, mut plain]) = (0, <[Text; 2]>::default());
        for member in record.parts() {
            if let Some(known) = self.spelling(member, expected) {
                expected = known + 1;
                continue;
            }
            let (name, width) = (member.key().text(&mut name)?, self.header.len());
            plain.clear();
            letters(name.chars()).try_for_each(|letter| plain.push_char(letter))?;
            let like = self.letters.id(&plain)? as usize;
            self.by_letters.try_resize(self.letters.len(), width)?;
            let has_both = || record.parts().filter(|other| other.has_key(&[name])).nth(1).is_some();
            let column =
                if self.by_letters[like] == width || has_both() { width } else { self.by_letters[like] };
            if column == width {
                self.header.push_made(member.key_at(), |made| made.push(name))?;
            }
            self.columns.try_push((member.key().written(), column))?;
            expected = self.spellings.id(member.key().written())? + 1;
        }
        Ok(())
    }
}

pub struct JsonRows<'t, 'a> {
    orientation: Orientation<'t, 'a>,
    columns: Columns<'a>,
    /// The last column has no name, and holds those of the rows.
    has_row_names: bool,
}

impl<'t, 'a> JsonRows<'t, 'a> {
    /// For a list, `columns` has the keys of all its records already.
    pub fn new(orientation: Orientation<'t, 'a>, mut columns: Columns<'a>) -> Result<Self> {
        let (header, mut name) = (&mut columns.header, Text::default());
        let has_row_names = match orientation {
            Orientation::List(_) => false,
            Orientation::Objects(rows) => {
                rows.parts().try_for_each(|row| row.expect_object().and_then(|()| columns.add(row)))?;
                rows.is_object()
            }
            Orientation::Columns(frame) => {
                for column in frame.parts() {
                    let name = column.key().text(&mut name)?;
                    header.push_made(column.key_at(), |made| made.push(name))?;
                }
                frame.parts().any(Value::is_object)
            }
            Orientation::Split { columns, index, .. } => {
                for column in columns.parts() {
                    let name = column.scalar()?.text(&mut name)?;
                    header.push_made(column.at, |made| made.push(name))?;
                }
                index.is_some()
            }
        };
        if has_row_names {
            columns.header.push(columns.header.at, "")?;
        }
        Ok(Self { orientation, columns, has_row_names })
    }

    /// Makes `row` the one at `at`, with these values in their columns, and with this name.
    #[inline(always)]
    fn fill<'v>(
        &self,
        row: &mut Row<'a>,
        (at, name): (usize, Option<Scalar<'a>>),
        cells: impl Iterator<Item = (usize, Value<'v, 'a>)> + Clone,
        needs: &[Need],
    ) -> Result<()>
    where
        'a: 'v,
    {
        row.blank(at, needs.len())?;
        for (column, value) in cells.clone() {
            match needs[column] {
                Need::Nothing => {}
                Need::Scalar if !row.lacks(column) => return Err(value.repeated()),
                Need::Scalar => row.put(column, value.at, |made| value.scalar()?.borrow_or_append(made))?,
                Need::Anything => {
                    let is_boxed = value.is_container() && cells.clone().all(|cell| cell.1.is_container());
                    row.put(column, value.at, |made| value.attribute(is_boxed, made))?;
                }
            }
        }
        let name = name.filter(|_| self.has_row_names && needs[needs.len() - 1] != Need::Nothing);
        name.map_or(Ok(()), |name| row.put(needs.len() - 1, at, |made| name.borrow_or_append(made)))
    }

    #[inline(always)]
    fn fill_from_record(&self, row: &mut Row<'a>, record: Value<'_, 'a>, needs: &[Need]) -> Result<()> {
        let cells = record.parts().scan(0, |expected, member| {
            let spelling = self.columns.spelling(member, *expected)?;
            *expected = spelling + 1;
            Some((self.columns.columns[spelling as usize].1, member))
        });
        self.fill(row, (record.at, Some(record.key())), cells, needs)
    }

    /// Moves each column on by one cell, and fills the row with those. Returns whether there were any.
    fn fill_from_columns(
        &self,
        row: &mut Row<'a>,
        columns: &mut [Cursor<'t, 'a>],
        needs: &[Need],
    ) -> Result<bool> {
        let mut first: Option<Option<Value<'_, '_>>> = None;
        for (place, (cells, cell)) in columns.iter_mut().enumerate() {
            let Some(next) = cells.as_mut().map(Iterator::next) else { continue };
            let name = |cell: Option<Value<'_, 'a>>| {
                cell.map(|cell| (cell.key_at() < cell.at).then(|| cell.key().written()))
            };
            if name(*first.get_or_insert(next)) != name(next) {
                let (at, column) = (self.header().start(place), Excerpt(self.header().get(place)));
                return Err(error_at!(
                    at,
                    "the column {column} does not have the same rows as the first column"
                ));
            }
            *cell = next.unwrap_or(*cell);
        }
        let Some(first) = first.flatten() else { return Ok(false) };
        let name = (first.key_at() < first.at).then(|| first.key());
        self.fill(row, (first.at, name), columns.iter().map(|column| column.1).enumerate(), needs)
            .map(|()| true)
    }
}

/// The cells that are left in a column, and the one at hand. A single value has no others, and holds for every row.
type Cursor<'t, 'a> = (Option<Parts<'t, 'a>>, Value<'t, 'a>);

impl Rows for JsonRows<'_, '_> {
    fn header(&self) -> &Row<'_> {
        &self.columns.header
    }

    fn places(&self) -> Range<usize> {
        self.columns.header.at..self.columns.header.text.len()
    }

    /// It always starts at the first row.
    fn scan(&self, _: usize, needs: &[Need], mut meter: Meter<'_>, visit: Visit<'_>) -> Result<()> {
        let (mut row, mut tape, mut orientation) =
            (Row::before(self.columns.header.text, 0), Tape::default(), self.orientation);
        let (mut rows, mut names, mut columns) = (None, None, Vec::new());
        match orientation {
            Orientation::List(_) => {}
            Orientation::Objects(all) => rows = Some(all.parts()),
            Orientation::Split { index, data, .. } => {
                (rows, names) = (Some(data.parts()), index.map(Value::parts))
            }
            Orientation::Columns(frame) => {
                let is_single = |column: Value<'_, '_>| !column.is_container() || column.unboxed().is_some();
                let has_many = !frame.parts().all(is_single);
                let holds_for_all = |column: Value<'_, '_>| {
                    !column.is_container()
                        || has_many && is_single(column) && column.has_key(&["tree", "tree_id"])
                };
                columns = collect(
                    frame.parts().map(|column| ((!holds_for_all(column)).then(|| column.parts()), column)),
                )?;
            }
        }
        loop {
            meter.tick(4)?;
            match (&mut orientation, rows.as_mut().map(Iterator::next)) {
                (Orientation::List(items), _) => match items.next(&mut tape, usize::MAX, &mut meter)? {
                    Some(record) => self.fill_from_record(&mut row, record?, needs)?,
                    None => return Ok(()),
                },
                (Orientation::Objects(_), Some(Some(record))) => {
                    self.fill_from_record(&mut row, record, needs)?
                }
                (Orientation::Split { columns, .. }, Some(Some(line))) => {
                    let count = columns.parts().count();
                    if !line.is_array() || line.parts().count() != count {
                        return Err(error_at!(
                            line.at,
                            "expected an array with a value for each of the {count} columns"
                        ));
                    }
                    let name = names.as_mut().and_then(Iterator::next).and_then(Value::unboxed);
                    self.fill(&mut row, (line.at, name), line.parts().enumerate(), needs)?;
                }
                (Orientation::Columns(_), _) if self.fill_from_columns(&mut row, &mut columns, needs)? => {}
                _ => return Ok(()),
            }
            if !visit(&row, Ok(()))? {
                return Ok(());
            }
        }
    }

    /// R's jsonlite writes them under `_row`.
    fn row_names(&self) -> Option<usize> {
        self.header().find(&["_row", "index"]).or(self.has_row_names.then(|| self.header().len() - 1))
    }
}
