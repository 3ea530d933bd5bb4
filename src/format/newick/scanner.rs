//! The words and comments of Newick, which NEXUS shares.

use std::ops::Range;

use crate::format::escapes;
use crate::format::text::{error_at, first_line, offset};
use crate::support::error::{Error, Result};
use crate::support::memory::{Grow, Text};

/// Newick has no way to put a line break in a label. After this comment, a tree's quoted labels have
/// backslash escapes.
pub const ESCAPED: &str = "[&escaped]";
/// A line of this many bytes that ends inside a label was wrapped there by a program.
const WRAPPED_LINE: usize = 60;

const fn byte_set(members: &[u8]) -> [bool; 256] {
    let (mut set, mut index) = ([false; 256], 0);
    while index < members.len() {
        set[members[index] as usize] = true;
        index += 1;
    }
    set
}

static PUNCTUATION: [bool; 256] = byte_set(b"(),:;[]");
/// A word with none of these means just what it says, and need not be copied.
static NOT_PLAIN: [bool; 256] = byte_set(b"(),:;[]_\r\n");

/// A scanner's memory, which is kept from tree to tree.
#[derive(Default)]
pub struct Buffers {
    word: Text,
    /// The insides of the *notes* that have been passed. A note is a comment for programs, such as `[&rate=2]`.
    pub notes: Vec<Range<usize>>,
}

/// Makes a line break end a word, and keeps it from being passed over as white space.
#[derive(Clone, Copy)]
pub struct LineStop {
    /// Whether a tree starts on the first line of a text.
    pub starts_tree: fn(&str) -> bool,
}

pub struct Scanner<'t> {
    pub text: &'t str,
    pub at: usize,
    pub escaped: bool,
    pub keeps_notes: bool,
    pub line_stop: Option<LineStop>,
    pub buffers: &'t mut Buffers,
}

impl<'t> Scanner<'t> {
    pub fn new(text: &'t str, at: usize, buffers: &'t mut Buffers) -> Self {
        buffers.notes.clear();
        Self { text, at, escaped: false, keeps_notes: false, line_stop: None, buffers }
    }

    #[inline]
    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    /// The next byte that is not white space or a comment.
    #[inline(always)]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        match self.text.as_bytes().get(self.at) {
            Some(&byte) if byte > b' ' && byte != b'[' => Ok(Some(byte)),
            _ => self.peek_past_space(),
        }
    }

    fn peek_past_space(&mut self) -> Result<Option<u8>> {
        loop {
            match self.text.as_bytes().get(self.at) {
                Some(b'[') => self.skip_comment()?,
                Some(b'\n' | b'\r') if self.line_stop.is_some() => {
                    // A root's length may be wrapped on to the next line, unless the next tree starts there.
                    let next = self.rest().trim_ascii_start();
                    let goes_on =
                        next.starts_with([':', ';']) || self.text[..self.at].trim_ascii_end().ends_with(':');
                    if !goes_on || self.line_stop.is_some_and(|stop| (stop.starts_tree)(next)) {
                        return Ok(Some(b'\n'));
                    }
                    self.at = offset(self.text, next);
                }
                Some(byte) if byte.is_ascii_whitespace() => self.at += 1,
                next => return Ok(next.copied()),
            }
        }
    }

    /// Passes over `byte` if it comes next.
    #[inline]
    pub fn take(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        self.at += usize::from(is_next);
        Ok(is_next)
    }

    pub fn skip_comment(&mut self) -> Result<()> {
        let length = comment_length(self.rest()).ok_or_else(|| self.never_closed(self.at, "comment"))?;
        if self.keeps_notes && self.rest().starts_with("[&") {
            self.buffers.notes.try_push(self.at + 2..self.at + length - 1)?;
        }
        self.at += length;
        Ok(())
    }

    /// After an error, `at` is as far as the scanner has looked.
    #[cold]
    fn never_closed(&mut self, start: usize, what: &str) -> Error {
        self.at = self.text.len();
        error_at!(start, "this {what} is never closed")
    }

    /// The word that starts here. It may be empty.
    #[inline(always)]
    pub fn word(&mut self) -> Result<&str> {
        match self.text.as_bytes().get(self.at) {
            Some(&quote @ (b'\'' | b'"')) => self.quoted(quote),
            _ => self.unquoted(),
        }
    }

    #[inline(always)]
    pub fn unquoted(&mut self) -> Result<&str> {
        let rest = self.rest();
        let length = rest.bytes().position(|byte| NOT_PLAIN[byte as usize]).unwrap_or(rest.len());
        match rest.as_bytes()[length..] {
            [b'_' | b'\r' | b'\n', ..] => return self.unusual_unquoted(),
            [b'[', next, ..] if next != b'&' => return self.unusual_unquoted(),
            _ => {}
        }
        let word = rest[..length].trim_ascii_end();
        self.at += word.len();
        Ok(word)
    }

    /// Passes over a word such as `12` or `0.25`, if a comma, a `)` or a note comes straight after it.
    #[inline(always)]
    pub fn plain_decimal(&mut self) -> Option<&'t str> {
        let bytes = &self.text.as_bytes()[self.at..];
        let whole = bytes.iter().position(|byte| !byte.is_ascii_digit()).filter(|&digits| digits > 0)?;
        let length =
            if bytes[whole] == b'.' { whole + 1 + leading_digits(&bytes[whole + 1..])? } else { whole };
        matches!(bytes[length..], [b',' | b')', ..] | [b'[', b'&', ..]).then(|| {
            self.at += length;
            &self.text[self.at - length..self.at]
        })
    }

    /// By the standard, a comment within a word does not end it.
    fn unusual_unquoted(&mut self) -> Result<&str> {
        self.buffers.word.clear();
        loop {
            self.push_unquoted()?;
            match comment_within_word(self.rest()).filter(|_| !self.buffers.word.is_empty()) {
                Some(length) => self.at += length,
                None => return Ok(&self.buffers.word),
            }
        }
    }

    fn push_unquoted(&mut self) -> Result<()> {
        let (rest, start) = (self.rest(), self.at);
        let length = rest.bytes().position(|byte| PUNCTUATION[byte as usize]).unwrap_or(rest.len());
        let mut rest = if self.line_stop.is_some() { first_line(&rest[..length]) } else { &rest[..length] }
            .trim_ascii_end();
        self.at = start + rest.len();
        while let Some(plain) = rest.bytes().position(|byte| NOT_PLAIN[byte as usize]) {
            self.buffers.word.push(&rest[..plain])?;
            if rest.as_bytes()[plain] == b'_' {
                self.buffers.word.push(" ")?;
                rest = &rest[plain + 1..];
                continue;
            }
            let end = offset(self.text, rest) + plain;
            rest = rest[plain..].trim_start_matches(['\r', '\n']);
            let is_spaced = self.text[..end].ends_with([' ', '\t']) || rest.starts_with([' ', '\t']);
            if is_spaced || !self.ends_wrapped_line(end) {
                return Err(error_at!(
                    end,
                    "a label runs over the end of the line; is a ',' or a ';' missing?"
                ));
            }
        }
        Ok(self.buffers.word.push(rest)?)
    }

    fn ends_wrapped_line(&self, at: usize) -> bool {
        let line = at.checked_sub(WRAPPED_LINE).map(|start| &self.text.as_bytes()[start..at]);
        line.is_some_and(|line| !line.iter().any(|byte| matches!(byte, b'\n' | b'\r')))
    }

    fn quoted(&mut self, quote: u8) -> Result<&str> {
        let (start, bytes) = (self.at, self.text.as_bytes());
        self.at += 1;
        self.buffers.word.clear();
        loop {
            let rest = self.rest();
            let plain = rest.bytes().position(|byte| byte == quote || matches!(byte, b'\\' | b'\r' | b'\n'));
            let plain = &rest[..plain.ok_or_else(|| self.never_closed(start, "quote"))?];
            self.at += plain.len();
            let (this, next) = (&self.rest()[..1], bytes.get(self.at + 1).copied());
            let control = next.filter(|_| self.escaped).and_then(escapes::control);
            let (meaning, length) = match (bytes[self.at], next) {
                (b'\\', Some(b'\\')) if self.escaped => (this, 2),
                (b'\\', _) if control.is_some() => (control.unwrap_or(this), 2),
                (b'\\', Some(next)) if next == quote && !self.could_follow_label(self.at + 2, quote) => {
                    (&self.rest()[1..2], 2)
                }
                (b'\r' | b'\n', _) if self.ends_wrapped_line(self.at) => {
                    ("", 1 + usize::from(this == "\r" && next == Some(b'\n')))
                }
                (b'\\' | b'\r' | b'\n', _) => (this, 1),
                (_, Some(next)) if next == quote => (this, 2),
                _ => {
                    self.at += 1;
                    if self.buffers.word.is_empty() {
                        return Ok(plain);
                    }
                    self.buffers.word.push(plain)?;
                    return Ok(&self.buffers.word);
                }
            };
            self.buffers.word.push(plain)?;
            self.buffers.word.push(meaning)?;
            self.at += length;
        }
    }

    /// Whether the standard can read the quote before `at`. If not, a backslash before it was an escape.
    fn could_follow_label(&self, at: usize, quote: u8) -> bool {
        let rest = &self.text.as_bytes()[at..];
        rest.first().is_some_and(|&byte| byte == quote || byte == b'[')
            || rest.trim_ascii_start().first().is_none_or(|byte| b",):;".contains(byte))
    }
}

/// How many digits come first, counted eight at a time. It gives nothing if they end within the last few bytes.
#[inline(always)]
fn leading_digits(bytes: &[u8]) -> Option<usize> {
    const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
    let mut count = 0;
    loop {
        let values = u64::from_le_bytes(*bytes[count..].first_chunk()?) ^ (u64::from(b'0') * EACH_BYTE);
        // This sets the top bit of each byte from 10 up. A carry can spoil only the bytes after such a one.
        let others = (values.wrapping_add((128 - 10) * EACH_BYTE) | values) & (128 * EACH_BYTE);
        if others != 0 {
            return Some(count + others.trailing_zeros() as usize / 8);
        }
        count += 8;
    }
}

/// The length of the comment that `text` starts with, if it is closed. Comments nest.
pub fn comment_length(text: &str) -> Option<usize> {
    let (bytes, is_note) = (text.as_bytes(), text.starts_with("[&"));
    let (mut at, mut depth) = (1, 1usize);
    while depth > 0 {
        at += memchr::memchr3(b'[', b']', b'"', &bytes[at..])? + 1;
        match bytes[at - 1] {
            b'[' => depth += 1,
            b']' => depth -= 1,
            // A bracket in a note's quoted value is no bracket.
            _ if is_note && b"={,".contains(&bytes[at - 2]) => {
                let length = memchr::memchr3(b'"', b'\n', b'\r', &bytes[at..]);
                let ends_value =
                    |&length: &usize| matches!(bytes[at + length..], [b'"', b',' | b']' | b'}', ..]);
                at += length.filter(ends_value).map_or(0, |length| length + 1);
            }
            _ => {}
        }
    }
    Some(at)
}

/// The length of the comment that `text` starts with, if it is on one line and a word goes on straight after it.
pub fn comment_within_word(text: &str) -> Option<usize> {
    let inside = text.strip_prefix('[')?;
    let length = 2 + inside
        .bytes()
        .position(|byte| b"[]&\n\r".contains(&byte))
        .filter(|&end| inside[end..].starts_with(']'))?;
    text[length..].starts_with(|next: char| next.is_alphanumeric() || next == '_').then_some(length)
}

/// The place of the next line break, or of an earlier `;` that is in no quote or comment, or else the end of the text.
/// Since no quote or comment outlasts its line here, this finds its way in damaged text.
pub fn next_break(text: &str, at: usize) -> usize {
    let bytes = &text.as_bytes()[at..];
    let first = memchr::memchr3(b';', b'\n', b'\r', bytes).unwrap_or(bytes.len());
    if !matches!(bytes[first..], [b';', next, ..] if next != b'\n' && next != b'\r') {
        return at + first;
    }
    let (mut quote, mut depth, mut previous) = (None, 0usize, b' ');
    let is_break = |&byte: &u8| {
        let before = std::mem::replace(&mut previous, byte);
        match (byte, quote) {
            (b'\n' | b'\r', _) => return true,
            (_, Some(open)) => quote = quote.filter(|_| byte != open),
            (b'[', _) => depth += 1,
            (b']', _) => depth = depth.saturating_sub(1),
            (b'\'' | b'"', _) if depth == 0 && !before.is_ascii_alphanumeric() => quote = Some(byte),
            _ => return byte == b';' && depth == 0,
        }
        false
    };
    at + bytes.iter().position(is_break).unwrap_or(bytes.len())
}
