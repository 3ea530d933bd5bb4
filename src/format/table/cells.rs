//! Splitting one row into its cells.
//!
//! csv-core undoes the quoting of RFC 4180. The ends of cells are found here, since it knows nothing of aligned or boxed
//! tables, gives no places for errors, and lets a stray quote swallow the rows after it.

use csv_core::{ReadFieldResult, Reader};

use crate::format::rows::Row;
use crate::format::text::{error_at, first_line, offset};
use crate::support::error::Result;
use crate::support::memory::{Allocated, filled};

/// The upright lines of tables that are drawn as boxes.
pub const BARS: [char; 4] = ['│', '┃', '║', '┆'];

#[derive(Clone, Copy, PartialEq)]
pub enum Separator {
    Byte(u8),
    /// Any of [`BARS`].
    Bar,
    /// Any run of spaces and tabs.
    Blanks,
}

impl Separator {
    /// In a table of one column, only the end of the line ends a cell.
    pub const NOTHING: Self = Self::Byte(b'\n');

    pub fn is_in(self, line: &str) -> bool {
        match self {
            Self::Byte(byte) => memchr::memchr(byte, line.as_bytes()).is_some(),
            Self::Bar => !line.is_ascii() && line.contains(BARS),
            Self::Blanks => memchr::memchr(b' ', line.trim_ascii().as_bytes()).is_some(),
        }
    }
}

/// How a quote is written within quotes.
#[derive(Clone, Copy, PartialEq)]
pub enum Quoting {
    /// `""`, as RFC 4180 has it.
    Doubled,
    /// `\"`, as R's `write.table` has it.
    Backslash,
    /// Quotes mean nothing, as in tables that are drawn for people. Markdown's `\|` is a `|`.
    Literal,
}

impl<'a> Row<'a> {
    /// Empties the row, and has it be the line that starts at byte `at`.
    pub fn restart(&mut self, at: usize) {
        self.truncate(0);
        (self.at, self.end) = (at, self.after_line(at));
    }

    fn after_line(&self, at: usize) -> usize {
        self.text.len().min(at + first_line(&self.text[at..]).len() + 1)
    }

    /// Adds a cell, which is a slice of the text, without the white space around it.
    #[inline(always)]
    pub fn push_trimmed(&mut self, cell: &'a str) -> Allocated {
        let is_bare = |byte: Option<&u8>| byte.is_none_or(u8::is_ascii_graphic);
        let needs_trimming = !is_bare(cell.as_bytes().first()) || !is_bare(cell.as_bytes().last());
        let cell = if needs_trimming { cell.trim() } else { cell };
        self.push(offset(self.text, cell), cell)
    }

    /// Reads the row that starts at byte `at`. After an error it has the cells before the bad one, and ends with its
    /// first line.
    #[inline]
    pub fn split(&mut self, at: usize, separator: Separator, quoting: Quoting) -> Result<()> {
        self.truncate(0);
        self.at = at;
        let outcome = match separator {
            Separator::Byte(byte) => self.split_at([byte; 2], false, quoting),
            Separator::Blanks => self.split_at(*b" \t", true, quoting),
            Separator::Bar => {
                self.restart(at);
                return Ok(first_line(&self.text[at..])
                    .split(BARS)
                    .try_for_each(|cell| self.push_trimmed(cell))?);
            }
        };
        if outcome.is_err() {
            self.end = self.after_line(at);
        }
        outcome
    }

    #[inline(always)]
    fn split_at(&mut self, separators: [u8; 2], merges_runs: bool, quoting: Quoting) -> Result<()> {
        let (text, bytes, mut at) = (self.text, self.text.as_bytes(), self.at);
        let ends_cell =
            |byte: u8| byte == separators[0] || byte == separators[1] || matches!(byte, b'\n' | b'\r');
        let cell_end = |at| (at..bytes.len()).find(|&at| ends_cell(bytes[at])).unwrap_or(bytes.len());
        loop {
            loop {
                at += match bytes[at..] {
                    [blank @ (b' ' | b'\t'), ..] if merges_runs || blank != separators[0] => 1,
                    [0xEF, 0xBB, 0xBF, ..] => 3,
                    _ => break,
                };
            }
            let start = at;
            if bytes.get(at) == Some(&b'"') && quoting != Quoting::Literal {
                let closed = self.push_quoted(start, separators == [b'\t'; 2], quoting)?;
                at = cell_end(closed);
                if !text[closed..at].trim_ascii().is_empty() {
                    self.truncate(self.len() - 1);
                    return Err(error_at!(start, "the quote that opens this cell is not closed at its end"));
                }
            } else if quoting == Quoting::Literal && separators[0] == b'|' {
                at = cell_end(at);
                while text[start..at].ends_with('\\') && bytes.get(at) == Some(&b'|') {
                    at = cell_end(at + 1);
                }
                self.push_escaped(start, text[start..at].trim(), "\\|")?;
            } else {
                at = cell_end(at);
                if at > start || !merges_runs {
                    self.push_trimmed(&text[start..at])?;
                }
            }
            if matches!(bytes.get(at), None | Some(b'\n' | b'\r')) {
                self.end = bytes.len().min(at + 1);
                return Ok(());
            }
            at += 1;
        }
    }

    /// Adds the cell whose quote opens at `start`, and returns the byte after the quote that closes it.
    fn push_quoted(&mut self, start: usize, is_between_tabs: bool, quoting: Quoting) -> Result<usize> {
        let (rest, mut length) = (&self.text[start + 1..], 0);
        let mut has_escapes = false;
        loop {
            let Some(found) = memchr::memchr(b'"', &rest.as_bytes()[length..]) else {
                return Err(error_at!(start, "the quote that opens this cell is not closed at its end"));
            };
            length += found;
            length += match quoting {
                Quoting::Doubled if rest[length + 1..].starts_with('"') => 2,
                Quoting::Backslash if rest[..length].ends_with('\\') => 1,
                _ => break,
            };
            has_escapes = true;
        }
        let inside = &rest[..length];
        if is_between_tabs && inside.contains('\t') && inside.contains(['\n', '\r']) {
            return Err(error_at!(
                start,
                "this quote takes in the rows after it; write a quote in a cell as \"\"\"\""
            ));
        }
        let end = start + length + 2;
        match (has_escapes, quoting) {
            (false, _) => self.push(start, inside)?,
            (true, Quoting::Doubled) => self.push_unquoted(start, end)?,
            (true, _) => self.push_escaped(start, inside, "\\\"")?,
        }
        Ok(end)
    }

    /// Adds the cell that is written from `start` to `end`, with its quotes.
    fn push_unquoted(&mut self, start: usize, end: usize) -> Allocated {
        let (reader, mut plain) = (self.unquoter.get_or_insert_with(Reader::new), filled(0, end - start)?);
        reader.reset();
        let (outcome, _, length) = reader.read_field(&self.text.as_bytes()[start..end], &mut plain);
        debug_assert!(outcome == ReadFieldResult::InputEmpty);
        let cell = std::str::from_utf8(&plain[..length]).expect("only quotes were taken out");
        self.push_made(start, |made| made.push(cell))
    }

    /// Adds a cell in which `escape` stands for its second character.
    fn push_escaped(&mut self, at: usize, written: &'a str, escape: &str) -> Allocated {
        if !written.contains(escape) {
            return self.push(at, written);
        }
        let mut parts = written.split(escape).flat_map(|part| [&escape[1..], part]).skip(1);
        self.push_made(at, |made| parts.try_for_each(|part| made.push(part)))
    }
}
