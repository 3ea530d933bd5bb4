//! Penn-style S-expressions: `(S (NP word) (VP word))`. The first atom in a list is its label, and any
//! other is a *word*, which becomes a leaf.

use super::evidence::{Evidence, Sample};
use super::parentheses::{Dialect, dialect, is_newick};
use super::reading::Reading;
use super::resume::{Failure, read_cell, read_trees};
use super::text::{error_at, first_line, offset, skip_space};
use crate::support::error::Result;
use crate::support::memory::{Grow, Text};
use crate::support::names::Excerpt;
use crate::support::options::{Coloring, Format};
use crate::tree::NONE;

/// Between trees, lines that start with one of these are the headers and comments of treebanks and of Lisp.
const COMMENT_MARKS: [&str; 5] = ["#", "*", ";", "%", "//"];

/// The length of the comment that the text starts with, if it does.
fn comment_length(text: &str) -> Option<usize> {
    let block = [("/*", "*/"), ("/~*", "*~/")].into_iter().find(|(opening, _)| text.starts_with(opening));
    match block {
        Some((_, closing)) => text.find(closing).map(|at| at + closing.len()),
        None => COMMENT_MARKS.iter().any(|mark| text.starts_with(mark)).then(|| first_line(text).len()),
    }
}

pub fn evidence(sample: &Sample<'_>) -> Result<Option<Evidence>> {
    let mut body = sample.body;
    while let Some(length) = comment_length(body) {
        body = skip_space(&body[length..]);
    }
    Ok((body.starts_with('(') && dialect(sample, body) != Dialect::Newick).then_some(Evidence::Opening))
}

pub fn read(reading: &mut Reading<'_>) -> Result<()> {
    reading.has_dropped_leaves = true;
    let starts_tree = |line: &str| line.starts_with('(');
    read_trees(reading, 0..reading.text.len(), starts_tree, |reading, words, text, at| {
        match (text[at..].chars().next().unwrap_or_default(), comment_length(&text[at..])) {
            ('(', _) => {
                let end = read_tree(reading, words, text, at)?;
                reading.close_tree("", at)?;
                Ok(end)
            }
            (_, Some(length)) => Ok(at + length),
            ('/', None)
                if reading.window.is_cut && text[at..].trim_start_matches(['/', '~']).starts_with('*') =>
            {
                Err(Failure::Unclosed(error_at!(at, "this comment is never closed")))
            }
            (')', _) => Err(error_at!(at, "this ')' closes nothing").into()),
            (found, _) => Err(error_at!(at, "expected '(' to start a tree, but found {found:?}").into()),
        }
    })
}

/// Whether a cell clearly holds a tree: one list, with a label and then another list. Newick has commas between those.
pub fn is_cell(cell: &str) -> bool {
    let inside = cell.strip_prefix('(').filter(|_| cell.ends_with(')')).map(str::trim_ascii_start);
    inside.map(split_atom).is_some_and(|(label, rest)| {
        !label.contains([',', ':'])
            && rest.starts_with(if label.is_empty() { "(" } else { " " })
            && rest.contains(" (")
            && !is_newick(cell)
    })
}

/// Gives the open tree the vertices of `cell`, which must hold exactly one tree. Places are bytes of the cell.
pub fn add_cell(reading: &mut Reading<'_>, cell: &str) -> Result<()> {
    read_cell(cell, '(', || read_tree(reading, &mut Words::default(), cell, 0))
}

/// The words of a tree that is read without them, to become the attribute `word` of their vertices.
#[derive(Default)]
struct Words {
    /// The vertex of each, and where it starts and ends.
    places: Vec<(u32, usize, usize)>,
    joined: Text,
}

/// Gives the open tree the vertices of the list that opens at `start`, and returns where that ends.
fn read_tree(
    reading: &mut Reading<'_>,
    words: &mut Words,
    text: &str,
    start: usize,
) -> Result<usize, Failure> {
    let mut dropped = (reading.options.coloring == Coloring::Inner).then_some(words);
    let (mut rest, mut open) = (&text[start..], NONE);
    dropped.iter_mut().for_each(|words| words.places.clear());
    while let Some(first) = rest.bytes().next() {
        let at = offset(text, rest);
        rest = skip_space(match first {
            b'(' => {
                let (label, after) = split_atom(rest[1..].trim_ascii_start());
                open = reading.add_vertex(open, label, at)?;
                after
            }
            b')' => {
                open = reading.trees().parent(open);
                if open == NONE {
                    dropped.map_or(Ok(()), |words| words.keep(text, reading))?;
                    return Ok(at + 1);
                }
                &rest[1..]
            }
            _ => {
                let (word, after) = split_atom(rest);
                // tree-sitter writes `(module [0, 0] - [1, 0] body: (block))`. A treebank's word has a list to itself.
                let is_markup = || {
                    word.ends_with(':') && word.len() > 1 && after.starts_with(" (")
                        || word.starts_with('[') && word.ends_with(',')
                };
                if !after.starts_with(')')
                    && dropped.is_none()
                    && reading.options.format == Format::Auto
                    && is_markup()
                {
                    reading.warn("markup", at, format_args!(
                        "{} becomes a leaf, but may be a field or a place of tree-sitter's; leave out all words with \
                         --coloring inner, or keep them with --from sexpr", Excerpt(word)
                    ))?;
                }
                match &mut dropped {
                    None => drop(reading.add_vertex(open, word, at)?),
                    Some(words) => words.places.try_push((open, at, at + word.len()))?,
                }
                after
            }
        });
    }
    Err(Failure::Unclosed(error_at!(start, "the tree that opens here is never closed: a ')' is missing")))
}

impl Words {
    /// Several words of one vertex get spaces between.
    fn keep(&mut self, text: &str, reading: &mut Reading<'_>) -> Result<()> {
        let attribute @ Some(_) = reading.attribute("word")? else { return Ok(()) };
        self.places.sort_unstable();
        for words in self.places.chunk_by(|a, b| a.0 == b.0) {
            self.joined.clear();
            for &(_, start, end) in words {
                self.joined.push(if self.joined.is_empty() { "" } else { " " })?;
                self.joined.push(&text[start..end])?;
            }
            reading.set(attribute, words[0].0, &self.joined)?;
        }
        Ok(())
    }
}

fn split_atom(text: &str) -> (&str, &str) {
    let ends_atom = |byte: u8| byte.is_ascii_whitespace() || matches!(byte, b'(' | b')');
    text.split_at(text.bytes().position(ends_atom).unwrap_or(text.len()))
}
