//! Places in text, and errors that name them.
//!
//! Readers give a place as a byte. It becomes a line and a column only when the error leaves them, so that an error
//! costs little where many trees are skipped, or where it may yet be thrown away.

use hifijson::SliceLexer;
use hifijson::str::Lex as _;

use crate::support::error::Error;

/// A parse error at a byte of the text.
macro_rules! error_at {
    ($at:expr, $($message:tt)+) => {
        $crate::support::error::error!(Parse, $($message)+).at_byte($at)
    };
}
pub(crate) use error_at;

/// Finds the lines and columns of bytes. It goes on from the last, so ascending bytes take one pass in all.
pub struct Locator<'a> {
    text: &'a [u8],
    at: usize,
    line: u64,
    column: u64,
}

impl<'a> Locator<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0, line: 1, column: 1 }
    }

    pub fn line_and_column(&mut self, at: usize) -> (u64, u64) {
        if at < self.at {
            *self = Self::new(self.text);
        }
        for index in std::mem::replace(&mut self.at, at)..at {
            match self.text[index] {
                b'\r' if self.text.get(index + 1) == Some(&b'\n') => {}
                b'\n' | b'\r' => (self.line, self.column) = (self.line + 1, 1),
                // The rest of a character.
                0x80..0xC0 => {}
                _ => self.column += 1,
            }
        }
        (self.line, self.column)
    }

    /// Turns an error's byte, if it has one, into a line and a column.
    #[cold]
    pub fn locate(&mut self, error: Error) -> Error {
        let Some(at) = error.byte() else { return error };
        let (line, column) = self.line_and_column(at);
        error.at(line, column)
    }
}

/// Skips white space, and the byte-order marks that joining files leaves between trees.
#[inline]
pub fn skip_space(mut text: &str) -> &str {
    loop {
        text = text.trim_ascii_start();
        match text.strip_prefix('\u{feff}') {
            Some(rest) => text = rest,
            None => return text,
        }
    }
}

/// Skips white space, and lines that start with `#`.
pub fn skip_comments(text: &str) -> &str {
    let mut rest = skip_space(text);
    while rest.starts_with('#') {
        rest = skip_space(&rest[first_line(rest).len()..]);
    }
    rest
}

/// Whether a text starts as a JSON object does, or an array of objects.
pub fn opens_json(text: &str) -> bool {
    if text.starts_with('[') {
        return text
            .trim_start_matches(|c: char| c == '[' || c.is_ascii_whitespace())
            .starts_with(['{', ']']);
    }
    let key = text.strip_prefix('{').and_then(|rest| rest.trim_ascii_start().strip_prefix('"'));
    let mut lexer = SliceLexer::new(key.unwrap_or_default().as_bytes());
    lexer.str_ignore().is_ok() && lexer.as_slice().trim_ascii_start().starts_with(b":")
}

/// The text up to its first line break.
#[inline]
pub fn first_line(text: &str) -> &str {
    &text[..memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len())]
}

/// The lines that start after byte `at` and are not empty, each with its place.
pub fn lines_after(text: &str, at: usize) -> impl Iterator<Item = (usize, &str)> + Clone {
    let breaks = memchr::memchr2_iter(b'\n', b'\r', &text.as_bytes()[at..]);
    let lines = breaks.map(move |found| (at + found + 1, first_line(&text[at + found + 1..])));
    lines.filter(|(_, line)| !line.is_empty())
}

/// The byte at which a line starts, counting lines from 1.
pub fn line_start(text: &str, line: u32) -> Option<usize> {
    let breaks =
        memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).filter(|&at| !text[at..].starts_with("\r\n"));
    [0].into_iter().chain(breaks.map(|at| at + 1)).nth(line as usize - 1)
}

/// Where `part`, a slice of `text`, starts in it.
#[inline]
pub fn offset(text: &str, part: &str) -> usize {
    part.as_ptr() as usize - text.as_ptr() as usize
}
