//! What a format looks at, and what it answers, when it is asked whether a text is its own.

use super::text::{skip_comments, skip_space};
use crate::support::options::Options;

/// Why a text may be in some format, from the weakest reason to the strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    /// Something after the start suggests it, such as Newick's `);` below a line of counts.
    Hint,
    /// Some early line names the columns that a table needs.
    Header,
    /// The first character, or the first after an id, opens a tree of this format.
    Opening,
    /// The first tokens, or the whole first line, follow a grammar that other formats do not share.
    Grammar,
    /// The text names its format, as `#NEXUS` does.
    Mark,
    /// The first line is an id and a tree, as our own command prints them. An id may be anything, even a mark.
    Printed,
}

/// A text whose format is not known. Every format is asked about every text, so each should look at little of it.
pub struct Sample<'a> {
    pub text: &'a str,
    /// The text from its first character that is not white space.
    pub start: &'a str,
    /// The text from its first line that is not blank and does not start with `#`.
    pub body: &'a str,
    pub options: &'a Options<'a>,
}

impl<'a> Sample<'a> {
    pub fn new(text: &'a str, options: &'a Options<'a>) -> Self {
        Self { text, start: skip_space(text), body: skip_comments(text), options }
    }

    /// The lines of comments before the body.
    pub fn comments(&self) -> impl Iterator<Item = &'a str> {
        self.start[..self.start.len() - self.body.len()].split(['\n', '\r']).map(skip_space)
    }

    /// As much of the body as a format should look at.
    pub fn head(&self) -> &'a str {
        const MOST_BYTES: usize = 1 << 16;
        let end = (0..=MOST_BYTES.min(self.body.len())).rfind(|&end| self.body.is_char_boundary(end));
        &self.body[..end.unwrap_or(0)]
    }

    /// The first lines of the body that are not blank, trimmed, and cut short if they are very long.
    pub fn lines(&self) -> impl Iterator<Item = &'a str> + Clone {
        let lines = self.head().split(['\n', '\r']);
        lines.map(|line| skip_space(line).trim_ascii_end()).filter(|line| !line.is_empty()).take(20)
    }
}
