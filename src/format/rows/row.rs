//! One row of cells. A header is a row too, whose cells are the names of the columns.

use std::fmt;

use crate::format::reading::label_fields;
use crate::format::text::{error_at, offset};
use crate::support::error::{Error, Result};
use crate::support::memory::{Allocated, Grow, Text, collect_results};
use crate::support::names::{Excerpt, Listed, find_name};

#[derive(Clone, Copy)]
enum Content<'a> {
    /// A JSON record has no such key.
    Absent,
    Written(&'a str),
    /// A range of [`Row::made`].
    Made(usize, usize),
}

#[derive(Clone, Copy)]
struct Cell<'a> {
    at: usize,
    content: Content<'a>,
}

/// A null is the empty text.
#[derive(Default)]
pub struct Row<'a> {
    /// The text that places are bytes of. A frame has none.
    pub text: &'a str,
    cells: Vec<Cell<'a>>,
    /// The cells that the source does not have as text, or has with escapes.
    made: Text,
    /// The columns that were given by [`Self::put`]. Records may have few of very many.
    given: Vec<usize>,
    /// Where it starts, and where the next row is to be looked for.
    pub at: usize,
    pub end: usize,
    /// For a table. It is slow to make, so it waits for the first cell that needs it.
    pub unquoter: Option<csv_core::Reader>,
}

impl<'a> Row<'a> {
    /// No row yet. The next is looked for from `at` on.
    pub fn before(text: &'a str, at: usize) -> Self {
        Self { text, at, end: at, ..Self::default() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// Empty beyond the end of the row.
    #[inline]
    pub fn get(&self, column: usize) -> &str {
        match self.cells.get(column).map(|cell| cell.content) {
            Some(Content::Written(text)) => text,
            Some(Content::Made(start, end)) => &self.made[start..end],
            Some(Content::Absent) | None => "",
        }
    }

    pub fn lacks(&self, column: usize) -> bool {
        self.cells.get(column).is_some_and(|cell| matches!(cell.content, Content::Absent))
    }

    /// Where a cell starts, or the row's last if it is too short.
    #[inline]
    pub fn start(&self, column: usize) -> usize {
        let cell = self.cells.get(column).or(self.cells.last());
        cell.filter(|cell| !matches!(cell.content, Content::Absent)).map_or(self.at, |cell| cell.at)
    }

    /// Whether a cell is marked as text, as every cell of a frame is.
    pub fn is_quoted(&self, column: usize) -> bool {
        column < self.len() && self.text.as_bytes().get(self.start(column)).is_none_or(|&byte| byte == b'"')
    }

    /// The place of byte `at` of a cell. Where the text does not have the cell as it is, that is the cell's start.
    pub fn place_within(&self, column: usize, at: usize) -> usize {
        match self.cells.get(column).map(|cell| cell.content) {
            Some(Content::Written(text)) if !self.text.is_empty() => {
                offset(self.text, text) + at.min(text.len())
            }
            _ => self.start(column),
        }
    }

    #[inline]
    pub fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        (0..self.len()).map(|column| self.get(column))
    }

    /// The columns in which it may have a value.
    #[inline]
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.given.iter().copied().chain(0..if self.given.is_empty() { self.len() } else { 0 })
    }

    #[inline]
    pub fn truncate(&mut self, length: usize) {
        self.cells.truncate(length);
        if length == 0 {
            self.made.clear();
        }
    }

    #[inline(always)]
    pub fn push(&mut self, at: usize, cell: &'a str) -> Allocated {
        self.cells.try_push(Cell { at, content: Content::Written(cell) })
    }

    /// Adds the cell that `make` appends to a text.
    pub fn push_made(&mut self, at: usize, make: impl FnOnce(&mut Text) -> Allocated) -> Allocated {
        let start = self.made.len();
        make(&mut self.made)?;
        self.cells.try_push(Cell { at, content: Content::Made(start, self.made.len()) })
    }

    /// Puts an empty cell before the others.
    pub fn push_front(&mut self) -> Allocated {
        let at = self.start(0);
        self.push(at, &self.text[at..at]).map(|()| self.cells.rotate_right(1))
    }

    /// Makes it a row at `at` that lacks all of its `width` cells.
    #[inline]
    pub fn blank(&mut self, at: usize, width: usize) -> Allocated {
        self.given.drain(..).for_each(|column| self.cells[column].content = Content::Absent);
        self.made.clear();
        self.at = at;
        self.cells.try_resize(width, Cell { at, content: Content::Absent })
    }

    /// Fills a cell of a blank row with the text that `make` returns, or else with what it appends to its argument.
    #[inline(always)]
    pub fn put(
        &mut self,
        column: usize,
        at: usize,
        make: impl FnOnce(&mut Text) -> Result<Option<&'a str>>,
    ) -> Result<()> {
        let start = self.made.len();
        let content = make(&mut self.made)?.map_or(Content::Made(start, self.made.len()), Content::Written);
        self.cells[column] = Cell { at, content };
        Ok(self.given.try_push(column)?)
    }
}

/// A row as a header.
impl Row<'_> {
    /// The column with the first of `names` that it has. An exact match beats a loose one.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| find_name(self.cells(), name))
    }

    /// The same for a column that must be there, and only once.
    pub fn column(&self, names: &[&str]) -> Result<usize> {
        self.check_unique(self.find(names).ok_or_else(|| self.no_column(names[0]))?)
    }

    /// The columns that a label such as `kind+role` is made of.
    pub fn label_columns(&self, name: &str) -> Result<Vec<usize>> {
        let fields = label_fields(name, |whole| self.find(&[whole]).is_some());
        collect_results(fields.map(|field| self.column(&[field])))
    }

    pub fn check_unique(&self, column: usize) -> Result<usize> {
        let name = self.get(column);
        match (column + 1..self.len()).find(|&other| self.get(other) == name) {
            Some(twin) => Err(error_at!(self.start(twin), "two columns are named {}", Excerpt(name))),
            None => Ok(column),
        }
    }

    pub fn no_column(&self, name: &str) -> Error {
        error_at!(self.start(0), "there is no column {}; the header has {self}", Excerpt(name))
    }

    /// Whether a column has a name of its own. pandas makes one up for an index that it has read back.
    pub fn is_named(&self, column: usize) -> bool {
        let name = self.get(column);
        !name.is_empty() && !name.starts_with("Unnamed: ")
    }

    /// The name by which an option can choose a column. It has none if another column is called the same.
    pub fn option_name(&self, column: usize) -> Option<&str> {
        let name = self.get(column);
        (self.is_named(column) && self.cells().filter(|&other| other == name).count() == 1).then_some(name)
    }
}

impl fmt::Display for Row<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Listed(self.cells()).fmt(formatter)
    }
}
