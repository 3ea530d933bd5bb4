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
    /// The line and the column of byte 0, and those of byte `at`.
    origin: (u64, u64),
    at: usize,
    reached: (u64, u64),
}

impl<'a> Locator<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self::starting_at((1, 1), text)
    }

    /// For a text that starts at this line and column of its file.
    pub fn starting_at(origin: (u64, u64), text: &'a [u8]) -> Self {
        Self { text, origin, at: 0, reached: origin }
    }

    pub fn line_and_column(&mut self, at: usize) -> (u64, u64) {
        if at < self.at {
            (self.at, self.reached) = (0, self.origin);
        }
        let (start, (line, column)) = (std::mem::replace(&mut self.at, at), &mut self.reached);
        let mut passed = &self.text[start..at];
        // A carriage return before a line feed counts for nothing.
        let is_in_pair = |at: usize| self.text[at..].starts_with(b"\r\n");
        passed = &passed[..passed.len() - usize::from(at > start && is_in_pair(at - 1))];
        if let Some(last_break) = memchr::memrchr2(b'\n', b'\r', passed) {
            let lone_returns = memchr::memchr_iter(b'\r', passed).filter(|&found| !is_in_pair(start + found));
            *line += (memchr::memchr_iter(b'\n', passed).count() + lone_returns.count()) as u64;
            (*column, passed) = (1, &passed[last_break + 1..]);
        }
        let starts_character = |byte: &&u8| !matches!(byte, 0x80..0xC0);
        *column += passed.iter().filter(starts_character).count() as u64;
        self.reached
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

/// The text up to its last line break, and with that.
pub fn whole_lines(text: &str) -> &str {
    &text[..memchr::memrchr2(b'\n', b'\r', text.as_bytes()).map_or(0, |last| last + 1)]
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
