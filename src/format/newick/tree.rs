//! The parentheses, names and lengths of one tree, in Newick or in NEXUS.

use super::fields::{Fields, LENGTH, LabelPart, NAME};
use super::layout::{Ending, starts_tree};
use super::scanner::{Buffers, LineStop, Scanner};
use crate::format::reading::{Attribute, Reading};
use crate::format::resume::Failure;
use crate::format::text::error_at;
use crate::support::error::{Error, Result};
use crate::support::memory::Text;
use crate::support::names::Excerpt;
use crate::support::options::Format;
use crate::tree::NONE;

/// Memory that is kept from tree to tree.
#[derive(Default)]
pub struct Scratch {
    buffers: Buffers,
    fields: Fields,
    id: Text,
}

pub struct TreeReader<'t, 'a> {
    pub reading: &'t mut Reading<'a>,
    pub scanner: Scanner<'t>,
    /// The tree's id, for whoever reads what stands before the tree.
    pub id: &'t mut Text,
    fields: &'t mut Fields,
    label: &'t [LabelPart<'t>],
    /// The attributes of names and of lengths.
    attributes: [Option<Attribute>; 2],
}

impl<'t, 'a> TreeReader<'t, 'a> {
    pub fn new(
        reading: &'t mut Reading<'a>,
        Scratch { buffers, fields, id }: &'t mut Scratch,
        label: &'t [LabelPart<'t>],
        text: &'t str,
        at: usize,
    ) -> Self {
        let mut scanner = Scanner::new(text, at, buffers);
        scanner.keeps_notes = reading.wants_attributes() || !label.is_empty();
        id.clear();
        Self { reading, scanner, id, fields, label, attributes: [None; 2] }
    }

    /// Adds the vertices of the tree that starts here to the open tree, and goes past its end. `translate(word, place)`
    /// may give a leaf another name.
    pub fn read<'n>(
        &mut self,
        ending: Ending,
        translate: impl Fn(&str, usize) -> Result<Option<&'n str>>,
    ) -> Result<()> {
        if self.scanner.keeps_notes {
            self.attributes = self.fields.begin_tree(self.reading)?;
        }
        self.scanner.peek()?;
        let (start, mut open) = (self.scanner.at, NONE);
        // The place after the root's `)`.
        let mut closed_at = None;
        loop {
            let leaf = self.reading.trees().add_vertex(open, 0)?;
            if self.scanner.take(b'(')? {
                self.take_notes(leaf)?;
                self.reading.meter.tick(1)?;
                open = leaf;
                continue;
            }
            self.read_name_and_lengths(leaf, &translate)?;
            while open != NONE && self.scanner.take(b')')? {
                let vertex = open;
                open = self.reading.trees().parent(vertex);
                if open == NONE {
                    closed_at = Some(self.scanner.at);
                    self.scanner.line_stop =
                        (ending == Ending::EndOfLine).then_some(LineStop { starts_tree });
                }
                self.read_name_and_lengths(vertex, |_, _| Ok(None))?;
            }
            match (self.scanner.peek()?, open, closed_at) {
                (Some(b','), ..) if open != NONE => self.scanner.at += 1,
                (Some(b';'), NONE, _) => break self.scanner.at += 1,
                (None | Some(b'\n'), NONE, Some(at)) if ending != Ending::SemicolonOnly => {
                    break self.check_bare_end(at)?;
                }
                (next, ..) => return Err(self.unexpected(next, open != NONE, start)),
            }
        }
        self.warn_of_network(start)?;
        if self.label.is_empty() { Ok(()) } else { self.fields.label_tree(self.reading, self.label, start) }
    }

    /// The scanner stops at the first sign of trouble, so how far it has come since `start` shows what kind that is.
    #[cold]
    pub fn failure(
        &self,
        cause: Error,
        start: usize,
        next_start: impl Fn(usize) -> Option<usize>,
    ) -> Failure {
        let is_at_cut =
            self.reading.window.is_cut && self.reading.text[self.scanner.at..].trim_ascii_start().is_empty();
        match next_start(start).and_then(next_start) {
            _ if is_at_cut => Failure::Unclosed(cause),
            Some(third) if third < self.scanner.at => Failure::Overran(cause),
            _ => Failure::Bad(cause),
        }
    }

    /// Extended Newick writes a vertex with several parents once below each, with a tag such as `#H1`.
    fn warn_of_network(&mut self, start: usize) -> Result<()> {
        let tree = &self.scanner.text[start..self.scanner.at];
        let is_tag = |&at: &usize| {
            let number = ["H", "R", "LGT"]
                .iter()
                .find_map(|kind| tree[at + 1..].strip_prefix(kind))
                .unwrap_or_default();
            let after = number.trim_start_matches(|digit: char| digit.is_ascii_digit());
            after.len() < number.len() && after.starts_with([':', ',', ')', '['])
        };
        match memchr::memchr_iter(b'#', tree.as_bytes()).find(is_tag).filter(|_| self.reading.options.format == Format::Auto) {
            Some(at) => self.reading.warn("network", start + at, format_args!(
                "this tag joins the vertices of a network, but they are read as separate ones; accept that with --from"
            )),
            None => Ok(()),
        }
    }

    /// With no semicolon to say so, a word that stands apart from the `)` before `at` is not the root's name.
    fn check_bare_end(&self, at: usize) -> Result<()> {
        let tail = &self.scanner.text[at..self.scanner.at];
        let (gap, word) = tail.split_at(tail.len() - tail.trim_ascii_start().len());
        let is_name = !word.is_empty() && !word.starts_with([':', '[']);
        if is_name && (gap.contains(['\t', '\n', '\r']) || word.starts_with("//")) {
            return Err(error_at!(
                at + gap.len(),
                "expected ';' to end the tree, but found {}",
                Excerpt(word)
            ));
        }
        Ok(())
    }

    #[cold]
    fn unexpected(&self, next: Option<u8>, is_open: bool, start: usize) -> Error {
        let (at, so_far) = (self.scanner.at, &self.scanner.text[start..self.scanner.at]);
        // The first parenthesis of a later line is more likely to open the next tree than a subtree.
        let opens_line = || so_far.rsplit_once(['\n', '\r']).is_some_and(|(_, line)| !line.contains('('));
        match (next, is_open) {
            (None | Some(b';'), true) => {
                error_at!(start, "the tree that opens here is never closed: a ')' is missing")
            }
            (Some(b'('), true) if opens_line() => error_at!(
                start,
                "the tree that opens here is never closed, or else a ',' is missing before a later line's '('"
            ),
            (_, true) => error_at!(at, "expected ',' or ')'; a label with punctuation needs single quotes"),
            (Some(b')'), false) => error_at!(at, "this ')' closes nothing"),
            (None, false) => error_at!(start + so_far.trim_ascii_end().len(), "expected ';' to end the tree"),
            (_, false) => error_at!(at, "expected ';' to end the tree"),
        }
    }

    #[inline(always)]
    fn read_name_and_lengths<'n>(
        &mut self,
        vertex: u32,
        translate: impl Fn(&str, usize) -> Result<Option<&'n str>>,
    ) -> Result<()> {
        self.scanner.peek()?;
        let (at, keeps_fields) = (self.scanner.at, self.scanner.keeps_notes);
        let word = self.scanner.word()?;
        let name = translate(word, at)?.unwrap_or(word);
        let id = self.reading.label_id(if self.label.is_empty() { name } else { "" }, at)?;
        self.reading.trees().open_tree().1[vertex as usize] = id;
        if keeps_fields {
            self.reading.set(self.attributes[0], vertex, name)?;
            self.fields.keep(self.label, vertex, NAME, name)?;
        }
        // Extended Newick has a support and a probability after the length.
        let mut is_wanted = keeps_fields;
        while self.scanner.take(b':')? {
            self.scanner.peek()?;
            let at = self.scanner.at;
            let length = match self.scanner.plain_decimal() {
                Some(length) => length,
                None => number_in(self.scanner.unquoted()?, at)?,
            };
            if std::mem::take(&mut is_wanted) {
                self.reading.set(self.attributes[1], vertex, length)?;
                self.fields.keep(self.label, vertex, LENGTH, length)?;
            }
        }
        self.take_notes(vertex)
    }

    /// Gives the vertex the notes that have been passed since the last one.
    #[inline(always)]
    fn take_notes(&mut self, vertex: u32) -> Result<()> {
        if !self.scanner.buffers.notes.is_empty() {
            for note in self.scanner.buffers.notes.drain(..) {
                self.fields.add_note(self.reading, self.label, vertex, &self.scanner.text[note])?;
            }
        }
        Ok(())
    }
}

/// The number in what follows a colon, at byte `at`. It may be empty.
fn number_in(word: &str, at: usize) -> Result<&str> {
    // PAML puts its marks after the length.
    let (number, marks) =
        word.split_at(word.bytes().position(|byte| b" #$".contains(&byte)).unwrap_or(word.len()));
    if !word.is_empty() && number.parse::<f64>().is_err()
        || marks.trim_start().starts_with(|c| c != '#' && c != '$')
    {
        return Err(error_at!(
            at,
            "{} is no branch length; a label with ':' needs single quotes",
            Excerpt(word)
        ));
    }
    Ok(number)
}
