//! Newick, after Gary Olsen's reading of the standard, and as real programs write it: `(b,c)a;`.
//!
//! `scanner` reads words and comments, `tree` one tree, and `fields` its attributes; NEXUS uses those three too.
//! `layout` is about what stands between trees.

mod evidence;
pub mod fields;
mod layout;
pub mod scanner;
pub mod tree;
mod write;

pub use evidence::{evidence, is_cell};
pub use layout::{Ending, past_comments};
pub use write::{holds, write};

use super::bracket::read_id;
use super::plan::Setting;
use super::reading::Reading;
use super::resume::read_trees_from;
use super::text::{error_at, first_line, offset, skip_comments, skip_space};
use crate::support::error::Result;
use crate::support::memory::Text;
use fields::{LabelKeys, check_label_parts, label_parts};
use layout::{heading, is_comment_line, next_start, past_counts};
use scanner::ESCAPED;
use tree::{Scratch, TreeReader};

/// What the earlier windows of a text have shown.
#[derive(Default)]
pub struct Bookmark {
    ending: Option<Ending>,
    keys: LabelKeys,
}

pub fn read(reading: &mut Reading<'_>, bookmark: &mut Bookmark) -> Result<()> {
    reading.uses(&[Setting::LABEL]);
    let ending = bookmark
        .ending
        .filter(|&ending| ending == Ending::EndOfText)
        .unwrap_or_else(|| layout::ending(reading.text));
    if bookmark.ending.replace(ending).is_some_and(|earlier| earlier != ending) && reading.parsed.has_trees()
    {
        let at = reading.text.find(';').unwrap_or_default();
        reading.skip_tree(error_at!(
            at,
            "this ';' ends a tree, but the earlier trees have none; end them all alike"
        ))?;
    }
    if ending == Ending::EndOfLine && reading.window.is_cut {
        // The last tree must wait, since the next line may show that it goes on to a semicolon.
        reading.text = reading.text.trim_ascii_end();
    }
    let (whole, label) = (reading.text, bookmark.keys.label_parts(reading)?);
    let next_start = |at| next_start(whole, at, ending);
    read_trees_from(reading, 0..whole.len(), next_start, |reading, scratch, text, at| {
        if is_comment_line(&text[at..]) {
            return Ok(at + first_line(&text[at..]).len());
        }
        // Where the text stops at a bound, its end ends no tree.
        let is_bounded = text.len() < whole.len() && ending == Ending::EndOfText;
        let mut reader = TreeReader::new(reading, scratch, &label, text, at);
        match read_next(&mut reader, if is_bounded { Ending::SemicolonOnly } else { ending }) {
            Ok(()) => Ok(reader.scanner.at),
            Err(cause) => Err(reader.failure(cause, at, next_start)),
        }
    })?;
    let body = skip_comments(whole);
    if reading.has_found_nothing() && body.starts_with('[') {
        return Err(error_at!(
            offset(whole, body),
            "this holds no tree: in Newick, square brackets enclose a comment; write trees as (S (NP Ann)) or \
             {{S{{NP{{Ann}}}}}}"
        ));
    }
    check_label_parts(reading, &label)
}

/// Reads what stands before the next tree, and then that tree, if one follows.
fn read_next(reader: &mut TreeReader<'_, '_>, ending: Ending) -> Result<()> {
    let (scanner, mut has_id) = (&mut reader.scanner, false);
    loop {
        let rest = skip_space(scanner.rest());
        scanner.at = offset(scanner.text, rest);
        if rest.starts_with('[') {
            scanner.escaped |= rest.starts_with(ESCAPED);
            scanner.skip_comment()?;
        } else if has_id {
            break;
        } else if rest.is_empty() {
            return Ok(());
        } else if is_comment_line(rest) {
            scanner.at += first_line(rest).len();
        } else if let Some(heading) = heading(rest) {
            let mut unescaped = Text::default();
            reader.id.push(if heading.is_column {
                read_id(heading.id, &mut unescaped)?
            } else {
                heading.id
            })?;
            (scanner.at, has_id) = (offset(scanner.text, heading.rest), true);
        } else if rest.starts_with(';') {
            return Err(error_at!(scanner.at, "this ';' ends no tree"));
        } else {
            match past_counts(rest) {
                after if after.len() == rest.len() => break,
                after => scanner.at = offset(scanner.text, after),
            }
        }
    }
    let start = scanner.at;
    reader.read(ending, |_, _| Ok(None))?;
    reader.reading.close_tree(reader.id, start)
}

/// Gives the open tree the vertices of `cell`, which must hold exactly one tree. Places are bytes of the cell. After the
/// last cell, call [`check_label`].
pub fn add_cell(reading: &mut Reading<'_>, cell: &str) -> Result<()> {
    let (label, mut scratch) = (label_parts(reading.options, cell)?, Scratch::default());
    let mut reader = TreeReader::new(reading, &mut scratch, &label, cell, 0);
    reader.scanner.escaped = cell.starts_with(ESCAPED);
    if matches!(reader.scanner.peek()?, None | Some(b';')) {
        return Err(error_at!(0, "this cell holds no tree"));
    }
    reader.read(Ending::EndOfText, |_, _| Ok(None))?;
    if reader.scanner.peek()?.is_some() {
        return Err(error_at!(reader.scanner.at, "the tree has ended, but its cell goes on"));
    }
    Ok(())
}

/// Checks that some vertex had each field that the label option names.
pub fn check_label(reading: &Reading<'_>) -> Result<()> {
    check_label_parts(reading, &label_parts(reading.options, reading.text)?)
}
